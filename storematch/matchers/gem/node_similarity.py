"""One minus the correspondence error: how alike two entities' names or instances are."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from rapidfuzz.distance import LCSseq

from storematch.features.entities import entities
from storematch.features.names import names
from storematch.features.ontology import Ontology, feature
from storematch.features.structure import classes_of, facts, restrictions
from storematch.features.task import Task
from storematch.matchers.lexical.naming import NameMatcher, Names
from storematch.measures.linkage import Compare
from storematch.measures.nearest import nearest
from storematch.measures.strings import local_alignments, ngrams
from storematch.measures.text import words
from storematch.measures.vectors import Bags, incidence, ratio, shared_columns, tf_idf
from storematch.model import Kind
from storematch.model.settings import Count, Share
from storematch.model.similarity import Scores, Similarity, Sparse

LONGEST = 200  # letters of a text that are aligned; the rest is compared more quickly, with free gaps
NEAREST_INSTANCES = 3

Restricted = dict[int, dict[tuple[str, str], set[str]]]  # by class, then by property's name and quantifier


def aligned(firsts: Sequence[str], seconds: Sequence[str], gap: float) -> Scores:
    """Smith-Waterman's score of each pair, over the longer length."""
    longer = np.array([max(len(first), len(second)) for first, second in zip(firsts, seconds, strict=True)])
    starts = [[text[:LONGEST] for text in texts] for texts in (firsts, seconds)]
    scores = local_alignments(starts[0], starts[1], 0.0, gap)
    for place in np.flatnonzero(longer > LONGEST).tolist():
        scores[place] += LCSseq.similarity(firsts[place][LONGEST:], seconds[place][LONGEST:])
    return ratio(scores, longer).round(9)


@dataclass(frozen=True)
class _Names(NameMatcher):
    gap: float = 0.0

    def comparer(self, source: Names, target: Names) -> Compare:
        ours, theirs = (
            np.array(["".join(terms) for terms in side.terms], object) for side in (source, target)
        )
        return lambda rows, columns: aligned(ours[rows].tolist(), theirs[columns].tolist(), self.gap)

    def keys(self, terms: list[str]) -> Sequence[str]:
        return ngrams(f" {''.join(terms)} ")


@dataclass(frozen=True)
class Resemblance:
    gap: float = 0.2  # Smith-Waterman's cost of a skipped letter; a matching one earns 1, any other 0
    drop_stop_words: bool = True
    candidates: Count = 10
    instance_weight: Share = 1.0
    instance_words: Count = 8  # an instance is cut down to its rarest words
    conflict_error: Share = 0.2  # the least error of two classes whose restrictions differ

    def resemblance(self, task: Task) -> Similarity:
        by_name, by_instances = (
            _Names(drop_stop_words=self.drop_stop_words, candidates=self.candidates, gap=self.gap).match(
                task
            ),
            self._by_instances(task),
        )
        found = by_name.union(by_instances, task.found.keep(task.found.relations == 0))
        found = found.keep(task.like_kinds(found.rows, found.columns)).top(self.candidates)
        source, target = _restricted(task.source), _restricted(task.target)
        pairs = zip(found.rows.tolist(), found.columns.tolist(), strict=True)
        conflicts = [_differ(source.get(row, {}), target.get(column, {})) for row, column in pairs]
        found = found.with_scores(np.minimum(found.scores, 1 - self.conflict_error * np.array(conflicts)))
        return replace(found, evidence={"smith-waterman": by_name, "instance texts": by_instances})

    def _by_instances(self, task: Task) -> Similarity:
        """The mean, over the instances of both, of how alike each is to its best match in the other."""
        if not self.instance_weight:
            return Similarity.of(task.shape)
        documents, owners = zip(*(_instances(side) for side in (task.source, task.target)), strict=True)
        counts = Counter(word for side in documents for document in side for word in document)
        firsts, seconds = ([self._text(document, counts) for document in side] for side in documents)
        bags = (Bags.of([ngrams(text) for text in texts]) for texts in (firsts, seconds))
        rows, columns = nearest(*tf_idf(*shared_columns(*bags)), NEAREST_INSTANCES, task.jobs)
        scores = aligned([firsts[row] for row in rows], [seconds[column] for column in columns], self.gap)
        alike = Similarity.of((len(firsts), len(seconds)), rows, columns, scores)
        forward = owners[0].T @ _best_in_each(alike.matrix, owners[1])
        backward = owners[1].T @ _best_in_each(alike.matrix.T, owners[0])
        total = Similarity.from_matrix(forward + backward.T)
        sizes = owners[0].sum(axis=0)[total.rows] + owners[1].sum(axis=0)[total.columns]
        return total.with_scores((self.instance_weight * total.scores / sizes).round(9))

    def _text(self, document: tuple[str, ...], counts: Counter[str]) -> str:
        rarest = sorted(document, key=counts.__getitem__)[: self.instance_words]
        return " ".join(sorted(rarest))


def _best_in_each(alike: Sparse, owners: Sparse) -> Sparse:
    """Instance by the other side's entity: the highest score among that entity's instances."""
    pairs = alike.tocoo()
    places, columns = owners[pairs.col].nonzero()
    return Similarity.of(
        (alike.shape[0], owners.shape[1]), pairs.row[places], columns, pairs.data[places]
    ).matrix


@feature
def _instances(ontology: Ontology) -> tuple[list[tuple[str, ...]], Sparse]:
    """Each distinct instance's words, and the entities that it is an instance of.

    An individual stands for itself and its classes. A property's instances are its values.
    """
    known, named, stated = entities(ontology), names(ontology), facts(ontology)
    individual = known.of_kind(Kind.INDIVIDUAL).tolist()
    own: dict[int, set[str]] = defaultdict(set)
    for owner, name in zip(named.owners.tolist(), named.normalised, strict=True):
        if individual[owner]:
            own[owner].update(name.split())
    rows = zip(stated.subjects.tolist(), stated.properties.tolist(), stated.objects.tolist(), strict=True)
    data = [(*row, value) for row, value in zip(rows, stated.values, strict=True) if individual[row[0]]]
    for subject, _, target, value in data:
        if target < 0:
            own[subject].update(words(value))
    owned = [(own.get(target, ()) if target >= 0 else words(value), link) for _, link, target, value in data]
    classes = classes_of(ontology).tolil().rows
    owned += [(text, owner) for number, text in own.items() for owner in (number, *classes[number])]
    pairs = [(tuple(sorted(set(text))), owner) for text, owner in owned if text and owner >= 0]
    documents = sorted({document for document, _ in pairs})
    number_of = {document: number for number, document in enumerate(documents)}
    ends = np.array([(number_of[document], owner) for document, owner in pairs], np.int64).reshape(-1, 2)
    return documents, incidence(ends[:, 0], ends[:, 1], (len(documents), len(known)))


@feature
def _restricted(ontology: Ontology) -> Restricted:
    stated, named = restrictions(ontology), names(ontology)
    called: dict[int, set[str]] = defaultdict(set)
    for owner, name in zip(named.owners.tolist(), named.normalised, strict=True):
        called[owner].add(name)
    found: Restricted = {}
    columns = stated.owners.tolist(), stated.properties.tolist(), stated.quantifiers, stated.fillers.tolist()
    for owner, link, quantifier, filler, value in zip(*columns, stated.values, strict=True):
        values = {value} if filler < 0 or value.isdigit() else called[filler]
        for name in called[link]:
            found.setdefault(owner, {}).setdefault((name, quantifier), set()).update(values)
    return found


def _differ(ours: dict[tuple[str, str], set[str]], theirs: dict[tuple[str, str], set[str]]) -> bool:
    """Whether both restrict a property of one name in one way, to other classes or numbers."""
    return any(ours[key].isdisjoint(theirs[key]) for key in ours.keys() & theirs.keys())
