"""Axioms in OWL's functional syntax, with numbers for names.

So the reasoner meets no import, annotation or odd IRI of the user's, and a punned IRI is several entities.
"""

from collections.abc import Iterable, Sequence

from storematch.model.vocabulary import XSD
from storematch.owl.datatypes import is_supported
from storematch.owl.terms import BUILT_IN_ROLES, CHARACTERISTICS, NOTHING, THING, Term, in_use, term

NUMBERED = "urn:x:"

_SETS = {"and": "IntersectionOf", "or": "UnionOf", "not": "ComplementOf"}
_RESTRICTIONS = {
    "some": "SomeValuesFrom",
    "only": "AllValuesFrom",
    "min": "MinCardinality",
    "max": "MaxCardinality",
}
_OF_CLASSES = {"subclass": "SubClassOf", "equivalent": "EquivalentClasses", "disjoint": "DisjointClasses"}
_OF_NAMES = {
    "subproperty": "Sub{}PropertyOf",
    "equivalent-properties": "Equivalent{}Properties",
    "disjoint-properties": "Disjoint{}Properties",
    "inverses": "Inverse{}Properties",
    "same": "SameIndividual",
    "different": "DifferentIndividuals",
} | {op: name + "{}Property" for op, name in CHARACTERISTICS.items()}


class Writer:
    def __init__(self) -> None:
        self._numbers: dict[Term, int] = {}

    def entities(self) -> list[Term]:
        """By number."""
        return list(self._numbers)

    def document(self, axioms: Iterable[Term]) -> str:
        return "Ontology(<urn:x:ontology>\n" + "".join(f"{self._axiom(a)}\n" for a in axioms) + ")\n"

    def name(self, entity: Term) -> str:
        if entity.op == "inverse":
            return f"ObjectInverseOf({self.name(entity.parts[0])})"
        if entity.op == "literal":
            [tag], text = entity.parts, entity.name.replace("\\", "\\\\").replace('"', '\\"')
            return f'"{text}"@{tag.name}' if tag.op == "language" else f'"{text}"^^{self.name(tag)}'
        known = entity.op == "datatype" and is_supported(entity.name)
        if known or entity in (THING, NOTHING) or entity.name in BUILT_IN_ROLES:
            return f"<{entity.name}>"
        namespace = XSD + "x" if entity.op == "datatype" else NUMBERED
        return f"<{namespace}{self._numbers.setdefault(entity, len(self._numbers))}>"

    def _names(self, entities: Sequence[Term]) -> str:
        return " ".join(map(self.name, entities))

    def _set(self, expression: Term, kind: str = "Object") -> str:
        op, parts = expression.op, expression.parts
        if op in ("class", "datatype"):
            return self.name(expression)
        if op in ("individual", "literal"):
            return f"{kind}OneOf({self.name(expression)})"
        if op == "or" and all(part.op in ("individual", "literal") for part in parts):
            return f"{kind}OneOf({self._names(parts)})"
        if op in _SETS:
            return f"{kind}{_SETS[op]}({' '.join(self._set(part, kind) for part in parts)})"
        if op == "self":
            return f"ObjectHasSelf({self.name(parts[0])})"
        if op == "restricted":
            facets = " ".join(f"<{facet.name}> {self.name(facet.parts[0])}" for facet in parts[1:])
            return f"DatatypeRestriction({self.name(parts[0])} {facets})"
        role, filler = parts
        kind = _kind(role)
        return f"{kind}{_RESTRICTIONS[op]}({expression.name} {self.name(role)} {self._set(filler, kind)})"

    def _axiom(self, axiom: Term) -> str:
        op, parts = axiom.op, axiom.parts
        first, last = parts[0], parts[-1]
        if first == last and op in ("disjoint", "different", "disjoint-properties"):
            # The parser takes the members as a set, and refuses a set of one.
            return self._axiom(term("subclass", in_use(first) if op.endswith("ties") else first, NOTHING))
        if op in _OF_CLASSES:
            return f"{_OF_CLASSES[op]}({' '.join(map(self._set, parts))})"
        if op in _OF_NAMES:
            return f"{_OF_NAMES[op].format(_kind(first))}({self._names(parts)})"
        if op in ("domain", "range"):
            end = self._set(last, _kind(first) if op == "range" else "Object")
            return f"{_kind(first)}Property{op.title()}({self.name(first)} {end})"
        if op == "chain":
            return f"SubObjectPropertyOf(ObjectPropertyChain({self._names(parts[:-1])}) {self.name(last)})"
        if op == "type":
            return f"ClassAssertion({self._set(last)} {self.name(first)})"
        if op == "key":
            objects, data = ([r for r in parts[1:] if _kind(r) == kind] for kind in ("Object", "Data"))
            return f"HasKey({self._set(first)} ({self._names(objects)}) ({self._names(data)}))"
        negative = "Negative" * (op == "no-fact")
        return f"{negative}{_kind(parts[1])}PropertyAssertion({self._names((parts[1], first, last))})"


def _kind(role: Term) -> str:
    return "Data" if role.op == "data" else "Object"
