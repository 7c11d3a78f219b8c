"""An ontology's entities, numbered in the order of their IRIs. Every other feature uses these numbers."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import repeat

import numpy as np
from numpy.typing import NDArray

from storematch.features.ontology import Ontology, feature
from storematch.model import Kind
from storematch.model.similarity import Indices, Mask
from storematch.model.vocabulary import BUILT_IN, RDF, RDFS, XSD
from storematch.store.protocol import Table

KINDS = tuple(Kind)  # a kind's code is its position here

# Vocabularies for writing ontologies down. Their terms are not entities and carry no data.
_MACHINERY = (
    *BUILT_IN,
    "http://www.geneontology.org/formats/oboInOwl#",
    "http://www.w3.org/2008/05/skos-xl#",
)
_LITERAL_RANGES = (XSD, RDFS + "Literal", RDF + "langString", RDF + "PlainLiteral", RDF + "XMLLiteral")

_SCHEMA = ("http://schema.org/", "https://schema.org/")
# schema.org declares its datatypes as classes.
_SCHEMA_DATATYPES = {
    namespace + name: XSD + datatype
    for namespace in _SCHEMA
    for datatype, names in {
        "string": ("Text", "PronounceableText", "CssSelectorType", "XPathType"),
        "anyURI": ("URL",),
        "boolean": ("Boolean",),
        "decimal": ("Number",),
        "double": ("Float",),
        "integer": ("Integer",),
        "date": ("Date",),
        "dateTime": ("DateTime",),
        "time": ("Time",),
    }.items()
    for name in names
}
# These say how terms are defined, like rdfs:domain, and so carry no data.
_DEFINING = frozenset(
    namespace + name
    for namespace in (*_SCHEMA, "http://purl.org/dc/dcam/")
    for name in ("domainIncludes", "rangeIncludes", "inverseOf", "supersededBy")
)


@dataclass(frozen=True)
class Entities:
    iris: list[str]
    kinds: NDArray[np.int8]

    def __len__(self) -> int:
        return len(self.iris)

    @cached_property
    def _numbers(self) -> dict[str, int]:
        return {iri: number for number, iri in enumerate(self.iris)}

    def numbers(self, iris: Sequence[str]) -> Indices:
        """-1 for an IRI that is no entity."""
        return np.fromiter(map(self._numbers.get, iris, repeat(-1)), np.int64, len(iris))

    def mask(self, iris: Sequence[str]) -> Mask:
        """Which entities are among the IRIs."""
        numbers, mask = self.numbers(iris), np.zeros(len(self), bool)
        mask[numbers[numbers >= 0]] = True
        return mask

    def of_kind(self, *kinds: Kind) -> Mask:
        return np.isin(self.kinds, [KINDS.index(kind) for kind in kinds])

    def kind(self, number: int) -> Kind:
        return KINDS[int(self.kinds[number])]


@feature
def typings(ontology: Ontology) -> Table:
    return ontology.table("instances")


@feature
def stated_notes(ontology: Ontology) -> Table:
    return ontology.table("notes")


@feature
def signatures(ontology: Ontology) -> Table:
    """Domains and ranges, with schema.org's datatypes as XML Schema's."""
    table = ontology.table("domains-ranges")
    values = [
        _SCHEMA_DATATYPES.get(iri, iri) if end == "range" else iri for end, iri in table.rows("end", "class")
    ]
    return Table({"property": table["property"], "end": table["end"], "class": values})


@feature
def of_either_kind(ontology: Ontology) -> Mask:
    """The object properties that take texts as well as things, as schema.org's often do."""
    ranges = [row for row in signatures(ontology).rows("property", "class", "end") if row[2] == "range"]
    with_literals = {iri for iri, value, _ in ranges if value.startswith(_LITERAL_RANGES)}
    both = [iri for iri, value, _ in ranges if iri in with_literals and not value.startswith(_LITERAL_RANGES)]
    return entities(ontology).mask(both) & entities(ontology).of_kind(Kind.OBJECT_PROPERTY)


@feature
def predicates(ontology: Ontology) -> frozenset[str]:
    return frozenset(ontology.table("predicates")["property"])


@feature
def _declarations(ontology: Ontology) -> Table:
    return ontology.table("entities")


@feature
def has_punned_concepts(ontology: Ontology) -> bool:
    """Whether some term is both a class and a concept."""
    rows = list(_declarations(ontology).rows("entity", "kind"))
    concepts = {iri for iri, kind in rows if kind == Kind.CONCEPT}
    return any(kind == Kind.CLASS and iri in concepts for iri, kind in rows)


@feature
def data(ontology: Ontology) -> Table:
    """Statements with the ontology's own properties, or with any others that are not machinery."""
    used = sorted(iri for iri in predicates(ontology) - _DEFINING if not iri.startswith(_MACHINERY))
    if not used:
        return Table({"subject": [], "property": [], "value": [], "datatype": []})
    return ontology.table("facts", used)


@feature
def entities(ontology: Ontology) -> Entities:
    """Of every kind, wanted or not: an individual can be evidence in a match of classes."""
    members = _members(ontology)
    # A class or concept that is also typed as an individual is not one.
    members[Kind.INDIVIDUAL] -= members[Kind.CONCEPT]
    if Kind.CLASS in ontology.view.kinds:
        members[Kind.INDIVIDUAL] -= members[Kind.CLASS]
    codes: dict[str, int] = {}
    for kind in sorted(KINDS, key=lambda kind: (kind in ontology.view.kinds, -KINDS.index(kind))):
        codes.update(zip(members[kind], repeat(KINDS.index(kind))))
    iris = sorted(iri for iri in codes if not iri.startswith(_MACHINERY))
    return Entities(iris, np.fromiter(map(codes.__getitem__, iris), np.int8, len(iris)))


def _members(ontology: Ontology) -> dict[str, set[str]]:
    members: dict[str, set[str]] = defaultdict(set)
    for iri, kind in _declarations(ontology).rows("entity", "kind"):
        members[kind].add(iri)
    other = members.pop("other", set())
    members[Kind.CLASS].update(set(typings(ontology)["class"]) - other)
    members[Kind.INDIVIDUAL].update(typings(ontology)["individual"])
    members[Kind.INDIVIDUAL] -= other
    members["property"].update(signatures(ontology)["property"])
    declared = other.union(*(iris for kind, iris in members.items() if kind != Kind.INDIVIDUAL))

    with_literals: set[str] = set()
    with_resources: set[str] = set()
    for subject, predicate, datatype in data(ontology).rows("subject", "property", "datatype"):
        if subject not in declared and predicate not in other:
            members[Kind.INDIVIDUAL].add(subject)
            (with_literals if datatype else with_resources).add(predicate)
    for iri, end, value in signatures(ontology).rows("property", "end", "class"):
        if end == "range":
            (with_literals if value.startswith(_LITERAL_RANGES) else with_resources).add(iri)
        if not value.startswith(_LITERAL_RANGES) and value not in declared and iri not in other:
            members[Kind.CLASS].add(value)

    undecided = (members.pop("property", set()) | with_literals | with_resources) - other
    undecided -= members[Kind.OBJECT_PROPERTY] | members[Kind.DATA_PROPERTY]
    members[Kind.DATA_PROPERTY] |= undecided & (with_literals - with_resources)
    members[Kind.OBJECT_PROPERTY] |= undecided - members[Kind.DATA_PROPERTY]
    return members
