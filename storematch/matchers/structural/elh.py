"""Classes compared by their definitions in the description logic ELH."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from storematch.features.entities import entities
from storematch.features.task import Task
from storematch.features.terminology import Terminology, mentioned, terminology
from storematch.matchers.structural.refining import preliminary, with_other_relations
from storematch.measures.aggregation import Operator, combined
from storematch.measures.elh import DirectedSimilarity
from storematch.measures.linkage import member_pairs
from storematch.measures.nearest import nearest
from storematch.measures.vectors import incidence, tf_idf
from storematch.model import Kind, Relation
from storematch.model.errors import warn
from storematch.model.settings import Count, Share
from storematch.model.similarity import RELATIONS, Indices, Mask, Scores, Similarity, Sparse

ALL_PAIRS_UP_TO = 20_000  # of classes; beyond, the preliminary pairs and an index propose the candidates


@dataclass(frozen=True)
class Elh:
    """Other entities than classes keep their preliminary scores."""

    relation: Literal["equivalent", "narrower", "broader"] = "equivalent"  # the last two: directed similarity
    beta: Share = 0.4  # what two restrictions earn for their roles alone
    atoms: Literal["minimum", "mean"] = "minimum"
    aggregation: Operator = "weighted-sum"  # of the two directions
    weight: Share = 1.0  # the rest is the preliminary score, unless both classes are defined and that is less
    candidates: Count = 5

    def match(self, task: Task) -> Similarity:
        for ontology in (task.source, task.target):
            read = terminology(ontology)
            if read.cyclic or read.outside_elh:
                warn(
                    f"elh skipped {read.cyclic:,} cyclic and {read.outside_elh:,} non-ELH axioms "
                    f"of {ontology.title}."
                )
        before = _of_representatives(task, preliminary(task))
        pairs = self._candidates(task, before)
        scores = self._scores(task, before, pairs.rows, pairs.columns)
        relations = np.where(
            _are_classes(task, pairs.rows, pairs.columns), RELATIONS.index(Relation(self.relation)), 0
        )
        found = Similarity.of(task.shape, pairs.rows, pairs.columns, scores, relations)
        return with_other_relations(_for_all_equivalents(task, found), task)

    def score(self, task: Task, rows: Indices, columns: Indices) -> Scores:
        rows, columns = (
            terminology(task.source).representatives[rows],
            terminology(task.target).representatives[columns],
        )
        return self._scores(task, _of_representatives(task, preliminary(task)), rows, columns)

    def _candidates(self, task: Task, before: Similarity) -> Similarity:
        source, target = terminology(task.source), terminology(task.target)
        ours, theirs = (np.unique(side.representatives[list(side.concepts)]) for side in (source, target))
        if len(ours) * len(theirs) <= ALL_PAIRS_UP_TO:
            rows, columns = np.repeat(ours, len(theirs)), np.tile(theirs, len(ours))
        else:
            translated = _names_used(source) @ before.top(1).matrix
            rows, columns = nearest(*tf_idf(translated, _names_used(target)), self.candidates, task.jobs)
        return before.top(self.candidates).union(Similarity.of(task.shape, rows, columns))

    def _scores(self, task: Task, before: Similarity, rows: Indices, columns: Indices) -> Scores:
        source, target = terminology(task.source), terminology(task.target)
        scores, classes = before.at(rows, columns), _are_classes(task, rows, columns)
        rows, columns = rows[classes], columns[classes]
        ours = [source.concepts[row] for row in rows.tolist()]
        theirs = [target.concepts[column] for column in columns.tolist()]
        directed = []
        if self.relation != "broader":
            measure = self._directed(before.columns, before.rows, before.scores)
            directed.append(np.array(list(map(measure, ours, theirs)), np.float64))
        if self.relation != "narrower":
            measure = self._directed(before.rows, before.columns, before.scores)
            directed.append(np.array(list(map(measure, theirs, ours)), np.float64))
        logical = combined(self.aggregation, *directed)
        blend = self.weight * logical + (1 - self.weight) * scores[classes]
        scores[classes] = np.maximum(blend, logical * (source.defined[rows] & target.defined[columns]))
        return scores

    def _directed(self, starts: Indices, ends: Indices, scores: Scores) -> DirectedSimilarity:
        partners: dict[int, dict[int, float]] = {}
        for start, end, score in zip(starts.tolist(), ends.tolist(), scores.tolist(), strict=True):
            partners.setdefault(start, {})[end] = score
        return DirectedSimilarity(partners, self.beta, self.atoms == "mean")


def _are_classes(task: Task, rows: Indices, columns: Indices) -> Mask:
    return entities(task.source).of_kind(Kind.CLASS)[rows] & task.like_kinds(rows, columns)


def _of_representatives(task: Task, similarity: Similarity) -> Similarity:
    """Equivalent entities share their best scores, which makes the measure equivalence invariant."""
    ours, theirs = terminology(task.source).representatives, terminology(task.target).representatives
    return Similarity.of(task.shape, ours[similarity.rows], theirs[similarity.columns], similarity.scores)


def _for_all_equivalents(task: Task, found: Similarity) -> Similarity:
    ours, theirs = (
        incidence(chosen, np.arange(len(chosen)), (len(chosen), len(chosen)))
        for chosen in (terminology(task.source).representatives, terminology(task.target).representatives)
    )
    places, rows, columns = member_pairs(ours, theirs, found.rows, found.columns)
    return Similarity.of(task.shape, rows, columns, found.scores[places], found.relations[places])


def _names_used(read: Terminology) -> Sparse:
    """From each defined class to the primitive names in its expansion."""
    defined = np.unique(read.representatives[read.defined]).tolist()
    pairs = [(name, used) for name in defined for used in mentioned(read.concepts[name])]
    owners, used = np.array(pairs, np.int64).reshape(-1, 2).T
    return incidence(owners, used, (len(read.defined), len(read.defined)))
