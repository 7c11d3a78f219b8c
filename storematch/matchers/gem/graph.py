"""An ontology as a graph of unlabelled edges. The first nodes are its entities, under their own numbers.

A property is a node between its domain and its range. Any other statement that a property labels becomes a
dummy node with an edge to its subject, to the property and to its object.
"""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from storematch.features.entities import KINDS
from storematch.features.ontology import Ontology
from storematch.features.structure import (
    classes_of,
    datatypes,
    domains,
    facts,
    links,
    parents,
    ranges,
    restrictions,
)
from storematch.measures.vectors import incidence
from storematch.model import Kind
from storematch.model.similarity import Similarity, Sparse

IDLE = ""  # the sort of a node that takes no part
DATATYPE = "datatype "
# The paper's edges run one way: from a class down to what is below it, and from a subject to its object.
UPWARD = ("parent", "type", "domain", "subject")


@dataclass(frozen=True)
class Graph:
    sorts: list[str]  # only nodes of one sort can correspond
    edges: dict[str, Sparse]  # by the role that the far end plays; "parent" is the taxonomy

    def __len__(self) -> int:
        return len(self.sorts)


def lifted_graph(ontology: Ontology, codes: NDArray[np.int8]) -> Graph:
    """`codes` are the entities' kinds. Individuals are nodes only if they are to be matched."""
    with_individuals = Kind.INDIVIDUAL in ontology.view.kinds
    kinds = (KINDS[code] for code in codes.tolist())
    sorts = [str(kind) if with_individuals or kind is not Kind.INDIVIDUAL else IDLE for kind in kinds]
    direct = {"parent": parents(ontology), "domain": domains(ontology), "range": ranges(ontology)}
    direct |= {"type": classes_of(ontology), **links(ontology)}
    ends: dict[str, list[tuple[int, int]]] = defaultdict(list)
    for role, matrix in direct.items():
        ends[role] += zip(*(end.tolist() for end in matrix.nonzero()), strict=True)

    for datatype in sorted(set().union(*datatypes(ontology).values())):
        ends["range"] += [
            (owner, len(sorts)) for owner, own in datatypes(ontology).items() if datatype in own
        ]
        sorts.append(DATATYPE + datatype)
    for sort, *members in _statements(ontology, with_individuals):
        for role, member in zip(("subject", "property", "object"), members, strict=True):
            ends[role] += [(len(sorts), member)] * (member >= 0)
        sorts.append(sort)

    active, edges = np.array([sort != IDLE for sort in sorts], bool), {}
    for role in dict.fromkeys(("parent", *ends)):
        pairs = np.array(ends[role], np.int64).reshape(-1, 2)
        rows, columns = pairs[active[pairs].all(axis=1)].T
        edges[role] = incidence(rows, columns, (len(sorts), len(sorts)))
        edges[f"{role} of"] = sparse.csr_array(edges[role].T)
    return Graph(sorts, edges)


def directed_roles(graph: Graph) -> list[str]:
    """The one direction of each role that the paper's graphs have."""
    stated = (role for role in graph.edges if not role.endswith(" of"))
    return [f"{role} of" if role in UPWARD else role for role in stated]


def agreement(data: Graph, model: Graph, anchors: Similarity) -> float:
    """Of the edges between anchors, the share that both graphs have. 1 where there is nothing to go by.

    A role that one graph lacks altogether is no disagreement.
    """
    common = stated = 1.0
    for role in sorted(data.edges.keys() & model.edges.keys()):
        if data.edges[role].nnz and model.edges[role].nnz:
            ours = data.edges[role][anchors.rows][:, anchors.rows]
            theirs = model.edges[role][anchors.columns][:, anchors.columns]
            common += ours.multiply(theirs).sum()
            stated += (ours.sum() + theirs.sum()) / 2
    return float(common / stated)


def _statements(ontology: Ontology, with_individuals: bool) -> list[tuple[str, int, int, int]]:
    """The sort, subject, property and object of each dummy node."""
    stated = restrictions(ontology)
    sorts = [
        f"{quantifier} {value}" if filler < 0 or value.isdigit() else quantifier
        for quantifier, value, filler in zip(stated.quantifiers, stated.values, stated.fillers, strict=True)
    ]
    members = [stated.owners.tolist(), stated.properties.tolist(), stated.fillers.tolist()]
    found: list[tuple[str, int, int, int]] = list(zip(sorts, *members, strict=True))
    if with_individuals:
        data = facts(ontology)
        triples = zip(data.subjects.tolist(), data.properties.tolist(), data.objects.tolist(), strict=True)
        found += [("fact", *triple) for triple in triples if min(triple) >= 0]
    return found
