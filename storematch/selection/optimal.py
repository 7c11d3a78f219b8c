"""Maximum weight matching: the pairs whose scores have the largest sum."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from storematch.features.task import Task
from storematch.model.similarity import Indices, Mask, Scores, Similarity
from storematch.selection.greedy import greedy
from storematch.selection.selector import Cardinality

DENSE_CELLS = 4_000_000  # a larger group of rivals goes to the sparse solver
SPARSE_STEPS = 10_000  # it gets whole numbers, as it can spend very long on tiny differences


def optimal(similarity: Similarity, cardinality: Cardinality = Cardinality.ONE_TO_ONE) -> Similarity:
    """Only equivalences compete. Each connected group of rivals is solved on its own."""
    from scipy.sparse.csgraph import connected_components

    if cardinality is not Cardinality.ONE_TO_ONE:
        return greedy(similarity, cardinality)  # the choices are independent, so the best of each is optimal
    competing = np.flatnonzero(similarity.relations == 0)
    rows, columns = similarity.rows[competing], similarity.columns[competing]
    size = sum(similarity.shape)
    graph = sparse.csr_array((np.ones(len(rows)), (rows, columns + similarity.shape[0])), shape=(size, size))
    groups = connected_components(graph, directed=False)[1][rows]
    order = np.argsort(groups, kind="stable")
    chosen = np.ones(len(similarity), bool)
    for places in np.split(competing[order], np.flatnonzero(np.diff(groups[order])) + 1):
        if len(places) > 1:
            chosen[places] = _assigned(
                similarity.rows[places], similarity.columns[places], similarity.scores[places]
            )
    return similarity.keep(chosen)


def _assigned(rows: Indices, columns: Indices, scores: Scores) -> Mask:
    from scipy.optimize import linear_sum_assignment
    from scipy.sparse.csgraph import min_weight_full_bipartite_matching

    rows, columns = (np.unique(ends, return_inverse=True)[1] for ends in (rows, columns))
    height, width = int(rows.max()) + 1, int(columns.max()) + 1
    if height * width <= DENSE_CELLS:
        table = np.zeros((height, width))
        table[rows, columns] = scores.round(9)
        matched, partners = linear_sum_assignment(table, maximize=True)
    else:
        alone = SPARSE_STEPS + 1  # the cost of a column of its own, which lets a row stay single
        costs = sparse.csr_array((alone - np.rint(scores * SPARSE_STEPS), (rows, columns)))
        table = sparse.hstack([costs, alone * sparse.eye_array(height)], format="csr")
        matched, partners = min_weight_full_bipartite_matching(table)
    partner_of = np.full(height, -1)
    partner_of[matched] = partners
    together: Mask = partner_of[rows] == columns
    return together


@dataclass(frozen=True)
class Optimal:
    def select(self, similarity: Similarity, task: Task, cardinality: Cardinality) -> Similarity:
        return optimal(similarity, cardinality)
