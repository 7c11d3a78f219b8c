"""What a correspondence says in OWL and SKOS."""

from hashlib import sha256

from pyoxigraph import BlankNode, NamedNode, Triple

from storematch.model import Correspondence, Kind, Relation
from storematch.model.vocabulary import OWL, OWN, RDF, RDFS, SKOS, SM, SSSOM

TYPE = NamedNode(RDF + "type")
WITNESS = OWN + "witness:"

PART_PROPERTIES = {
    Relation.PART_OF: SM + "partOf",
    Relation.MEMBER_OF: SM + "memberOf",
    Relation.SUBSTANCE_OF: SM + "substanceOf",
}
SKOS_PREDICATES = {
    Relation.EQUIVALENT: SKOS + "exactMatch",
    Relation.NARROWER: SKOS + "broadMatch",  # SKOS names what the target is
    Relation.BROADER: SKOS + "narrowMatch",
    Relation.CLOSE: SKOS + "closeMatch",
    Relation.RELATED: SKOS + "relatedMatch",
}
_OF_PROPERTIES = {
    Relation.EQUIVALENT: OWL + "equivalentProperty",
    Relation.NARROWER: RDFS + "subPropertyOf",
    Relation.DISJOINT: OWL + "propertyDisjointWith",
}
OWL_PREDICATES = {
    Kind.CLASS: {
        Relation.EQUIVALENT: OWL + "equivalentClass",
        Relation.NARROWER: RDFS + "subClassOf",
        Relation.BROADER: SSSOM + "superClassOf",
        Relation.DISJOINT: OWL + "disjointWith",
    },
    Kind.OBJECT_PROPERTY: _OF_PROPERTIES,
    Kind.DATA_PROPERTY: _OF_PROPERTIES,
    Kind.INDIVIDUAL: {Relation.EQUIVALENT: OWL + "sameAs", Relation.DISJOINT: OWL + "differentFrom"},
}


def own_predicate(relation: Relation) -> str:
    """Our own name for a relation, for where OWL and SKOS have none."""
    return f"{OWN}relation:{relation}"


def predicate_of(correspondence: Correspondence) -> str | None:
    """The one predicate that states the relation from source to target; None for an unknown relation."""
    relation, kind = correspondence.relation, shared_kind(correspondence)
    if relation is Relation.OTHER:
        return None
    if relation is Relation.INSTANCE_OF:
        return TYPE.value
    of_kind = OWL_PREDICATES.get(kind, {}) if kind else {}
    return of_kind.get(relation) or SKOS_PREDICATES.get(relation) or own_predicate(relation)


def shared_kind(correspondence: Correspondence) -> Kind | None:
    kind = correspondence.source.kind
    return kind if kind is correspondence.target.kind else None


def bridge_triples(correspondence: Correspondence) -> list[Triple]:
    """The axioms, the main one first. None for a record that does not hold, or that OWL cannot state."""
    if not correspondence.holds or correspondence.relation is Relation.OTHER:
        return []
    relation, kind = correspondence.relation, shared_kind(correspondence)
    if relation is Relation.HAS_INSTANCE or relation.inverse in PART_PROPERTIES:
        return bridge_triples(correspondence.reversed())
    source, target = NamedNode(correspondence.source.iri), NamedNode(correspondence.target.iri)
    if relation is Relation.INSTANCE_OF:
        fits = (correspondence.source.kind, correspondence.target.kind) == (Kind.INDIVIDUAL, Kind.CLASS)
        return [Triple(source, TYPE, target)] if fits else []
    if kind is None:
        # As annotations, SKOS mappings may join a concept to a term of any kind, and stay within OWL 2 DL.
        kinds = {correspondence.source.kind, correspondence.target.kind}
        maps = Kind.CONCEPT in kinds and None not in kinds and relation in SKOS_PREDICATES
        return [Triple(source, NamedNode(SKOS_PREDICATES[relation]), target)] if maps else []
    if relation in PART_PROPERTIES:
        return _part(source, NamedNode(PART_PROPERTIES[relation]), target, kind)
    if relation in (Relation.CLOSE, Relation.RELATED):
        predicate = SKOS_PREDICATES[relation]
    elif relation is Relation.DISJOINT and kind in (Kind.CONCEPT, Kind.INDIVIDUAL):
        predicate = OWL + "differentFrom"
    elif kind is Kind.CONCEPT:
        predicate = SKOS_PREDICATES.get(relation, SKOS + "relatedMatch")
    elif kind is Kind.INDIVIDUAL:
        predicate = OWL + "sameAs"  # one individual contains or overlaps another only by being it
    elif relation is Relation.OVERLAPPING:
        return _overlap(source, target, kind)
    elif relation is Relation.BROADER:
        return bridge_triples(correspondence.reversed())
    else:
        predicate = OWL_PREDICATES[kind][relation]
    return [Triple(source, NamedNode(predicate), target)]


def digest(*parts: object) -> str:
    """A name that is the same in every run. It starts with a letter, as XML asks of a node's name."""
    return "n" + sha256(" ".join(map(str, parts)).encode()).hexdigest()[:24]


def _part(part: NamedNode, part_of: NamedNode, whole: NamedNode, kind: Kind) -> list[Triple]:
    if kind.is_property:
        return []
    declaration = Triple(part_of, TYPE, NamedNode(OWL + "ObjectProperty"))
    if kind is not Kind.CLASS:
        return [Triple(part, part_of, whole), declaration]
    some_whole = BlankNode(digest(part, part_of, whole))
    axiom = Triple(part, NamedNode(RDFS + "subClassOf"), some_whole)
    return [axiom, *_existential(some_whole, part_of, whole), declaration]


def _existential(node: BlankNode, on_property: NamedNode, filler: NamedNode) -> list[Triple]:
    return [
        Triple(node, TYPE, NamedNode(OWL + "Restriction")),
        Triple(node, NamedNode(OWL + "onProperty"), on_property),
        Triple(node, NamedNode(OWL + "someValuesFrom"), filler),
    ]


def _overlap(source: NamedNode, target: NamedNode, kind: Kind) -> list[Triple]:
    """Something that belongs to both, so that a reasoner finds out if nothing can."""
    name = digest(*sorted((source.value, target.value)))
    witness, individual = NamedNode(WITNESS + name), NamedNode(OWL + "NamedIndividual")
    declaration = Triple(witness, TYPE, individual)
    if kind is Kind.CLASS:
        return [Triple(witness, TYPE, source), Triple(witness, TYPE, target), declaration]
    if kind is Kind.OBJECT_PROPERTY:
        value = NamedNode(f"{WITNESS}{name}-value")
        links = [Triple(witness, source, value), Triple(witness, target, value)]
        return [*links, declaration, Triple(value, TYPE, individual)]
    # Any literal that we chose could lie outside the ranges, so the reasoner chooses it.
    both, some_value = NamedNode(f"{WITNESS}{name}-property"), BlankNode(name)
    return [
        *(Triple(both, NamedNode(RDFS + "subPropertyOf"), parent) for parent in (source, target)),
        Triple(both, TYPE, NamedNode(OWL + "DatatypeProperty")),
        Triple(witness, TYPE, some_value),
        *_existential(some_value, both, NamedNode(RDFS + "Literal")),
        declaration,
    ]
