"""Paths in a directed graph, which is a square sparse matrix of ones. It may have cycles."""

import numpy as np
from scipy import sparse

from storematch.measures.vectors import Sparse, scale_columns


def reachable(edges: Sparse, start: Sparse | None = None) -> Sparse:
    """For each row of `start`, its nodes and all that they lead to. Without it: for each node."""
    found = ones(sparse.eye_array(edges.shape[0]) if start is None else start)
    frontier = found
    while frontier.nnz:
        frontier = ones(ones(frontier @ edges) > found)
        found = found + frontier
    return found


def descendants(edges: Sparse) -> Sparse:
    """What one or more edges lead to."""
    return reachable(edges, edges)


def leaves(edges: Sparse) -> Sparse:
    """The descendants that have no successor."""
    return scale_columns(descendants(edges), np.diff(ones(edges).indptr) == 0)


def ones(matrix: Sparse) -> Sparse:
    """1 wherever the matrix is above 0."""
    return sparse.csr_array(matrix > 0, dtype=np.float64)
