"""The axioms of an ontology that ELH can state, and a count of the others."""

from collections import defaultdict
from dataclasses import dataclass, field

from storematch.features.entities import entities
from storematch.features.ontology import Ontology
from storematch.measures.elh import TOP, Concept, Some
from storematch.model import Kind
from storematch.model.entity import local_name
from storematch.model.vocabulary import OWL, RDF

DEEPEST = 60  # restrictions within restrictions, as written or as expanded; the measures recurse on them

_PARTS_OF_EXPRESSIONS = {"intersectionOf", "onProperty", "someValuesFrom", "first", "rest"}
_OTHER_CONSTRUCTORS = {
    "unionOf",
    "complementOf",
    "oneOf",
    "inverseOf",
}  # axioms only if their subject is named


@dataclass
class ElhAxioms:
    inclusions: set[tuple[int, Concept]] = field(default_factory=set)
    definitions: set[tuple[int, Concept]] = field(default_factory=set)
    role_inclusions: set[tuple[int, int]] = field(default_factory=set)
    others: int = 0


def elh_axioms(ontology: Ontology) -> ElhAxioms:
    """A class axiom counts if one side, the left one of an inclusion, is a name."""
    rows = set(ontology.table("class-axioms").rows("subject", "predicate", "object"))
    words = {predicate: local_name(predicate) for predicate in {row[1] for row in rows}}
    statements = [(subject, words[predicate], value) for subject, predicate, value in rows]
    reader, axioms = _Reader(ontology, statements), ElhAxioms()
    for subject, predicate, value in statements:
        named = not subject.startswith("_:")
        if predicate in ("subClassOf", "equivalentClass"):
            if predicate == "equivalentClass" and subject not in reader.classes:
                subject, value = value, subject
            stated = axioms.inclusions if predicate == "subClassOf" else axioms.definitions
            axioms.others += not _add(stated, reader.classes.get(subject), reader.concept(value))
        elif predicate == "intersectionOf" and named:
            axioms.others += not _add(
                axioms.definitions, reader.classes.get(subject), reader.conjunction(value)
            )
        elif predicate in ("subPropertyOf", "equivalentProperty") and {subject, value} <= reader.roles.keys():
            pair = reader.roles[subject], reader.roles[value]
            axioms.role_inclusions |= {pair, pair[::-1]} if predicate == "equivalentProperty" else {pair}
        elif predicate not in _PARTS_OF_EXPRESSIONS and (named or predicate not in _OTHER_CONSTRUCTORS):
            axioms.others += 1
    return axioms


def _add(axioms: set[tuple[int, Concept]], name: int | None, concept: Concept | None) -> bool:
    if name is None or concept is None:
        return False
    axioms.add((name, concept))
    return True


class _Reader:
    """From the nodes of an expression to a concept, or to None if it is not in ELH."""

    def __init__(self, ontology: Ontology, statements: list[tuple[str, str, str]]) -> None:
        known = entities(ontology)
        self.classes, self.roles = (
            {known.iris[number]: number for number in known.of_kind(kind).nonzero()[0].tolist()}
            for kind in (Kind.CLASS, Kind.OBJECT_PROPERTY)
        )
        self._parts: dict[str, dict[str, str]] = defaultdict(dict)
        self._read: dict[str, Concept | None] = {OWL + "Thing": TOP}
        for subject, predicate, value in statements:
            if predicate in _PARTS_OF_EXPRESSIONS:
                self._parts[subject][predicate] = value

    def concept(self, node: str, depth: int = 0) -> Concept | None:
        if node in self.classes:
            return frozenset({self.classes[node]})
        if node not in self._read and depth <= DEEPEST:
            self._read[node] = None  # should it contain itself
            self._read[node] = self._expression(self._parts[node], depth + 1)
        return self._read.get(node)

    def conjunction(self, node: str, depth: int = 0) -> Concept | None:
        conjuncts: dict[str, Concept] = {}
        while node != RDF + "nil":
            conjunct = self.concept(self._parts[node].get("first", ""), depth)
            if conjunct is None or node in conjuncts:
                return None
            conjuncts[node], node = conjunct, self._parts[node].get("rest", "")
        return TOP.union(*conjuncts.values())

    def _expression(self, parts: dict[str, str], depth: int) -> Concept | None:
        if "intersectionOf" in parts:
            return self.conjunction(parts["intersectionOf"], depth)
        if parts.get("onProperty") not in self.roles or "someValuesFrom" not in parts:
            return None
        filler = self.concept(parts["someValuesFrom"], depth)
        return None if filler is None else frozenset({Some(self.roles[parts["onProperty"]], filler)})
