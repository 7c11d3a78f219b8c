"""The axioms of an ontology that ELH can state, and a count of the others."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from storematch.features.entities import entities
from storematch.features.logic import logical_statements, property_kinds
from storematch.features.ontology import Ontology
from storematch.measures.elh import TOP, Concept, Some
from storematch.model import Kind
from storematch.owl.expressions import MAX_NESTING
from storematch.owl.reading import Reader
from storematch.owl.terms import ASSERTIONS, THING, Term

DEEPEST = MAX_NESTING  # restrictions within restrictions, as written or expanded; the measures recurse


@dataclass
class ElhAxioms:
    inclusions: set[tuple[int, Concept]] = field(default_factory=set)
    definitions: set[tuple[int, Concept]] = field(default_factory=set)
    role_inclusions: set[tuple[int, int]] = field(default_factory=set)
    others: int = 0


def elh_axioms(ontology: Ontology) -> ElhAxioms:
    """A class axiom counts if one side, the left one of an inclusion, is a name."""
    known, rows = entities(ontology), logical_statements(ontology)
    # ELH has no cardinalities. The reader would turn a minimum of 1 into an existential restriction.
    statements = rows.rows("subject", "predicate", "object", "datatype")
    reader = Reader((s for s in statements if not s[1].endswith("ardinality")), property_kinds(ontology))
    axioms = {axiom for statement in reader.statements for axiom in reader.read(statement)}
    numbers = {
        Term(op, (), known.iris[number]): number
        for op, kind in (("class", Kind.CLASS), ("object", Kind.OBJECT_PROPERTY))
        for number in known.of_kind(kind).nonzero()[0].tolist()
    }
    found = ElhAxioms(others=reader.skipped.total())
    found.others += sum(not (a.op in ASSERTIONS or _add(found, a, numbers)) for a in axioms)
    return found


def _add(found: ElhAxioms, axiom: Term, numbers: Mapping[Term, int]) -> bool:
    if axiom.op in ("subclass", "equivalent"):
        name, expression = axiom.parts
        if axiom.op == "equivalent" and name not in numbers:
            name, expression = expression, name
        if name in numbers and (concept := _concept(expression, numbers)) is not None:
            (found.inclusions if axiom.op == "subclass" else found.definitions).add((numbers[name], concept))
            return True
    elif axiom.op in ("subproperty", "equivalent-properties") and all(p in numbers for p in axiom.parts):
        pair = numbers[axiom.parts[0]], numbers[axiom.parts[1]]
        found.role_inclusions |= {pair} if axiom.op == "subproperty" else {pair, pair[::-1]}
        return True
    return False


def _concept(expression: Term, numbers: Mapping[Term, int]) -> Concept | None:
    """None if the expression is not in ELH."""
    if expression.op == "and":
        conjuncts = [_concept(part, numbers) for part in expression.parts]
        return None if None in conjuncts else TOP.union(*filter(None, conjuncts))
    if expression.op == "some" and expression.parts[0] in numbers:
        filler = _concept(expression.parts[1], numbers)
        return None if filler is None else frozenset({Some(numbers[expression.parts[0]], filler)})
    if expression in numbers:
        return frozenset({numbers[expression]})
    return TOP if expression == THING else None
