"""An ontology's statements as numbers, with its blank nodes and data values as nodes of their own."""

from dataclasses import dataclass

import numpy as np

from storematch.features.entities import entities
from storematch.features.ontology import Ontology, feature
from storematch.features.statements import flatten_lists, is_blank, is_literal, statements
from storematch.model.similarity import Indices
from storematch.model.vocabulary import OWL


@dataclass(frozen=True)
class StatementGraph:
    """The entities come first, under their own numbers, then the literals, and last the blank nodes."""

    statements: Indices  # a row of subject, predicate and object for each; -1 for any other term
    literals: list[str]
    blank_nodes: int


@feature
def statement_graph(ontology: Ontology) -> StatementGraph:
    """A list is one node with its items as members. Annotations of an entity are left out."""
    iris = entities(ontology).iris
    known = set(iris)
    kept = [
        (subject, predicate, value)
        for subject, predicate, value in flatten_lists(statements(ontology))
        if not is_literal(value) or predicate in known or predicate == OWL + "hasValue"
    ]
    terms = {term for statement in kept for term in statement}
    literals, blank = sorted(filter(is_literal, terms)), sorted(filter(is_blank, terms))
    numbers = {term: number for number, term in enumerate((*iris, *literals, *blank))}
    rows = np.array([numbers.get(term, -1) for statement in kept for term in statement], np.int64)
    return StatementGraph(rows.reshape(-1, 3), [literal[1:] for literal in literals], len(blank))
