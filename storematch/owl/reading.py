"""From RDF statements to OWL axioms. What cannot be read is counted, never dropped in silence."""

from collections import Counter
from collections.abc import Iterable, Mapping

from storematch.model import Kind
from storematch.model.vocabulary import OWL, RDF, RDFS, XSD
from storematch.owl.expressions import Expressions, Unreadable
from storematch.owl.terms import CHARACTERISTICS, TOP_ROLES, Term, joined, term

Statement = tuple[str, ...]  # subject, predicate, object, datatype

TYPE, SUBCLASS, EQUIVALENT = RDF + "type", RDFS + "subClassOf", OWL + "equivalentClass"
_RULE = "http://www.w3.org/2003/11/swrl#"
_OF_CLASSES = {SUBCLASS: "subclass", EQUIVALENT: "equivalent", OWL + "disjointWith": "disjoint"}
_OF_INDIVIDUALS = {OWL + "sameAs": "same", OWL + "differentFrom": "different"}
_OF_PROPERTIES = {
    RDFS + "subPropertyOf": "subproperty",
    OWL + "equivalentProperty": "equivalent-properties",
    OWL + "propertyDisjointWith": "disjoint-properties",
    OWL + "inverseOf": "inverses",
}
_ENDS = {RDFS + "domain": "domain", RDFS + "range": "range"}
_WITH_LISTS = (OWL + "disjointUnionOf", OWL + "propertyChainAxiom", OWL + "hasKey")
_AXIOMS = frozenset((TYPE, *_OF_CLASSES, *_OF_INDIVIDUALS, *_OF_PROPERTIES, *_ENDS, *_WITH_LISTS))
_CHARACTERISTICS = {f"{OWL}{name}Property": op for op, name in CHARACTERISTICS.items()}
_CONSTRUCTORS = ("intersectionOf", "unionOf", "complementOf", "oneOf", "onProperty")
_DEFINES = "defines"  # stands for the predicate where a named class has a constructor of its own


class Reader:
    def __init__(self, rows: Iterable[Statement], kinds: Mapping[str, Kind], scope: str = "") -> None:
        """`scope` keeps the blank individuals of two readers apart."""
        self.statements: list[Statement] = []  # those that `read` takes
        self.skipped: Counter[str] = Counter()
        self._parts = Expressions(kinds, scope)
        nodes, names = self._parts.nodes, dict[str, str]()
        for row in rows:
            subject, predicate, value, datatype = row
            if predicate in _AXIOMS and not (predicate == OWL + "inverseOf" and subject.startswith("_:")):
                self.statements.append(row)
            elif name := names.get(predicate) or names.setdefault(predicate, _structural(predicate)):
                about = nodes.setdefault(subject, {})
                if about.setdefault(name, (value, datatype)) != (value, datatype):
                    self.skipped["an expression has two values where one belongs"] += 1
                    about[name] = min(about[name], (value, datatype))
            else:
                self.statements.append(row)
        self._annotations = self._declared(OWL + "AnnotationProperty") - set(kinds)
        self._datatypes = self._declared(RDFS + "Datatype") | self._declared(OWL + "DataRange")
        if self._datatypes:
            definitions = sorted(row for row in self.statements if row[1] == EQUIVALENT)
            self._parts.definitions = {row[0]: row[2] for row in definitions if row[0] in self._datatypes}
        self.statements += [
            (node, _DEFINES, "", "")
            for node, about in nodes.items()
            if not node.startswith("_:") and any(key in about for key in _CONSTRUCTORS)
        ]

    def read(self, statement: Statement) -> list[Term]:
        self._parts.allowance = 4 * len(self._parts.nodes) + 1000
        try:
            return self._axioms(*statement)
        except Unreadable as error:
            self.skipped[str(error)] += 1
            return []

    def _declared(self, kind: str) -> set[str]:
        return {row[0] for row in self.statements if row[2] == kind and row[1] == TYPE}

    def _axioms(self, subject: str, predicate: str, value: str, datatype: str) -> list[Term]:
        parts = self._parts
        if subject in self._datatypes:
            return []
        if op := _OF_CLASSES.get(predicate):
            return _binary(op, parts.expression(subject), parts.expression(value))
        if predicate == TYPE:
            return self._typed(subject, value)
        if op := _OF_INDIVIDUALS.get(predicate):
            return _binary(op, parts.individual(subject), parts.individual(value))
        if predicate == _DEFINES:
            return _binary("equivalent", parts.named_class(subject), parts.construct(subject))
        if op := _OF_PROPERTIES.get(predicate):
            if self._is_annotation(subject) or self._is_annotation(value) or value in TOP_ROLES:
                return []
            return _binary(op, *self._roles([subject, value], objects_only=op == "inverses"))
        if op := _ENDS.get(predicate):
            if self._is_annotation(subject):
                return []
            role = parts.role(subject, op == "range" and parts.looks_like_data(value))
            return [term(op, role, parts.expression(value, op == "range" and role.op == "data"))]
        if predicate in _WITH_LISTS:
            return self._listed(subject, predicate.removeprefix(OWL), self._nodes(value))
        role = parts.role(predicate, bool(datatype))
        return [
            term("fact", parts.individual(subject), role, parts.value((value, datatype), role.op == "data"))
        ]

    def _is_annotation(self, node: str) -> bool:
        return node in self._annotations or node.startswith(RDFS)

    def _nodes(self, listed: str) -> list[str]:
        return [node for node, _ in self._parts.items(listed)]

    def _roles(self, nodes: list[str], objects_only: bool = False) -> list[Term]:
        data = any(self._parts.role(node).op == "data" for node in nodes)
        roles = [self._parts.role(node, data) for node in nodes]
        if data and (objects_only or any(role.op != "data" for role in roles)):
            raise Unreadable("a data property stands where an object property belongs")
        return roles

    def _listed(self, subject: str, predicate: str, nodes: list[str]) -> list[Term]:
        parts = self._parts
        if not nodes:
            raise Unreadable("a list is empty")
        if predicate == "hasKey":
            return [term("key", parts.expression(subject), *sorted(map(parts.role, nodes)))]
        if predicate == "propertyChainAxiom":
            op = "chain" if len(nodes) > 1 else "subproperty"
            return [term(op, *self._roles([*nodes, subject], objects_only=True))]
        members = [parts.expression(node) for node in nodes]
        covered = _binary("equivalent", parts.expression(subject), joined("or", members))
        return covered + _group("disjoint", members)

    def _typed(self, subject: str, kind: str) -> list[Term]:
        parts = self._parts
        if op := _CHARACTERISTICS.get(kind):
            return [term(op, *self._roles([subject], objects_only=op != "functional"))]
        if kind.startswith(_RULE):
            if kind == _RULE + "Imp":
                raise Unreadable("it is a SWRL rule")
            return []
        if not kind.startswith((OWL, RDF, RDFS)) or kind == OWL + "Nothing":
            return [term("type", parts.individual(subject), parts.expression(kind))]
        about = parts.nodes.get(subject, {})
        if kind == OWL + "NegativePropertyAssertion":
            value = about.get("targetIndividual") or about.get("targetValue")
            if not (value and "sourceIndividual" in about and "assertionProperty" in about):
                raise Unreadable("a negative assertion is incomplete")
            role = parts.role(about["assertionProperty"][0], bool(value[1]))
            source = parts.individual(about["sourceIndividual"][0])
            return [term("no-fact", source, role, parts.value(value, role.op == "data"))]
        if not kind.startswith(OWL + "AllDi"):
            return []
        members = self._nodes((about.get("members") or about.get("distinctMembers") or ("", ""))[0])
        if kind == OWL + "AllDifferent":
            return _group("different", map(parts.individual, members))
        if kind == OWL + "AllDisjointProperties":
            return _group("disjoint-properties", self._roles(members))
        return _group("disjoint", map(parts.expression, members))


def _structural(predicate: str) -> str:
    """The local name of a predicate that builds expressions; "" for one that states a fact."""
    return predicate.rpartition("#")[2] if predicate.startswith((OWL, RDF, XSD)) else ""


def _binary(op: str, first: Term, second: Term) -> list[Term]:
    if op in ("disjoint", "different", "disjoint-properties", "inverses"):
        return [Term(op, (first, second) if first < second else (second, first))]
    return [] if first == second else [Term(op, (first, second))]


def _group(op: str, members: Iterable[Term]) -> list[Term]:
    distinct = tuple(sorted(set(members)))
    return [Term(op, distinct)] if len(distinct) > 1 else []
