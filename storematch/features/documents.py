"""Virtual documents (Hu and Qu): an entity's own words and, more faintly, those of its neighbours."""

from dataclasses import dataclass
from functools import cache
from typing import Literal

import numpy as np
from scipy import sparse

from storematch.features.entities import entities
from storematch.features.names import Role, Texts, names, notes
from storematch.features.ontology import Ontology
from storematch.features.statement_graph import statement_graph
from storematch.features.structure import facts, neighbours
from storematch.measures.text import normalised, words
from storematch.measures.vectors import Bags, incidence, ratio, scale_rows, shared_columns, tf_idf
from storematch.model.settings import Share
from storematch.model.similarity import Indices, Sparse

MOST_NEIGHBOURS = 50  # beyond this number, neighbours share the weight that so many would have
DEEPEST_BLANK_NODE = 12  # each level fades the words, and blank nodes can form a cycle


@dataclass(frozen=True)
class DocumentWeights:
    """Falcon-AO's weights. The last four count only with neighbours by position, which are the paper's."""

    local_name: float = 1.0
    label: float = 0.5
    comment: float = 0.25
    neighbour: float = 0.1
    neighbours: Literal["undirected", "by-position"] = "undirected"
    as_subject: float = 1.0  # times `neighbour`, for the statements in which the entity has this position
    as_predicate: float = 1.0
    as_object: float = 1.0
    blank_node: Share = 0.5  # a blank node's description is this share of those that it leads to


def descriptions(ontology: Ontology, weights: DocumentWeights, named: Texts) -> Bags:
    """Each entity's own words. Other literals about it count as neighbours do."""
    noted, stated = notes(ontology), facts(ontology)
    literals = np.flatnonzero([bool(datatype) for datatype in stated.datatypes])
    if weights.neighbours == "by-position":  # there, data values are nodes, which leaves the annotations
        literals = literals[stated.properties[literals] < 0]
    values = map(cache(normalised), (stated.values[place] for place in literals.tolist()))
    bags = Bags.of_texts([*named.normalised, *noted.normalised, *values], str.split)
    strength = np.concatenate(
        [
            np.where(named.roles == Role.LOCAL, weights.local_name, weights.label),
            np.full(len(noted), weights.comment),
            np.full(len(literals), weights.neighbour),
        ]
    )
    owners = np.concatenate([named.owners, noted.owners, stated.subjects[literals]])
    shape = (len(entities(ontology)), len(owners))
    owned = sparse.csr_array((strength, (owners, np.arange(len(owners)))), shape=shape)
    return Bags(owned @ bags.matrix, bags.tokens)


def virtual_documents(ontology: Ontology, weights: DocumentWeights, named: Texts | None = None) -> Bags:
    own = descriptions(ontology, weights, names(ontology) if named is None else named)
    if weights.neighbours == "by-position":
        return _by_position(ontology, weights, own)
    around = neighbours(ontology)
    share = np.minimum(1, ratio(np.array(MOST_NEIGHBOURS), around.sum(axis=1)))
    return Bags(own.matrix + scale_rows(around, weights.neighbour * share) @ own.matrix, own.tokens)


def _by_position(ontology: Ontology, weights: DocumentWeights, own: Bags) -> Bags:
    """In each statement, an entity's neighbours are the nodes in the two other positions."""
    graph, count = statement_graph(ontology), own.matrix.shape[0]
    literals = Bags.of(list(map(words, graph.literals)))
    tokens = sorted({*own.tokens, *literals.tokens})
    wordless = sparse.csr_array((graph.blank_nodes, len(tokens)))
    described = sparse.vstack([own.over(tokens), literals.over(tokens), wordless], format="csr")
    size = described.shape[0]

    def links(starts: Indices, *others: Indices) -> Sparse:
        rows, columns = np.tile(starts, len(others)), np.concatenate(others)
        valid = (rows >= 0) & (columns >= 0) & (rows != columns)
        return incidence(rows[valid], columns[valid], (size, size))

    subjects, predicates, objects = graph.statements.T
    forward = links(subjects, predicates, objects)
    from_blank = scale_rows(forward, weights.blank_node * (np.arange(size) >= size - graph.blank_nodes))
    reached = described
    for _ in range(DEEPEST_BLANK_NODE):
        reached = from_blank @ reached
        described = described + reached
    around = (
        weights.as_subject * forward
        + weights.as_predicate * links(predicates, subjects, objects)
        + weights.as_object * links(objects, subjects, predicates)
    )
    documents = described[:count] + weights.neighbour * around[:count] @ described
    documents.data = documents.data.round(9)  # the order of blank nodes, and so of the sums, is not fixed
    documents.eliminate_zeros()
    return Bags(documents, tokens)


def document_vectors(source: Ontology, target: Ontology, weights: DocumentWeights) -> tuple[Sparse, Sparse]:
    """TF-IDF rows of length 1 over one vocabulary: a product of two rows is their cosine."""
    return tf_idf(*shared_columns(virtual_documents(source, weights), virtual_documents(target, weights)))
