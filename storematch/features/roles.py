"""The roles that a class has, by a domain or a restriction of its own or of an ancestor, and their bounds."""

from dataclasses import dataclass
from math import inf

import numpy as np

from storematch.features.entities import entities
from storematch.features.ontology import Ontology, feature
from storematch.features.structure import datatypes, domains, parents, ranges, restrictions
from storematch.measures.linkage import entries
from storematch.measures.reach import ones, reachable
from storematch.measures.vectors import incidence
from storematch.model.entity import local_name
from storematch.model.similarity import Indices, Scores, Sparse

# Datatypes of one family can share values, or are used for the same purpose.
_FAMILIES = (
    "string normalizedString token language Name NCName NMTOKEN langString PlainLiteral anyURI",
    "decimal integer int long short byte nonNegativeInteger positiveInteger nonPositiveInteger "
    "negativeInteger unsignedLong unsignedInt unsignedShort unsignedByte float double real rational",
    "date dateTime dateTimeStamp time gYear gYearMonth gMonth gMonthDay gDay",
    "duration dayTimeDuration yearMonthDuration",
    "boolean",
    "hexBinary base64Binary",
)
_FAMILY_OF = {name: number for number, family in enumerate(_FAMILIES) for name in family.split()}

_FROM_BELOW = {"cardinality", "minCardinality", "qualifiedCardinality", "minQualifiedCardinality"}
_FROM_ABOVE = {"cardinality", "maxCardinality"}  # a qualified one leaves other values free
_AT_LEAST_ONE = {"someValuesFrom", "hasValue"}


@dataclass(frozen=True)
class Roles:
    """One entry for each role of each class, in the order of their numbers."""

    owners: Indices
    properties: Indices
    bounds: Scores  # the tightest stated: a row of the lowest and the highest number of values
    class_ranges: Sparse  # of a class's roles, or of a property
    datatype_ranges: Sparse  # likewise, with a column for each family


@feature
def functional(ontology: Ontology) -> Indices:
    stated = [iri for iri, trait in ontology.table("keys").rows("property", "trait") if trait == "functional"]
    numbers = entities(ontology).numbers(stated)
    return numbers[numbers >= 0]


@feature
def roles(ontology: Ontology) -> Roles:
    size, stated, by_domain = len(entities(ontology)), restrictions(ontology), domains(ontology).tocoo()
    below = reachable(ones(parents(ontology).T))
    statements, heirs = entries(below, np.concatenate([stated.owners, by_domain.col]))
    properties = np.concatenate([stated.properties, by_domain.row])[statements]
    keys, groups = np.unique(below.indices[heirs].astype(np.int64) * size + properties, return_inverse=True)
    owners, properties = np.divmod(keys, size)

    intervals = [*map(_interval, stated.quantifiers, stated.values), *[(0.0, inf)] * by_domain.nnz]
    said = np.array(intervals).reshape(-1, 2)[statements]
    lowest, highest = np.zeros(len(keys)), np.where(np.isin(properties, functional(ontology)), 1.0, inf)
    np.maximum.at(lowest, groups, said[:, 0])
    np.minimum.at(highest, groups, said[:, 1])

    everything = np.arange(size)  # so that a property gets its own ranges
    held = incidence(np.append(owners, everything), np.append(properties, everything), (size, size))
    filled = stated.fillers >= 0
    fillers = incidence(stated.owners[filled], stated.fillers[filled], (size, size))
    class_ranges = ones(held @ ranges(ontology) + below.T @ fillers)
    return Roles(
        owners, properties, np.column_stack([lowest, highest]), class_ranges, held @ _families(ontology)
    )


def _interval(quantifier: str, value: str) -> tuple[float, float]:
    if quantifier in _AT_LEAST_ONE:
        return 1, inf
    if not value.strip().isdecimal():
        return 0, inf
    number = min(float(value), 2.0**53)
    return number if quantifier in _FROM_BELOW else 0, number if quantifier in _FROM_ABOVE else inf


def _families(ontology: Ontology) -> Sparse:
    stated = ((owner, local_name(iri)) for owner, iris in datatypes(ontology).items() for iri in iris)
    pairs = np.array([(owner, _FAMILY_OF[name]) for owner, name in stated if name in _FAMILY_OF], np.int64)
    owners, families = pairs.reshape(-1, 2).T
    return incidence(owners, families, (len(entities(ontology)), len(_FAMILIES)))
