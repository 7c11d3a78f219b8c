"""An ontology as a directed bipartite graph: subject → statement → predicate and object (section 2)."""

from dataclasses import dataclass
from enum import IntEnum

import numpy as np
from numpy.typing import NDArray

from storematch.features.entities import entities
from storematch.features.names import naming_properties
from storematch.features.ontology import Ontology, feature
from storematch.features.statements import MEMBER, Statement, flatten_lists, is_blank, statements
from storematch.matchers.falcon.gmo import coordination as rules
from storematch.model import Kind
from storematch.model.similarity import Indices
from storematch.model.vocabulary import OWL


class Category(IntEnum):
    """Only nodes of one category are compared. The paper's three are split further."""

    OBJECT_PROPERTY = 0
    DATA_PROPERTY = 1
    CLASS = 2
    ANONYMOUS_CLASS = 3
    CONCEPT = 4
    INSTANCE = 5
    LIST = 6
    EXTERNAL = 7  # a literal, a built-in, or another IRI that is no entity


_CATEGORIES = {
    Kind.OBJECT_PROPERTY: Category.OBJECT_PROPERTY,
    Kind.DATA_PROPERTY: Category.DATA_PROPERTY,
    Kind.CLASS: Category.CLASS,
    Kind.CONCEPT: Category.CONCEPT,
    Kind.INDIVIDUAL: Category.INSTANCE,
}


@dataclass(frozen=True)
class Graph:
    statements: Indices  # a row of three nodes for each: subject, predicate, object
    categories: NDArray[np.int8]  # by node
    nodes: dict[str, int]  # of each IRI and literal; merged terms share one
    entity_nodes: Indices  # by entity


@feature
def bipartite_graph(ontology: Ontology) -> Graph:
    """Coordinated and classified."""
    known = entities(ontology)
    named = {iri: _CATEGORIES[known.kind(number)] for number, iri in enumerate(known.iris)}
    individuals = {iri for iri, category in named.items() if category is Category.INSTANCE}
    properties = {iri for iri, category in named.items() if category <= Category.DATA_PROPERTY}
    properties -= naming_properties(ontology)  # an ontology may use them as if they gave data
    kept = rules.discard(statements(ontology), named, individuals, properties)
    kept, standing = rules.merge(flatten_lists(kept))
    kept = rules.infer(kept)

    terms = sorted(
        {term for row in kept for term in row} | {*standing.values()} | named.keys() - standing.keys()
    )
    nodes = {term: number for number, term in enumerate(terms)}
    nodes |= {term: nodes[representative] for term, representative in standing.items()}
    classified = _anonymous(kept) | {standing.get(iri, iri): named[iri] for iri in reversed(named)}
    categories = [
        classified.get(term, Category.INSTANCE if is_blank(term) else Category.EXTERNAL) for term in terms
    ]
    return Graph(
        np.array([nodes[term] for row in kept for term in row], np.int64).reshape(-1, 3),
        np.array(categories, np.int8),
        {term: node for term, node in nodes.items() if not is_blank(term)},
        np.array([nodes[iri] for iri in known.iris], np.int64),
    )


def _anonymous(kept: set[Statement]) -> dict[str, Category]:
    """Blank nodes by what is said of them. Those not listed are instances."""
    signs = (
        (Category.LIST, {MEMBER, OWL + "members", OWL + "distinctMembers"}),
        (Category.OBJECT_PROPERTY, {OWL + "inverseOf"}),
        (Category.ANONYMOUS_CLASS, rules.CLASS_BUILDERS),
    )
    blank = [(subject, predicate) for subject, predicate, _ in kept if is_blank(subject)]
    return {node: category for category, sign in signs for node, predicate in blank if predicate in sign}
