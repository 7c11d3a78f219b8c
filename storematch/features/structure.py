"""How entities stand to each other. A relation is a square sparse matrix of ones over the entities."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from storematch.features.entities import data, entities, signatures, typings
from storematch.features.ontology import Ontology, feature
from storematch.measures.vectors import incidence
from storematch.model.entity import local_name
from storematch.model.similarity import Indices, Sparse
from storematch.store.protocol import Table


def relation(ontology: Ontology, subjects: Sequence[str], objects: Sequence[str]) -> Sparse:
    """Pairs with an end that is no entity, and loops, are left out."""
    known = entities(ontology)
    return _linked(ontology, known.numbers(subjects), known.numbers(objects))


def _linked(ontology: Ontology, rows: Indices, columns: Indices) -> Sparse:
    size = len(entities(ontology))
    valid = (rows >= 0) & (columns >= 0) & (rows != columns)
    return incidence(rows[valid], columns[valid], (size, size))


def _where(ontology: Ontology, table: Table, subject: str, label: str, target: str, wanted: str) -> Sparse:
    pairs = [(s, t) for s, found, t in table.rows(subject, label, target) if found == wanted]
    return relation(ontology, [s for s, _ in pairs], [t for _, t in pairs])


@feature
def parents(ontology: Ontology) -> Sparse:
    """Child to direct parent, for classes, properties and concepts. It may have cycles."""
    table = ontology.table("hierarchy")
    return relation(ontology, table["child"], table["parent"])


@feature
def classes_of(ontology: Ontology) -> Sparse:
    """Individual to its stated classes."""
    return relation(ontology, typings(ontology)["individual"], typings(ontology)["class"])


@feature
def domains(ontology: Ontology) -> Sparse:
    return _where(ontology, signatures(ontology), "property", "end", "class", "domain")


@feature
def ranges(ontology: Ontology) -> Sparse:
    return _where(ontology, signatures(ontology), "property", "end", "class", "range")


@feature
def datatypes(ontology: Ontology) -> dict[int, frozenset[str]]:
    """The ranges that are no entities, by property."""
    known, table = entities(ontology), signatures(ontology)
    found: dict[int, frozenset[str]] = {}
    numbers = zip(
        known.numbers(table["property"]).tolist(), known.numbers(table["class"]).tolist(), strict=True
    )
    for (owner, entity), (end, iri) in zip(numbers, table.rows("end", "class"), strict=True):
        if end == "range" and owner >= 0 > entity:
            found[owner] = found.get(owner, frozenset()) | {iri}
    return found


@feature
def disjoints(ontology: Ontology) -> Sparse:
    """Symmetric."""
    table = ontology.table("disjointness")
    return relation(ontology, table["first"] + table["second"], table["second"] + table["first"])


@feature
def links(ontology: Ontology) -> dict[str, Sparse]:
    """The symmetric relations "inverse", "related" and "equivalent"."""
    table = ontology.table("neighbours")
    labels = ("inverse", "related", "equivalent")
    one_way = {label: _where(ontology, table, "subject", "relation", "object", label) for label in labels}
    return {label: matrix.maximum(matrix.T).tocsr() for label, matrix in one_way.items()}


@dataclass(frozen=True)
class Restrictions:
    """One entry per restriction that a class is under."""

    owners: Indices
    properties: Indices
    quantifiers: list[str]  # such as someValuesFrom or minCardinality
    fillers: Indices  # -1 for a datatype, a literal or none
    values: list[str]  # the IRI, literal or number, as stated


@feature
def restrictions(ontology: Ontology) -> Restrictions:
    known = entities(ontology)
    rows = sorted(set(ontology.table("restrictions").rows("class", "property", "quantifier", "value", "on")))
    owners, properties = (known.numbers([row[column] for row in rows]) for column in (0, 1))
    valid = np.flatnonzero((owners >= 0) & (properties >= 0))
    rows = [rows[place] for place in valid]
    fillers = known.numbers([on or value for *_, value, on in rows])
    quantifiers = [local_name(row[2]) for row in rows]
    return Restrictions(owners[valid], properties[valid], quantifiers, fillers, [row[3] for row in rows])


@feature
def fillers(ontology: Ontology) -> Sparse:
    """Class to what its restrictions lead to, such as the whole that it is part of."""
    return _linked(ontology, restrictions(ontology).owners, restrictions(ontology).fillers)


@feature
def restricted_properties(ontology: Ontology) -> Sparse:
    """Class to the properties that it restricts."""
    return _linked(ontology, restrictions(ontology).owners, restrictions(ontology).properties)


@dataclass(frozen=True)
class Facts:
    """One entry per statement of data about an entity."""

    subjects: Indices
    properties: Indices  # -1 for an annotation property
    objects: Indices  # -1 for a literal, or an IRI that is no entity
    values: list[str]  # the IRI or the literal
    datatypes: list[str]  # "" for an IRI


@feature
def facts(ontology: Ontology) -> Facts:
    known = entities(ontology)
    rows = sorted(set(data(ontology).rows("subject", "property", "value", "datatype")))
    subjects = known.numbers([row[0] for row in rows])
    rows = [row for row, subject in zip(rows, subjects.tolist(), strict=True) if subject >= 0]
    return Facts(
        subjects[subjects >= 0],
        known.numbers([row[1] for row in rows]),
        known.numbers(["" if datatype else value for *_, value, datatype in rows]),
        [row[2] for row in rows],
        [row[3] for row in rows],
    )


@feature
def fact_links(ontology: Ontology) -> Sparse:
    """Subject to object."""
    return _linked(ontology, facts(ontology).subjects, facts(ontology).objects)


@feature
def neighbours(ontology: Ontology) -> Sparse:
    """Symmetric: the entities that share a statement or a restriction."""
    parts = (parents, classes_of, domains, ranges, fillers, restricted_properties, fact_links)
    total: Sparse = sum((part(ontology) for part in parts), sum(links(ontology).values()))
    return sparse.csr_array((total + total.T) > 0, dtype=np.float64)
