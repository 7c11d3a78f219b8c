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
    expanded: int  # how many its nodes and their neighbours are: the paper's |V⁺|


def parts_of(adjacency: Sparse, taxonomy: Sparse, size: int) -> list[Part]:
    """`adjacency` has a row for each node, and for each role a column for each node."""
    rows, columns = adjacency.nonzero()
    count = adjacency.shape[0]
    linked = incidence(rows, columns % count, (count + 1, count + 1))  # with room for a dummy root
    linked = sparse.csr_array(linked + linked.T)
    order, parts = _breadth_first(linked, taxonomy), []
    for start in range(0, len(order), size):
        nodes = np.sort(order[start : start + size])
        fringe = np.unique(adjacency[nodes].indices).astype(np.int64)
        expanded = len(np.union1d(nodes, linked[nodes].indices))
        parts.append(Part(nodes, fringe, adjacency[nodes][:, fringe], expanded))
    return parts


def expanded_sizes(parts: list[Part]) -> Indices:
    """For each node, that of its part."""
    sizes = np.zeros(sum(len(part.nodes) for part in parts), np.int64)
    for part in parts:
        sizes[part.nodes] = part.expanded
    return sizes


def _breadth_first(linked: Sparse, taxonomy: Sparse) -> Indices:
    """From a dummy root, above the node of each component that has fewest parents."""
    size = taxonomy.shape[0]
    components = connected_components(linked, directed=False)[1][:size]
    fewest_first = np.argsort(taxonomy.sum(axis=1), kind="stable")
    roots = fewest_first[np.unique(components[fewest_first], return_index=True)[1]]
    rooted = sparse.csr_array(linked + incidence(np.full(len(roots), size), roots, linked.shape))
    order = breadth_first_order(rooted, size, directed=False, return_predecessors=False)
    return np.asarray(order[1:], np.int64)
