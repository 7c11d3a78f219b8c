"""The statements that a reasoner needs."""

from collections import Counter
from dataclasses import dataclass

import numpy as np

from storematch.features.entities import entities
from storematch.features.ontology import Ontology, feature
from storematch.model import Kind
from storematch.owl.reading import Reader
from storematch.owl.terms import Term
from storematch.store.protocol import Table


@feature
def has_constraints(ontology: Ontology) -> bool:
    """Whether the ontology may rule anything out."""
    return bool(len(ontology.table("any-constraint")))


@feature
def property_kinds(ontology: Ontology) -> dict[str, Kind]:
    known = entities(ontology)
    numbers = np.flatnonzero(known.of_kind(Kind.OBJECT_PROPERTY, Kind.DATA_PROPERTY)).tolist()
    return {known.iris[number]: known.kind(number) for number in numbers}


def logical_statements(ontology: Ontology) -> Table:
    return ontology.table("logic", list(property_kinds(ontology)) or None)


@dataclass(frozen=True)
class Axioms:
    axioms: list[Term]  # sorted
    skipped: Counter[str]  # by reason


@feature
def axioms_of(ontology: Ontology) -> Axioms:
    rows = logical_statements(ontology).rows("subject", "predicate", "object", "datatype")
    reader = Reader(rows, property_kinds(ontology), " ".join(ontology.scope.graphs))
    found = [axiom for statement in reader.statements for axiom in reader.read(statement)]
    return Axioms(sorted(dict.fromkeys(found)), reader.skipped)
