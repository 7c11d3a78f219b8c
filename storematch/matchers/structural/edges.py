"""Two ontologies as pairs of graphs, one pair for each relation."""

from collections import defaultdict
from enum import StrEnum

import numpy as np
from scipy import sparse

from storematch.features.entities import entities
from storematch.features.ontology import Ontology
from storematch.features.structure import disjoints, domains, parents, ranges, restrictions
from storematch.features.task import Task
from storematch.measures.reach import ones
from storematch.measures.vectors import incidence
from storematch.model import Kind
from storematch.model.similarity import Similarity, Sparse
from storematch.selection.greedy import greedy


class Edge(StrEnum):
    HIERARCHY = "hierarchy"  # from a class, property or concept to its children
    EXISTENTIAL = "existential"  # from a class to the filler of a restriction, one graph for each role
    UNIVERSAL = "universal"
    DISJOINT = "disjoint"
    DOMAIN = "domain"  # from a property
    RANGE = "range"


_QUANTIFIERS = {Edge.EXISTENTIAL: "someValuesFrom", Edge.UNIVERSAL: "allValuesFrom"}
_GRAPHS = {
    Edge.HIERARCHY: lambda ontology: ones(parents(ontology).T),
    Edge.DISJOINT: disjoints,
    Edge.DOMAIN: domains,
    Edge.RANGE: ranges,
}


def aligned_roles(task: Task, similarity: Similarity, threshold: float) -> list[tuple[int, int]]:
    """One to one."""
    is_role = entities(task.source).of_kind(Kind.OBJECT_PROPERTY, Kind.DATA_PROPERTY)
    roles = greedy(similarity.keep(is_role[similarity.rows] & (similarity.scores >= threshold)))
    return list(zip(roles.rows.tolist(), roles.columns.tolist(), strict=True))


def graph_pairs(
    task: Task, edges: tuple[Edge, ...], roles: list[tuple[int, int]]
) -> list[tuple[Sparse, Sparse]]:
    pairs = []
    for edge in dict.fromkeys(edges):
        if edge in _GRAPHS:
            pairs.append((_GRAPHS[edge](task.source), _GRAPHS[edge](task.target)))
        else:
            ours, theirs = (_by_role(side, _QUANTIFIERS[edge]) for side in (task.source, task.target))
            pairs += [(ours[r], theirs[s]) for r, s in roles if r in ours or s in theirs]
    return pairs


def _by_role(ontology: Ontology, quantifier: str) -> dict[int, Sparse]:
    stated, size = restrictions(ontology), len(entities(ontology))
    chosen = np.array([found == quantifier for found in stated.quantifiers], bool) & (stated.fillers >= 0)
    owners, roles, fillers = stated.owners[chosen], stated.properties[chosen], stated.fillers[chosen]
    graphs: dict[int, Sparse] = defaultdict(lambda: sparse.csr_array((size, size)))
    for role in np.unique(roles).tolist():
        graphs[role] = incidence(owners[roles == role], fillers[roles == role], (size, size))
    return graphs
