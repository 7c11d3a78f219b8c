"""Support and contradiction from matched neighbours, as log-odds."""

from collections.abc import Callable

import numpy as np
from scipy import sparse

from storematch.features import structure
from storematch.features.ontology import Ontology, feature
from storematch.features.task import Task
from storematch.measures.vectors import paired_products, ratio, scale_rows
from storematch.model.similarity import Indices, Scores, Similarity, Sparse

Relation = Callable[[Ontology], Sparse]

MOST_NEIGHBOURS = 200  # an entity with more is a hub, and its neighbours are no evidence about it
DEPTH = 3
FADING = 0.6  # per step away
FEW = 0.3  # keeps a single faint neighbour from counting as full agreement

ABOVE, ABOVE_APART = 4.0, -1.0
BELOW, BELOW_APART = 4.0, -0.5
BESIDE = 2.0
UPSIDE_DOWN = -3.0  # what is above the one is matched with what is below the other
SIGNATURE, SIGNATURE_APART = 2.0, -4.0  # for the domain, and again for the range
NEARBY_CLASS = 0.5  # a domain one step from the matching one
INVERSE = 2.0


def support(task: Task, matched: Similarity, rows: Indices, columns: Indices) -> Scores:
    """For each pair, given the probabilities of all pairs."""
    source, target, belief = task.source, task.target, matched.matrix

    def shared(ours: Sparse, theirs: Sparse, through: Sparse = belief) -> Scores:
        return (
            paired_products(ours @ through, theirs, rows, columns, task.jobs)
            if ours.nnz and theirs.nnz
            else np.zeros(len(rows))
        )

    def agreement(relation: Relation, together: float, apart: float) -> Scores:
        ours, theirs = relation(source), relation(target)
        both = shared(ours.sqrt(), theirs.sqrt())
        first, second = (ours @ belief.sum(axis=1))[rows], (theirs @ belief.sum(axis=0))[columns]
        disagreeing = np.minimum(np.minimum(first, second), 1) * np.maximum(1 - 2 * both, 0)
        weight: Scores = together * ratio(2 * both, first + second + FEW) + apart * disagreeing
        return weight

    total = (
        agreement(_above, ABOVE, ABOVE_APART)
        + agreement(_below, BELOW, BELOW_APART)
        + agreement(_beside, BESIDE, 0)
    )
    crossed = shared(_above(source), _below(target)) + shared(_below(source), _above(target))
    total += UPSIDE_DOWN * np.minimum(crossed, 1)
    total += INVERSE * shared(structure.links(source)["inverse"], structure.links(target)["inverse"])
    for end in (structure.domains, structure.ranges):
        ours, theirs = end(source), end(target)
        sizes = np.sqrt(ours.sum(axis=1)[rows] * theirs.sum(axis=1)[columns])
        if sizes.any():
            nearby = shared(ours @ _nearby(source), theirs @ _nearby(target))
            fit = np.maximum(ratio(shared(ours, theirs), sizes), ratio(nearby, sizes).clip(0, NEARBY_CLASS))
            total += SIGNATURE * fit + SIGNATURE_APART * (sizes > 0) * np.maximum(1 - fit / NEARBY_CLASS, 0)
    return total


def _without_hubs(matrix: Sparse) -> Sparse:
    matrix = sparse.csr_array(matrix, dtype=np.float64)
    return scale_rows(matrix, np.diff(matrix.indptr) <= MOST_NEIGHBOURS)


@feature
def _above(ontology: Ontology) -> Sparse:
    """Parents, wholes and classes, and theirs in turn."""
    up = structure.parents(ontology) + structure.fillers(ontology) + structure.classes_of(ontology)
    step = reach = total = _without_hubs(up > 0)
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
