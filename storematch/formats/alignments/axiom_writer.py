"""Writing bridge axioms as an OWL ontology."""

import json
import re
from collections.abc import Iterator

from pyoxigraph import BlankNode, Literal, NamedNode, RdfFormat, Triple, serialize

from storematch.formats.alignments.relations import parse_relation
from storematch.formats.alignments.xml_writer import xml_characters
from storematch.formats.bridge import SKOS_PREDICATES, TYPE, bridge_triples, digest, own_predicate
from storematch.model import Alignment, Correspondence, InputError, Kind
from storematch.model.curies import is_prefix
from storematch.model.iris import is_iri
from storematch.model.vocabulary import OWL, OWN, RDF, RDFS, SKOS, SSSOM, XSD

BRIDGE = OWN + "bridge:"
DECLARATIONS = {
    Kind.CLASS: OWL + "Class",
    Kind.OBJECT_PROPERTY: OWL + "ObjectProperty",
    Kind.DATA_PROPERTY: OWL + "DatatypeProperty",
    Kind.INDIVIDUAL: OWL + "NamedIndividual",
    Kind.CONCEPT: SKOS + "Concept",
}
_PREFIXES = {"owl": OWL, "rdf": RDF, "rdfs": RDFS, "skos": SKOS, "sssom": SSSOM, "xsd": XSD}
_ANNOTATION_SPACES = (SSSOM, OWN + "relation:", *SKOS_PREDICATES.values())


def write_axioms(alignment: Alignment, syntax: RdfFormat, *, annotate: bool, skos: bool = False) -> bytes:
    triples = list(dict.fromkeys(_ontology(alignment, annotate, skos)))
    if syntax != RdfFormat.RDF_XML:
        declared = json.loads(dict(alignment.metadata).get("curie_map", "{}"))
        usable = {name: space for name, space in declared.items() if is_prefix(name, space)}
        return serialize(triples, format=syntax, prefixes=usable | _PREFIXES) or b""
    for triple in triples:
        if not re.search(r"[^\W\d][\w.-]*$", triple.predicate.value):
            raise InputError(f"RDF/XML cannot use {triple.predicate.value} as a property. Write a .ttl file.")
    text = (serialize(triples, format=syntax, prefixes=_PREFIXES) or b"").decode()
    return xml_characters(text.replace("\r", "&#13;") + "\n").encode()


def _ontology(alignment: Alignment, annotate: bool, skos: bool) -> Iterator[Triple]:
    """It imports neither ontology, so that no tool that opens it goes to the network."""
    stated = [(c, triples) for c in alignment if (triples := bridge_triples(c))]
    if skos:
        stated = [(c, _in_skos(c) or triples) for c, triples in stated]
    ontology = NamedNode(BRIDGE + digest(*(triples[0] for _, triples in stated)))
    header = [Triple(ontology, TYPE, NamedNode(OWL + "Ontology"))]
    for slot, iri in (("subject_source", alignment.source), ("object_source", alignment.target)):
        if iri and is_iri(iri):
            header.append(Triple(ontology, NamedNode(SSSOM + slot), NamedNode(iri)))
    unclear = {triples[0] for c, triples in stated if not _speaks_for_itself(c, triples[0])}
    body: list[Triple] = []
    for correspondence, triples in stated:
        body += _declarations(correspondence)
        body += triples
        if triples[0] in unclear:
            source, target = map(NamedNode, correspondence.pair)
            body.append(Triple(source, NamedNode(own_predicate(correspondence.relation)), target))
        if annotate:
            body += _annotations(correspondence, triples[0])
    used = {triple.predicate.value for triple in header + body}
    yield from header
    for predicate in sorted(iri for iri in used if iri.startswith(_ANNOTATION_SPACES)):
        yield Triple(NamedNode(predicate), TYPE, NamedNode(OWL + "AnnotationProperty"))
    yield from body


def _in_skos(correspondence: Correspondence) -> list[Triple]:
    source, target = map(NamedNode, correspondence.pair)
    predicate = SKOS_PREDICATES.get(correspondence.relation)
    return [Triple(source, NamedNode(predicate), target)] if predicate else []


def _speaks_for_itself(correspondence: Correspondence, axiom: Triple) -> bool:
    """`B subClassOf A`, for one, does not tell that A was the source. An annotation then adds that."""
    same_ends = (axiom.subject, axiom.object) == tuple(map(NamedNode, correspondence.pair))
    plain = axiom.predicate != TYPE and parse_relation(axiom.predicate.value)[0] is correspondence.relation
    return same_ends and plain


def _declarations(correspondence: Correspondence) -> Iterator[Triple]:
    for entity in (correspondence.target, correspondence.source):
        if entity.kind:
            yield Triple(NamedNode(entity.iri), TYPE, NamedNode(DECLARATIONS[entity.kind]))
        if entity.label:
            yield Triple(NamedNode(entity.iri), NamedNode(RDFS + "label"), Literal(entity.label))


def _annotations(correspondence: Correspondence, axiom: Triple) -> Iterator[Triple]:
    notes: list[tuple[str, NamedNode | Literal]] = []
    if correspondence.confidence_stated:
        notes.append(("confidence", Literal(float(correspondence.confidence))))
    if correspondence.justification and is_iri(correspondence.justification):
        notes.append(("mapping_justification", NamedNode(correspondence.justification)))
    if notes:
        node = BlankNode(digest(axiom, *notes))
        yield Triple(node, TYPE, NamedNode(OWL + "Axiom"))
        yield Triple(node, NamedNode(OWL + "annotatedSource"), axiom.subject)
        yield Triple(node, NamedNode(OWL + "annotatedProperty"), axiom.predicate)
        yield Triple(node, NamedNode(OWL + "annotatedTarget"), axiom.object)
        yield from (Triple(node, NamedNode(SSSOM + slot), value) for slot, value in notes)
