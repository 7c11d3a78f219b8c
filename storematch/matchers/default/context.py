"""Support and contradiction from matched neighbours."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy import sparse

from storematch.features import structure
from storematch.features.ontology import Ontology, feature
from storematch.features.task import Task
from storematch.matchers.default.signals import Signals
from storematch.measures.vectors import paired_products, ratio, scale_rows
from storematch.model.similarity import Mask, Scores, Similarity, Sparse

Relation = Callable[[Ontology], Sparse]

MOST_NEIGHBOURS = 200  # an entity with more is a hub, and its neighbours are no evidence about it
LEAST_BELIEF = 0.1  # for a pair to support others
DEPTH = 3
FADING = 0.6  # per step away
FEW = 0.3  # keeps a single faint neighbour from counting as full agreement

NEARBY_CLASS = 0.5  # a domain one step from the matching one


class Context:
    """Given the probabilities of all pairs. Each signal is measured against what the believed pairs have:
    where two hierarchies seldom agree, one more disagreement says little."""

    def __init__(self, task: Task, pairs: Similarity, belief: Scores) -> None:
        self._source, self._target, self._jobs = task.source, task.target, task.jobs
        self._rows, self._columns, self._belief = pairs.rows, pairs.columns, belief * (belief > LEAST_BELIEF)
        self._matched = pairs.with_scores(self._belief).matrix
        self._taken = self._matched.sum(axis=1), self._matched.sum(axis=0)

    def signals(self, near: Scores) -> Signals:
        """`near` is 1 for the pairs whose names differ, and which need their neighbours more."""
        above, below, beside = map(self._agreement, (_above, _below, _beside))
        crossed = self._shared(_above, _below) + self._shared(_below, _above)
        fit, unmet, apart = self._signature(structure.domains) + self._signature(structure.ranges)
        upwards = self._centred(above.share, above.known > 0)
        return {
            "above": upwards,
            "below": below.share,
            "above_near": upwards * near,
            "below_near": below.share * near,
            "beside": beside.share,
            "other_branch": self._other_branch(),
            "upside_down": np.minimum(crossed, 1),
            "signature": fit,
            "signature_unmet": unmet,
            "signature_apart": apart,
            "branch_matched": self._branch_matched(),
        }

    def _products(self, ours: Sparse, theirs: Sparse) -> Scores:
        if not (ours.nnz and theirs.nnz):
            return np.zeros(len(self._rows))
        return paired_products(ours @ self._matched, theirs, self._rows, self._columns, self._jobs)

    def _shared(self, ours: Relation, theirs: Relation) -> Scores:
        return self._products(ours(self._source), theirs(self._target))

    def _with_partners(self, ours: Sparse, theirs: Sparse) -> tuple[Scores, Scores]:
        return (ours @ self._taken[0])[self._rows], (theirs @ self._taken[1])[self._columns]

    def _agreement(self, relation: Relation) -> "_Agreement":
        ours, theirs = relation(self._source), relation(self._target)
        both, (first, second) = self._products(ours.sqrt(), theirs.sqrt()), self._with_partners(ours, theirs)
        known = np.minimum(np.minimum(first, second), 1)
        return _Agreement(ratio(2 * both, first + second + FEW), known)

    def _centred(self, values: Scores, known: Mask) -> Scores:
        usual = (self._belief @ values) / (self._belief @ known + 1)
        return np.asarray(values - usual * known)

    def _surprise(self, apart: Scores, known: Scores) -> Scores:
        """By the logarithm of how rare it is among the believed pairs."""
        others = self._belief @ apart - self._belief * apart
        return np.asarray(apart * -np.log((others + 1) / (self._belief @ known + 3)))

    def _other_branch(self) -> Scores:
        """Both have parents with partners, and no such partner is above the other."""
        ours, theirs = _up(self._source), _up(self._target)
        agreeing = self._products(ours, _above(self._target) > 0) + self._products(
            _above(self._source) > 0, theirs
        )
        sizes = ours.sum(axis=1)[self._rows], theirs.sum(axis=1)[self._columns]
        known = np.minimum(*map(ratio, self._with_partners(ours, theirs), sizes))
        same_parent = np.minimum(self._products(ours, theirs), 1)
        usual = (self._belief @ same_parent) / (self._belief @ (np.minimum(*sizes) > 0) + 1)
        return np.asarray(known * np.maximum(1 - 2 * agreeing, 0) * usual**2)

    def _branch_matched(self) -> Scores:
        """How much more often the siblings have partners than the ontology's entities do."""
        ends = zip((self._source, self._target), self._taken, (self._rows, self._columns), strict=True)
        total = np.zeros(len(self._rows))
        for ontology, taken, places in ends:
            up = structure.parents(ontology)
            own, usual = up.sum(axis=1), (taken.sum() + 1) / (len(taken) + 2)
            matched, siblings = up @ (up.T @ taken) - own * taken, up @ up.sum(axis=0) - own
            total += ((matched + 2 * usual) / (siblings + 2) - usual)[places]
        return total

    def _signature(self, end: Relation) -> Scores:
        """Three rows, on domains or on ranges: they fit; they do not; they have other partners."""
        ours, theirs = end(self._source), end(self._target)
        sizes = np.sqrt(ours.sum(axis=1)[self._rows] * theirs.sum(axis=1)[self._columns])
        if not sizes.any():
            return np.zeros((3, len(sizes)))
        nearby = self._products(ours @ _nearby(self._source), theirs @ _nearby(self._target))
        fit = np.maximum(
            ratio(self._products(ours, theirs), sizes), ratio(nearby, sizes).clip(0, NEARBY_CLASS)
        )
        unmet = ratio(np.maximum(1 - fit / NEARBY_CLASS, 0), sizes).clip(
            0, 1
        )  # less so among several classes
        known = np.minimum(*self._with_partners(ours, theirs)).clip(0, 1)
        return np.stack([fit, unmet, self._surprise(unmet * known, known)])


class _Agreement(NamedTuple):
    share: Scores  # of the neighbours with partners, those whose partner is the other's neighbour
    known: Scores  # both have neighbours with partners


def _without_hubs(matrix: Sparse) -> Sparse:
    matrix = sparse.csr_array(matrix, dtype=np.float64)
    return scale_rows(matrix, np.diff(matrix.indptr) <= MOST_NEIGHBOURS)


@feature
def _up(ontology: Ontology) -> Sparse:
    up = structure.parents(ontology) + structure.fillers(ontology) + structure.classes_of(ontology)
    return _without_hubs(up > 0)


@feature
def _above(ontology: Ontology) -> Sparse:
    """Parents, wholes and classes, and theirs in turn."""
    step = reach = total = _up(ontology)
    for level in range(1, DEPTH):
        reach = _without_hubs((reach @ step) > 0)
        total = total.maximum(reach * FADING**level)
    return sparse.csr_array(total)


@feature
def _below(ontology: Ontology) -> Sparse:
    return _without_hubs(_above(ontology).T)


@feature
def _beside(ontology: Ontology) -> Sparse:
    """Related concepts, linked individuals, and a class's properties."""
    facts, signatures = (
        structure.fact_links(ontology),
        structure.domains(ontology) + structure.ranges(ontology),
    )
    return _without_hubs(structure.links(ontology)["related"] + facts + facts.T + signatures.T)


@feature
def _nearby(ontology: Ontology) -> Sparse:
    up = _without_hubs(structure.parents(ontology))
    one, two = _without_hubs(up + up.T), _without_hubs(up @ up + (up @ up).T)
    return sparse.eye_array(up.shape[0], format="csr") + NEARBY_CLASS * one + NEARBY_CLASS**2 * two
