"""Entities compared by the number, the ranges and the cardinalities of their roles."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from storematch.features.entities import entities
from storematch.features.ontology import Ontology
from storematch.features.roles import functional, roles
from storematch.features.task import Task
from storematch.matchers.structural.edges import aligned_roles
from storematch.matchers.structural.refining import blended, preliminary, with_other_relations
from storematch.measures.bags import jaccard
from storematch.measures.intervals import exclude_each_other, interval_similarity
from storematch.measures.linkage import Linkage, linked, linked_by_matrix, sizes
from storematch.measures.vectors import incidence, paired_products
from storematch.model import Kind
from storematch.model.settings import Share
from storematch.model.similarity import Indices, Mask, Scores, Similarity, Sparse


@dataclass(frozen=True)
class Constraints:
    """Rescores the preliminary pairs. One whose constraints contradict each other gets 0."""

    weight: Share = 1.0  # the rest of the score is the preliminary one
    filter: bool = False  # only drop the contradictions, and leave the other scores as they are
    role_threshold: Share = 0.8  # from here on, the cardinalities of two roles must agree

    def match(self, task: Task) -> Similarity:
        before = preliminary(task)
        found = before.with_scores(self._scores(task, before, before.rows, before.columns))
        return with_other_relations(found, task)

    def score(self, task: Task, rows: Indices, columns: Indices) -> Scores:
        return self._scores(task, preliminary(task), rows, columns)

    def _scores(self, task: Task, before: Similarity, rows: Indices, columns: Indices) -> Scores:
        opinions = [] if self.filter else _opinions(task, before, rows, columns)
        same_roles = aligned_roles(task, before, self.role_threshold)
        clash = _datatypes_clash(task, rows, columns) | _bounds_clash(task, same_roles, rows, columns)
        return np.where(clash, 0.0, blended(before.at(rows, columns), opinions, self.weight))


def _opinions(task: Task, before: Similarity, rows: Indices, columns: Indices) -> list[Scores]:
    """A criterion counts where both entities state something for it."""

    def where_stated(first: Sparse, second: Sparse, scores: Scores) -> Scores:
        return np.where((sizes(first)[rows] > 0) & (sizes(second)[columns] > 0), scores, np.nan)

    ours, theirs = roles(task.source), roles(task.target)
    counts = _role_counts(task.source), _role_counts(task.target)
    datatypes = ours.datatype_ranges, theirs.datatype_ranges
    classes = ours.class_ranges, theirs.class_ranges
    (our_sets, our_bounds), (their_sets, their_bounds) = _intervals(task.source), _intervals(task.target)

    def compare(first: Indices, second: Indices) -> Scores:
        return interval_similarity(our_bounds[first], their_bounds[second])

    return [
        where_stated(*counts, jaccard(*counts)(rows, columns)),
        where_stated(*datatypes, jaccard(*datatypes)(rows, columns)),
        where_stated(*classes, linked_by_matrix(Linkage.BEST_MATCH, *classes, rows, columns, before.matrix)),
        where_stated(
            our_sets, their_sets, linked(Linkage.BEST_MATCH, our_sets, their_sets, rows, columns, compare)
        ),
    ]


def _role_counts(ontology: Ontology) -> Sparse:
    """A column for object properties, and one for data properties."""
    held, known = roles(ontology), entities(ontology)
    concrete = known.of_kind(Kind.DATA_PROPERTY)[held.properties].astype(np.int64)
    return sparse.csr_array((np.ones(len(concrete)), (held.owners, concrete)), shape=(len(known), 2))


def _intervals(ontology: Ontology) -> tuple[Sparse, Scores]:
    """Each entity's set of intervals, and the intervals. A functional property has one of its own."""
    held, single_valued = roles(ontology), functional(ontology)
    bounds = np.concatenate([held.bounds, np.tile([0.0, 1.0], (len(single_valued), 1))])
    distinct, numbers = np.unique(bounds, axis=0, return_inverse=True)
    shape = len(entities(ontology)), len(distinct)
    return incidence(np.append(held.owners, single_valued), numbers.ravel(), shape), distinct


def _datatypes_clash(task: Task, rows: Indices, columns: Indices) -> Mask:
    ours, theirs = roles(task.source).datatype_ranges, roles(task.target).datatype_ranges
    stated = (sizes(ours)[rows] > 0) & (sizes(theirs)[columns] > 0)
    apart = paired_products(ours, theirs, rows, columns) == 0
    clash: Mask = stated & apart & entities(task.source).of_kind(Kind.DATA_PROPERTY)[rows]
    return clash


def _bounds_clash(task: Task, same_roles: list[tuple[int, int]], rows: Indices, columns: Indices) -> Mask:
    clash = np.zeros(len(rows), bool)
    for ours, theirs in same_roles:
        clash |= exclude_each_other(_bounds(task.source, ours)[rows], _bounds(task.target, theirs)[columns])
    return clash


def _bounds(ontology: Ontology, role: int) -> Scores:
    """For each entity."""
    held = roles(ontology)
    highest = 1.0 if role in functional(ontology) else np.inf
    bounds = np.tile([0.0, highest], (len(entities(ontology)), 1))
    bounds[held.owners[held.properties == role]] = held.bounds[held.properties == role]
    return bounds
