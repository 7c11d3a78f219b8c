"""SSSOM as RDF."""

import json
import re
from collections.abc import Iterator

from pyoxigraph import BlankNode, Literal, NamedNode, RdfFormat, Triple, serialize

from storematch.formats.alignments import slots
from storematch.formats.alignments.graphs import Graph, Term
from storematch.formats.alignments.rows import from_rows
from storematch.formats.alignments.slots import Row
from storematch.formats.alignments.sssom_set import contracted, set_and_rows, without_defaults
from storematch.formats.bridge import TYPE, digest
from storematch.model import Alignment
from storematch.model.curies import BUILT_IN
from storematch.model.iris import is_iri, is_valid
from storematch.model.vocabulary import DCTERMS, OWL, OWN, SSSOM, XSD

_SLOT_OF_PROPERTY = {iri: slot for slot, iri in slots.BORROWED_PROPERTIES.items()}
_ENUMERATED = {
    "predicate_modifier": {"Not": SSSOM + "NegatedPredicate"},
    "sssom_version": {"1.0": SSSOM + "version1.0", "1.1": SSSOM + "version1.1"},
    **dict.fromkeys(("subject_type", "object_type", "predicate_type"), slots.ENTITY_TYPES),
}
_PREFIX_NAME = re.compile(r"[A-Za-z](?:[\w.-]*\w)?", re.ASCII)
_STRUCTURE = ("mappings", "curie_map", "extension_definitions", TYPE.value)


def is_sssom(graph: Graph) -> bool:
    justified = any(SSSOM + "mapping_justification" in about for about in graph.subjects.values())
    return justified or bool(graph.typed(SSSOM + "MappingSet"))


def read_rdf(name: str, graph: Graph) -> Alignment:
    sets = graph.typed(SSSOM + "MappingSet") or graph.typed(OWL + "Ontology")
    about = _row(graph, sets[0], "mapping_set_id") if len(sets) == 1 else {}
    marks = {SSSOM + "mapping_justification", SSSOM + "confidence"}
    listed = {node for mapping_set in sets for node in graph.values(mapping_set, SSSOM + "mappings")}
    nodes = [node for node, said in graph.subjects.items() if node in listed or marks & said.keys()]
    nodes = [node for node in nodes if node not in sets]
    rows = sorted((_row(graph, node, "record_id") for node in nodes), key=lambda row: sorted(row.items()))
    for row in rows:
        row.setdefault("predicate_id", "?")
    placed = [(f"the mapping of {row.get('subject_id', 'no subject')}", row) for row in rows]
    return from_rows(name, placed, without_defaults(about))


def _row(graph: Graph, node: Term, own_slot: str) -> Row:
    row = {own_slot: node.value} if isinstance(node, NamedNode) else {}
    for predicate, terms in graph.subjects[node].items():
        key = _SLOT_OF_PROPERTY.get(predicate) or slots.key_of(predicate)
        if key not in _STRUCTURE:
            words = {iri: word for word, iri in _ENUMERATED.get(key, {}).items()}
            texts = [words.get(term.value, term.value) for term in terms if not isinstance(term, BlankNode)]
            row[key] = slots.join_values(key, texts)
    return row


def write_rdf(alignment: Alignment) -> bytes:
    about, rows = set_and_rows(alignment)
    definitions = {d["property"]: d for d in json.loads(about.pop("extension_definitions", "[]"))}
    about.pop("curie_map", None)
    for key in sorted({key for row in (about, *rows) for key in row} - slots.SLOTS):
        definitions.setdefault(
            _property(key), {"slot_name": f"ext_{digest(key)[:8]}", "property": _property(key)}
        )

    mapping_set = _node(about, "mapping_set_id", NamedNode(f"{OWN}mapping-set:{digest(about)}"))
    members: list[tuple[str, NamedNode | BlankNode, str, Row]] = [
        ("extension_definitions", BlankNode(f"extension{number}"), SSSOM + "ExtensionDefinition", definition)
        for number, definition in enumerate(definitions.values(), 1)
    ]
    record_ids = [mapping_set.value, *(row["record_id"] for row in rows if "record_id" in row)]
    own_slot = "record_id" if len(set(record_ids)) == len(record_ids) else ""
    for number, row in enumerate(rows, 1):
        members.append(("mappings", _node(row, own_slot, BlankNode(f"mapping{number}")), OWL + "Axiom", row))

    triples = [Triple(mapping_set, TYPE, NamedNode(SSSOM + "MappingSet")), *_triples(mapping_set, about)]
    triples += [Triple(mapping_set, NamedNode(SSSOM + slot), node) for slot, node, _, _ in members]
    for slot, node, member_type, row in members:
        triples.append(Triple(node, TYPE, NamedNode(member_type)))
        triples += _triples(node, row) if slot == "mappings" else _definition(node, row)
    return serialize(triples, format=RdfFormat.TURTLE, prefixes=_prefixes(alignment)) or b""


def _prefixes(alignment: Alignment) -> dict[str, str]:
    """Readers make their CURIEs from these."""
    used = contracted(alignment)[0]["curie_map"]
    fit = {name: space for name, space in used.items() if _PREFIX_NAME.fullmatch(name) and is_valid(space)}
    return {"dcterms": DCTERMS} | fit | BUILT_IN


def _node(row: Row, slot: str, otherwise: NamedNode | BlankNode) -> NamedNode | BlankNode:
    return NamedNode(row.pop(slot)) if is_valid(row.get(slot, "")) else otherwise


def _definition(node: NamedNode | BlankNode, definition: Row) -> Iterator[Triple]:
    for key in ("slot_name", "property", "type_hint"):
        if text := definition.get(key):
            yield Triple(node, NamedNode(SSSOM + key), NamedNode(text) if is_iri(text) else Literal(text))


def _triples(node: NamedNode | BlankNode, row: Row) -> Iterator[Triple]:
    for key in slots.in_order(row):
        for text in slots.split_values(key, row[key]):
            yield Triple(node, NamedNode(_property(key)), _term(key, text))


def _property(key: str) -> str:
    if key in slots.SLOTS:
        return slots.BORROWED_PROPERTIES.get(key, SSSOM + key)
    return key if is_iri(key) else slots.column_property(key)


def _term(key: str, text: str) -> Term:
    if iri := _ENUMERATED.get(key, {}).get(text):
        return NamedNode(iri)
    if (key in slots.REFERENCES or key in slots.LINKS) and is_valid(text):
        return NamedNode(text)
    datatype = "double" if key in slots.NUMBERS else "date" if key in slots.DATES else "string"
    return Literal(text, datatype=NamedNode(XSD + datatype))
