"""Class expressions, data ranges and lists, read from their RDF statements."""

from collections.abc import Iterator, Mapping

from storematch.model import Kind
from storematch.model.vocabulary import RDF, RDFS, XSD
from storematch.owl.datatypes import is_datatype, is_supported, value_of
from storematch.owl.terms import (
    ANY_VALUE,
    NOTHING,
    THING,
    Term,
    anything_for,
    inverse,
    joined,
    term,
)

Object = tuple[str, str]  # an IRI, a blank node or a text; and a literal's datatype or @language, else ""

MAX_NESTING = 60

_CARDINALITIES = {
    "cardinality": ("min", "max"),
    "minCardinality": ("min",),
    "maxCardinality": ("max",),
    "qualifiedCardinality": ("min", "max"),
    "minQualifiedCardinality": ("min",),
    "maxQualifiedCardinality": ("max",),
}


class Unreadable(Exception):
    """Statements that are no OWL 2 DL. The message says why."""


class Expressions:
    def __init__(self, kinds: Mapping[str, Kind], scope: str) -> None:
        self.kinds, self.scope = kinds, scope
        self.nodes: dict[str, dict[str, Object]] = {}  # by subject, then by the predicate's local name
        self.definitions: dict[str, str] = {}  # of datatypes
        self.allowance = 0  # nodes that one axiom may still visit: shared nodes can unfold exponentially
        objects = (iri for iri, kind in kinds.items() if kind is Kind.OBJECT_PROPERTY)
        self._object_roles = {iri: Term("object", (), iri) for iri in objects}
        self._individuals: dict[str, Term] = {}
        self._literals: dict[Object, Term] = {}
        self._classes = {RDFS + "Resource": THING}

    def named_class(self, iri: str) -> Term:
        found = self._classes.get(iri)
        if found is None:
            if is_datatype(iri):
                raise Unreadable("a datatype stands where a class belongs")
            found = self._classes[iri] = Term("class", (), iri)
        return found

    def individual(self, node: str) -> Term:
        found = self._individuals.get(node)
        if found is None:
            name = node + self.scope if node.startswith("_:") else node
            found = self._individuals[node] = Term("individual", (), name)
        return found

    def role(self, node: str, data: bool = False) -> Term:
        """`data` decides for a property that the ontology does not declare."""
        if known := self._object_roles.get(node):
            return known
        if node.startswith("_:"):
            of = self.nodes.get(node, {}).get("inverseOf", ("_:", ""))[0]
            if of.startswith("_:") or self.kinds.get(of) is Kind.DATA_PROPERTY:
                raise Unreadable("a property has no name")
            return inverse(self.role(of))
        if node in self.kinds:
            data = self.kinds[node] is Kind.DATA_PROPERTY
        return Term("data" if data else "object", (), node)

    def value(self, value: Object, data: bool) -> Term:
        text, tag = value
        if bool(tag) != data:
            raise Unreadable("a literal and an individual are mixed up")
        if not data:
            return self.individual(text)
        if value in self._literals:
            return self._literals[value]
        literal = Term("literal", (Term("language", (), tag[1:]) if tag[0] == "@" else _datatype(tag),), text)
        try:
            value_of(literal)
        except ValueError:
            raise Unreadable("a literal does not fit its datatype") from None
        self._literals[value] = literal
        return literal

    def items(self, node: str) -> Iterator[Object]:
        while node != RDF + "nil":
            cell = self._visit(node)
            if "first" not in cell or "rest" not in cell:
                raise Unreadable("a list is broken")
            yield cell["first"]
            node = cell["rest"][0]

    def looks_like_data(self, node: str) -> bool:
        return is_datatype(node) or "onDatatype" in self.nodes.get(node, ())

    def expression(self, node: str, data: bool = False, depth: int = 0) -> Term:
        if not data and (known := self._classes.get(node)):
            return known
        if node.startswith("_:") or (data and node in self.nodes):
            return self.construct(node, data, depth)
        if not data:
            return self.named_class(node)
        if node in self.definitions and depth < MAX_NESTING:
            return self.expression(self.definitions[node], data, depth + 1)
        return ANY_VALUE if node in (RDFS + "Resource", THING.name) else _datatype(node)

    def construct(self, node: str, data: bool = False, depth: int = 0) -> Term:
        """What the node's own statements describe. OWL 1 lets a named class have them too."""
        if depth > MAX_NESTING:
            raise Unreadable("an expression contains itself or is nested too deeply")
        about, depth = self._visit(node), depth + 1
        if len(about) == 2 and "someValuesFrom" in about and not data:  # most expressions, so spared the rest
            role = self._object_roles.get(about.get("onProperty", ("", ""))[0])
            if role:
                return Term("some", (role, self.expression(about["someValuesFrom"][0], False, depth)))
        found = self._restrictions(about, depth) if "onProperty" in about and not data else []
        for key, (value, _) in about.items():
            if key in ("intersectionOf", "unionOf"):
                parts = [self.expression(item, data, depth) for item, _ in self.items(value)]
                found.append(_set("and" if key == "intersectionOf" else "or", parts, data))
            elif key == "oneOf":
                found.append(_set("or", [self.value(item, data) for item in self.items(value)], data))
            elif key in ("complementOf", "datatypeComplementOf"):
                found.append(term("not", self.expression(value, data, depth)))
            elif key == "onDatatype" and data:
                found.append(self._restricted(value, about.get("withRestrictions", (RDF + "nil", ""))[0]))
        if not found:
            raise Unreadable("an expression is incomplete")
        return found[0] if len(found) == 1 else joined("and", found)

    def _visit(self, node: str) -> dict[str, Object]:
        self.allowance -= 1
        if self.allowance < 0:
            raise Unreadable("an expression contains itself or is nested too deeply")
        return self.nodes.get(node, {})

    def _restrictions(self, about: dict[str, Object], depth: int) -> list[Term]:
        name = about["onProperty"][0]
        data = name not in self.kinds and (
            "onDataRange" in about or any(tag or self.looks_like_data(node) for node, tag in about.values())
        )
        role = self.role(name, data)
        data, found = role.op == "data", []
        for key, value in about.items():
            if key in ("someValuesFrom", "allValuesFrom"):
                filler = self.expression(value[0], data, depth)
                found.append(Term("some" if key == "someValuesFrom" else "only", (role, filler)))
            elif key == "hasValue":
                found.append(term("some", role, self.value(value, data)))
            elif key == "hasSelf" and not data:
                found.append(term("self", role))
            elif key in _CARDINALITIES:
                on = about.get("onClass") or about.get("onDataRange")
                filler = self.expression(on[0], data, depth) if on else anything_for(role)
                found += [_counted(op, value[0], role, filler) for op in _CARDINALITIES[key]]
        return found

    def _restricted(self, base: str, facets: str) -> Term:
        nodes = [self._visit(node) for node, _ in self.items(facets)]
        if not all(nodes):
            raise Unreadable("a facet is none of XML Schema")
        stated = [item for node in nodes for item in node.items()]
        if not is_supported(base):
            raise Unreadable("a datatype outside OWL 2 is restricted")
        parts = sorted(Term("facet", (self.value(value, True),), _facet(key)) for key, value in stated)
        return term("restricted", _datatype(base), *parts) if parts else _datatype(base)


def _datatype(iri: str) -> Term:
    return Term("datatype", (), iri)


def _facet(name: str) -> str:
    return (RDF if name == "langRange" else XSD) + name


def _set(op: str, parts: list[Term], data: bool) -> Term:
    if parts:
        return joined(op, parts)
    if data:
        return ANY_VALUE if op == "and" else term("not", ANY_VALUE)
    return THING if op == "and" else NOTHING


def _counted(op: str, text: str, role: Term, filler: Term) -> Term:
    digits = text.strip().removeprefix("+")
    if not (digits.isascii() and digits.isdigit() and len(digits) < 10):
        raise Unreadable("a cardinality is no number")
    number = int(digits)
    if op == "min" and number < 2:
        return term("some", role, filler) if number else THING
    return Term(op, (role, filler), str(number))
