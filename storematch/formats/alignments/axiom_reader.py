"""Reading bridge axioms, ours or another tool's, as correspondences."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import product

from pyoxigraph import NamedNode

from storematch.formats.alignments.axiom_writer import BRIDGE, DECLARATIONS
from storematch.formats.alignments.graphs import Graph, Term
from storematch.formats.alignments.relations import parse_relation
from storematch.formats.alignments.values import parse_confidence
from storematch.formats.bridge import (
    OWL_PREDICATES,
    PART_PROPERTIES,
    TYPE,
    WITNESS,
    bridge_triples,
    own_predicate,
)
from storematch.model import Alignment, Correspondence, Entity, InputError, Kind, Relation
from storematch.model.errors import warn
from storematch.model.iris import namespace
from storematch.model.vocabulary import OIO, OWL, RDFS, SKOS, SSSOM

INTERNAL_SHARE = 0.9  # a file with more of its axioms inside one namespace is an ontology
_PART_RELATIONS = {iri: relation for relation, iri in PART_PROPERTIES.items()}

Statement = tuple[str, str, str]  # an existential restriction counts as its property and its filler


class NoAlignment(InputError):
    """The file may be an ontology."""


def is_ontology(graph: Graph) -> bool:
    """Whether it has cross-references, or a hierarchy of labelled terms, as no file of bridge axioms has."""
    hierarchies = (RDFS + "subClassOf", SKOS + "broader")
    return bridge_ontology(graph) is None and any(
        OIO + "hasDbXref" in about
        or (
            (RDFS + "label" in about or SKOS + "prefLabel" in about)
            and any(
                namespace(above.value) == namespace(term.value)
                for p in hierarchies
                for above in about.get(p, ())
            )
        )
        for term, about in graph.subjects.items()
        if isinstance(term, NamedNode)
    )


def bridge_ontology(graph: Graph) -> Term | None:
    """The header of a file that storematch wrote."""
    return next((node for node in graph.typed(OWL + "Ontology") if node.value.startswith(BRIDGE)), None)


def read_axioms(name: str, graph: Graph) -> Alignment:
    statements = set(_statements(graph))
    found: list[tuple[Correspondence, Statement]] = []
    for source, predicate, target in sorted(statements):
        relation = _relation(predicate)
        if predicate == own_predicate(relation):
            noted = _noted(graph, source, relation, target, statements)
            found += [noted] if noted else []
    explained = {statement for _, statement in found}
    for statement in sorted(statements - explained):
        found += [(plain, statement)] if (plain := _pair_of_triple(graph, *statement)) else []

    header = bridge_ontology(graph)
    if header is None:
        _check_is_bridge(name, [correspondence for correspondence, _ in found])
    notes = {_annotated(graph, node): node for node in graph.typed(OWL + "Axiom")}
    try:
        records = tuple(_with_notes(c, graph, notes.get(statement)) for c, statement in found)
    except InputError as error:
        raise InputError(f"{name}: {error}") from None
    ontologies = [header and graph.value(header, f"{SSSOM}{side}_source") for side in ("subject", "object")]
    return Alignment(records, ontologies[0], ontologies[1])


def _statements(graph: Graph) -> Iterator[Statement]:
    for subject, about in graph.subjects.items():
        for predicate, values in about.items() if isinstance(subject, NamedNode) else ():
            for value in values:
                if isinstance(value, NamedNode):
                    yield subject.value, predicate, value.value
                elif predicate == RDFS + "subClassOf" and (part := _restriction(graph, value)):
                    yield subject.value, *part


def _restriction(graph: Graph, node: Term) -> tuple[str, str] | None:
    on_property, fillers = graph.value(node, OWL + "onProperty"), graph.values(node, OWL + "someValuesFrom")
    if on_property in _PART_RELATIONS and fillers and isinstance(fillers[0], NamedNode):
        return on_property, fillers[0].value
    return None


def _relation(predicate: str) -> Relation:
    return _PART_RELATIONS.get(predicate) or parse_relation(predicate)[0]


def _entities(graph: Graph, iri: str) -> list[Entity]:
    """One for each kind that the IRI is declared to be."""
    types = {term.value for term in graph.values(NamedNode(iri), TYPE.value)}
    kinds: list[Kind | None] = [kind for kind, declared in DECLARATIONS.items() if declared in types]
    label = graph.value(NamedNode(iri), RDFS + "label")
    return [Entity(iri, kind, label) for kind in kinds or [None]]


def _readings(graph: Graph, source: str, relation: Relation, target: str) -> list[Correspondence]:
    ends = product(_entities(graph, source), _entities(graph, target))
    return [Correspondence(first, second, relation, confidence_stated=False) for first, second in ends]


def _main_statement(correspondence: Correspondence) -> Statement | None:
    triples = bridge_triples(correspondence)
    if not triples:
        return None
    subject, predicate, value = (str(term).strip("<>") for term in triples[0])
    if not isinstance(triples[0].object, NamedNode):
        predicate, value = (str(triple.object).strip("<>") for triple in triples[2:4])
    return subject, predicate, value


def _noted(
    graph: Graph, source: str, relation: Relation, target: str, statements: set[Statement]
) -> tuple[Correspondence, Statement] | None:
    """What an annotation of ours says, unless someone has deleted its axiom since."""
    for reading in _readings(graph, source, relation, target):
        if (statement := _main_statement(reading)) and statement in statements:
            return reading, statement
    return None


def _pair_of_triple(graph: Graph, source: str, predicate: str, target: str) -> Correspondence | None:
    relation = _relation(predicate)
    scaffolding = predicate in (TYPE.value, own_predicate(relation)) or source.startswith(WITNESS)
    if relation is Relation.OTHER or scaffolding or target == OWL + "Thing":
        return None
    readings = _readings(graph, source, relation, target)
    if exact := next((r for r in readings if _main_statement(r) == (source, predicate, target)), None):
        return exact
    first = readings[0]
    implied = next(
        (k for k in (Kind.CLASS, Kind.INDIVIDUAL) if predicate in OWL_PREDICATES[k].values()), None
    )
    subject, value = (replace(entity, kind=entity.kind or implied) for entity in (first.source, first.target))
    return replace(first, source=subject, target=value, predicate=None if implied else predicate)


def _annotated(graph: Graph, node: Term) -> tuple[str | None, ...]:
    source, predicate, target = (
        graph.value(node, f"{OWL}annotated{p}") for p in ("Source", "Property", "Target")
    )
    parts = (_restriction(graph, value) for value in graph.values(node, OWL + "annotatedTarget"))
    return source, *(next(parts, None) or (predicate, target))


def _with_notes(correspondence: Correspondence, graph: Graph, node: Term | None) -> Correspondence:
    if node is None:
        return correspondence
    confidence = graph.value(node, SSSOM + "confidence")
    return replace(
        correspondence,
        confidence=parse_confidence(confidence) if confidence else 1.0,
        confidence_stated=bool(confidence),
        justification=graph.value(node, SSSOM + "mapping_justification"),
    )


def _check_is_bridge(name: str, found: list[Correspondence]) -> None:
    of_hierarchies = [c for c in found if c.relation in (Relation.NARROWER, Relation.DISJOINT)]
    internal = sum(namespace(c.source.iri) == namespace(c.target.iri) for c in of_hierarchies)
    if not found or internal > INTERNAL_SHARE * len(found):
        raise NoAlignment(
            f"{name}: this RDF holds no alignment: no cells, no SSSOM mappings and no axioms that bridge two "
            "ontologies. If it is an ontology, check the order of the arguments."
        )
    if internal:
        warn(
            f"{name}: {internal} of its {len(found)} axioms stay inside one namespace. They are read as well."
        )
