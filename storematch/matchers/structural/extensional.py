"""Classes compared by their instances."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from scipy import sparse

from storematch.features.entities import entities
from storematch.features.extensions import instances, stated_identities
from storematch.features.structure import links
from storematch.features.task import Task
from storematch.matchers.structural.refining import preliminary
from storematch.measures.linkage import Linkage, linked_by_matrix, sizes
from storematch.measures.reach import ones
from storematch.measures.vectors import incidence, paired_products, ratio
from storematch.model import Kind, Relation
from storematch.model.errors import warn
from storematch.model.settings import Count, Share
from storematch.model.similarity import RELATIONS, Indices, Scores, Similarity, Sparse
from storematch.selection.greedy import greedy

MOST_DISJOINT_PAIRS = 250_000  # nearly all pairs of classes share no instance

Found = Literal["equivalent", "narrower", "broader", "disjoint", "overlapping"]


@dataclass(frozen=True)
class Extensional:
    """Returns the pairs of individuals that it went by too.

    Individuals are the same if they have one IRI, if an ontology or the input says so, or, under "alignment",
    if their preliminary score is high enough. Under "similarity" that score counts as it is.
    """

    individuals: Literal["shared", "alignment", "similarity"] = "alignment"
    same_from: Share = 0.9  # under "alignment"
    linkage: Linkage = Linkage.BEST_MATCH  # under "similarity", which finds only equivalences
    relations: tuple[Found, ...] = ("equivalent", "narrower", "broader", "disjoint", "overlapping")
    cutoff: Share = 0.8  # the share of the instances that must be common, for equivalence and inclusion
    disjoint_from: Share = 1.0  # the share that must not; below 1, a common instance contradicts the result
    fewest_instances: Count = 1

    def match(self, task: Task) -> Similarity:
        same = self._individuals(task)
        if not len(same):
            warn("extensional found no individual that both ontologies have. Give some with --input.")
            return same
        if self.individuals != "similarity":
            return same.union(self._relations(task, *_extensions(task, same)))
        ours, theirs = instances(task.source), instances(task.target)
        pairs = Similarity.from_matrix(ours @ same.matrix @ theirs.T)
        pairs = pairs.keep(
            np.minimum(sizes(ours)[pairs.rows], sizes(theirs)[pairs.columns]) >= self.fewest_instances
        )
        scores = linked_by_matrix(self.linkage, ours, theirs, pairs.rows, pairs.columns, same.matrix)
        return same.union(pairs.with_scores(scores))

    def score(self, task: Task, rows: Indices, columns: Indices) -> Scores:
        same = self._individuals(task)
        if self.individuals == "similarity":
            sets = instances(task.source), instances(task.target)
            of_classes = linked_by_matrix(self.linkage, *sets, rows, columns, same.matrix)
        else:
            ours, theirs = _extensions(task, same)
            common = paired_products(ours, theirs, rows, columns)
            of_classes = ratio(common, sizes(ours)[rows] + sizes(theirs)[columns] - common)
        return np.maximum(of_classes, same.at(rows, columns))

    def _individuals(self, task: Task) -> Similarity:
        ours, theirs = (entities(side).of_kind(Kind.INDIVIDUAL) for side in (task.source, task.target))

        def of_individuals(pairs: Similarity) -> Similarity:
            refused = task.forbidden.find(pairs.rows, pairs.columns) >= 0
            return pairs.keep(ours[pairs.rows] & theirs[pairs.columns] & ~refused)

        forward = Similarity.of(task.shape, *stated_identities(task.source, task.target))
        backward = Similarity.of(task.shape, *stated_identities(task.target, task.source)[::-1])
        certain = of_individuals(task.given.union(task.shared(), forward, backward))
        if self.individuals == "shared" or not (ours.any() and theirs.any()):
            return certain
        similar = of_individuals(preliminary(task))
        if self.individuals == "alignment":
            free = ~np.isin(similar.rows, certain.rows) & ~np.isin(similar.columns, certain.columns)
            similar = greedy(similar.keep(free & (similar.scores.round(9) >= self.same_from)))
        return certain.union(similar)

    def _relations(self, task: Task, ours: Sparse, theirs: Sparse) -> Similarity:
        shared = Similarity.from_matrix(ours @ theirs.T)
        pairs = shared.union(self._possibly_disjoint(task, ours, theirs))
        rows, columns = pairs.rows, pairs.columns
        common, our_size, their_size = shared.at(rows, columns), sizes(ours)[rows], sizes(theirs)[columns]
        jaccard = common / (our_size + their_size - common)
        tests = {
            "equivalent": (jaccard, self.cutoff),
            "narrower": (common / our_size * (our_size <= their_size), self.cutoff),
            "broader": (common / their_size, self.cutoff),
            "disjoint": (1 - jaccard, self.disjoint_from),
            "overlapping": (np.sign(common), 1.0),
        }
        scores, relations = np.zeros(len(rows)), np.zeros(len(rows), np.int8)
        undecided = np.minimum(our_size, their_size) >= self.fewest_instances
        for relation, (score, lowest) in tests.items():
            holds = undecided & (score.round(9) >= lowest) & (score > 0) & (relation in self.relations)
            scores[holds], relations[holds] = score[holds], RELATIONS.index(Relation(relation))
            undecided &= ~holds
        return Similarity.of(task.shape, rows, columns, scores, relations)

    def _possibly_disjoint(self, task: Task, ours: Sparse, theirs: Sparse) -> Similarity:
        """Of a class whose instances the other side does not know at all, nothing can be told."""
        if "disjoint" not in self.relations:
            return Similarity.of(task.shape)
        rows, columns = np.flatnonzero(ours @ theirs.sum(axis=0)), np.flatnonzero(theirs @ ours.sum(axis=0))
        if len(rows) * len(columns) > MOST_DISJOINT_PAIRS:
            warn(f"extensional left out disjointness: over {MOST_DISJOINT_PAIRS:,} pairs of classes.")
            return Similarity.of(task.shape)
        return Similarity.of(task.shape, np.repeat(rows, len(columns)), np.tile(columns, len(rows)))


def _extensions(task: Task, same: Similarity) -> tuple[Sparse, Sparse]:
    """The instances of both sides' classes, with one column for all names of one individual."""
    from scipy.sparse.csgraph import connected_components

    within = links(task.source)["equivalent"], links(task.target)["equivalent"]
    count, labels = connected_components(sparse.block_array([[within[0], same.matrix], [None, within[1]]]))
    identity = incidence(np.arange(len(labels)), labels, (len(labels), count))
    split = task.shape[0]
    return ones(instances(task.source) @ identity[:split]), ones(instances(task.target) @ identity[split:])
