"""Rules that bring two ways of saying one thing to the same statements (section 4.2)."""

from collections import defaultdict
from collections.abc import Collection, Iterable

from storematch.features.statements import (
    FIRST,
    MEMBER,
    NIL,
    REST,
    Statement,
    is_blank,
    is_literal,
    objects_by_subject,
)
from storematch.model.vocabulary import BUILT_IN, OWL, RDF, RDFS, SKOS


def _terms(namespace: str, names: str) -> frozenset[str]:
    return frozenset(namespace + name for name in names.split())


TYPE = RDF + "type"
SUBCLASS, DOMAIN, RANGE = (RDFS + name for name in ("subClassOf", "domain", "range"))

SAME = _terms(OWL, "equivalentClass equivalentProperty sameAs")
CLASS_BUILDERS = _terms(OWL, "onProperty unionOf intersectionOf complementOf oneOf onDatatype")
SYMMETRIC = _terms(OWL, "inverseOf disjointWith propertyDisjointWith differentFrom") | {SKOS + "related"}

_STRUCTURAL = (
    SAME
    | CLASS_BUILDERS
    | SYMMETRIC
    | {TYPE, FIRST, REST, SUBCLASS, DOMAIN, RANGE, MEMBER, RDFS + "subPropertyOf"}
    | _terms(OWL, "someValuesFrom allValuesFrom hasValue hasSelf onClass onDataRange")
    | _terms(OWL, "cardinality minCardinality maxCardinality")
    | _terms(OWL, "qualifiedCardinality minQualifiedCardinality maxQualifiedCardinality")
    | _terms(OWL, "disjointUnionOf members distinctMembers propertyChainAxiom hasKey")
    | _terms(SKOS, "broader narrower")
)
# The built-in types that say more than an entity's category does.
_CHARACTERISTICS = frozenset(
    f"{OWL}{name}Property"
    for name in (
        *("Functional", "InverseFunctional", "Transitive"),
        *("Symmetric", "Asymmetric", "Reflexive", "Irreflexive"),
    )
)
_TOPS = frozenset({OWL + "Thing", RDFS + "Resource", OWL + "topObjectProperty", OWL + "topDataProperty"})


def discard(
    statements: Iterable[Statement],
    entities: Collection[str],
    individuals: Collection[str],
    properties: Collection[str],
) -> set[Statement]:
    """Keeps axioms, and data about individuals. Out go the header, declarations and every annotation."""
    listed = list(statements)
    # An anonymous node of a built-in type is an axiom or a class expression: data on it annotates it.
    machinery = {s for s, p, o in listed if p == TYPE and o.startswith((OWL, SKOS)) and o not in _TOPS}

    def telling(subject: str, predicate: str, value: str) -> bool:
        anonymous = is_blank(subject)
        if predicate not in _STRUCTURAL:
            described = subject in individuals or (anonymous and subject not in machinery)
            return described and predicate in properties
        if predicate == TYPE and not (value in entities or is_blank(value) or value in _CHARACTERISTICS):
            return False
        if predicate in (SUBCLASS, RDFS + "subPropertyOf", DOMAIN, RANGE) and value in _TOPS:
            return False
        return anonymous or subject in entities or (predicate in (FIRST, REST) and subject != NIL)

    return {statement for statement in listed if telling(*statement)}


def infer(statements: set[Statement]) -> set[Statement]:
    """Adds what one author would state and another leave to a reasoner."""
    stated = {
        (o, SKOS + "broader", s) if p == SKOS + "narrower" else (s, p, o)
        for s, p, o in statements
        if not (p == SKOS + "narrower" and is_literal(o))
    }
    stated |= {(o, p, s) for s, p, o in stated if p in SYMMETRIC and not is_literal(o)}
    members = objects_by_subject(stated, MEMBER)
    stated |= {
        (s, SUBCLASS, part)
        for s, p, o in stated
        if p == OWL + "intersectionOf" and not is_blank(s)
        for part in members.get(o, ())
    }
    ends = {end: objects_by_subject(stated, end) for end in (DOMAIN, RANGE)}
    inverses = [(s, o) for s, p, o in stated if p == OWL + "inverseOf"]
    inverses += [(s, s) for s, p, o in stated if p == TYPE and o == OWL + "SymmetricProperty"]
    for end, other_end in ((DOMAIN, RANGE), (RANGE, DOMAIN)):
        stated |= {
            (prop, end, value)
            for prop, inverse in inverses
            if prop not in ends[end]
            for value in ends[other_end].get(inverse, ())
        }
    return stated


def merge(statements: set[Statement]) -> tuple[set[Statement], dict[str, str]]:
    """Terms stated to be the same become one. Also returns the term that stands for each of the others."""
    same: dict[str, set[str]] = defaultdict(set)
    for subject, predicate, value in statements:
        if predicate in SAME and not is_literal(value):
            same[subject].add(value)
            same[value].add(subject)
    standing: dict[str, str] = {}
    for term in sorted(same, key=lambda term: (not term.startswith(BUILT_IN), is_blank(term), term)):
        waiting = [term]
        while waiting:
            if (member := waiting.pop()) not in standing:
                standing[member] = term
                waiting += same[member]
    merged = {
        (standing.get(s, s), standing.get(p, p), standing.get(o, o))
        for s, p, o in statements
        if p not in SAME
    }
    return {(s, p, o) for s, p, o in merged if not (s == o and p == SUBCLASS)}, standing
