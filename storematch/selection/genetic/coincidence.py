"""The coincidence weight of a one-to-one mapping: edges that it preserves count for it, others against.

A mapping is a row of flags, one for each candidate pair. Its weight is a quadratic form of that row, so a
population is weighed by one sparse product.
"""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from storematch.measures.vectors import incidence
from storematch.model import InputError
from storematch.model.similarity import Indices, Mask, Scores, Sparse

# The paper's g is exp(-max(5, 15 - distance)).
NEAREST_PENALTY, FARTHEST_PENALTY = 15, 5
MOST_LINKS = 10_000_000  # between candidates whose entities are neighbours
DIGITS = 10  # weights that differ by less are equal


def reward(distance: Scores) -> Scores:
    """The paper's f."""
    return np.exp(-distance)


def penalty(distance: Scores) -> Scores:
    """The paper's g."""
    return np.exp(-np.maximum(FARTHEST_PENALTY, NEAREST_PENALTY - distance))


@dataclass(frozen=True)
class Coincidence:
    rows: Indices  # each candidate's source and target, numbered from 0 among those that have a candidate
    columns: Indices
    empty: float  # the weight of the mapping with no pair: an entity with no partner is infinitely far
    alone: Scores  # what a candidate adds to that
    together: Sparse  # what two add besides; symmetric
    around_together: Sparse  # the same, to the weight of the first one's source node
    around_others: Sparse  # source node by candidate: what a neighbour's having a partner adds

    @classmethod
    def of(
        cls,
        rows: Indices,
        columns: Indices,
        distances: Scores,
        edges: tuple[Mapping[str, Sparse], Mapping[str, Sparse]],
        closeness: float = 0.0,
    ) -> "Coincidence":
        """`closeness` times f is earned by a pair itself, whatever edges it has."""
        source, target = (sparse.csr_array(sum(each + each.T for each in typed.values())) for typed in edges)
        of_source, of_target = _owners(rows, source), _owners(columns, target)
        _check_size(source, of_source)
        _check_size(target, of_target)
        preserved = sparse.csr_array((len(rows), len(rows)))
        for name in sorted(edges[0].keys() & edges[1].keys()):
            ours, theirs = of_source @ edges[0][name] @ of_source.T, of_target @ edges[1][name] @ of_target.T
            preserved += ours.multiply(theirs)
        preserved += preserved.T

        f, g = reward(distances), penalty(distances)
        relief = np.exp(-FARTHEST_PENALTY) - g
        alone = source.sum(axis=1)[rows] * relief + closeness * f
        # Every edge is charged as broken, so one that is preserved also gets that back, on each side.
        together = _at_both_ends(preserved, f + 2 * g) - _at_both_ends(of_target @ target @ of_target.T, g)
        sources, numbered = np.unique(rows, return_inverse=True)
        return cls(
            numbered,
            np.unique(columns, return_inverse=True)[1],
            -float(source.sum()) * np.exp(-FARTHEST_PENALTY),
            alone,
            together,
            _at_both_ends(preserved, f + g),
            source[sources] @ of_source.T @ sparse.diags_array(relief),
        )

    def __len__(self) -> int:
        return len(self.rows)

    def weights(self, population: Mask) -> Scores:
        flags = np.ascontiguousarray(population.T, np.float64)
        total: Scores = (
            self.empty + self.alone @ flags + np.einsum("ij,ij->j", flags, self.together @ flags) / 2
        )
        return total.round(DIGITS)

    def node_weights(self, population: Mask) -> Scores:
        """The paper's W, of each source in each mapping, above its value in the empty mapping."""
        flags = np.ascontiguousarray(population.T, np.float64)
        own = flags * (self.alone[:, None] + self.around_together @ flags)
        by_source = incidence(self.rows, np.arange(len(self)), (self.around_others.shape[0], len(self)))
        total: Scores = (by_source @ own + self.around_others @ flags).T
        return total.round(DIGITS)


def _owners(ends: Indices, graph: Sparse) -> Sparse:
    return incidence(np.arange(len(ends)), ends, (len(ends), graph.shape[0]))


def _at_both_ends(links: Sparse, values: Scores) -> Sparse:
    diagonal = sparse.diags_array(values)
    return sparse.csr_array(diagonal @ links + links @ diagonal)


def _check_size(graph: Sparse, owners: Sparse) -> None:
    candidates = owners.sum(axis=0)
    if candidates @ graph @ candidates > MOST_LINKS:
        raise InputError(
            "Too many candidates have edges to weigh. Raise --threshold or lower selection.candidates."
        )
