"""Memory-bounded partitioning: a graph in parts, each with the fringe that its edges reach."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import breadth_first_order, connected_components

from storematch.measures.vectors import incidence
from storematch.model.similarity import Indices, Sparse


@dataclass(frozen=True)
class Part:
    nodes: Indices
    fringe: Indices  # the columns of the adjacency matrix in which these nodes have an edge
    edges: Sparse  # nodes by fringe


def parts_of(adjacency: Sparse, taxonomy: Sparse, size: int) -> list[Part]:
    """`adjacency` has a row for each node, and for each role a column for each node."""
    order, parts = _breadth_first(adjacency, taxonomy), []
    for start in range(0, len(order), size):
        nodes = np.sort(order[start : start + size])
        fringe = np.unique(adjacency[nodes].indices).astype(np.int64)
        parts.append(Part(nodes, fringe, adjacency[nodes][:, fringe]))
    return parts


def _breadth_first(adjacency: Sparse, taxonomy: Sparse) -> Indices:
    """From a dummy root, above the node of each component that has fewest parents."""
    size = adjacency.shape[0]
    rows, columns = adjacency.nonzero()
    linked = incidence(rows, columns % size, (size + 1, size + 1))
    components = connected_components(linked, directed=False)[1][:size]
    fewest_first = np.argsort(taxonomy.sum(axis=1), kind="stable")
    roots = fewest_first[np.unique(components[fewest_first], return_index=True)[1]]
    rooted = sparse.csr_array(linked + incidence(np.full(len(roots), size), roots, linked.shape))
    order = breadth_first_order(rooted, size, directed=False, return_predecessors=False)
    return np.asarray(order[1:], np.int64)
