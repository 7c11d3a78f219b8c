"""Axioms compiled to rules over numbered concepts and roles. A role's inverse is its number ^ 1.

Axioms are absorbed: each becomes a rule that fires when some concept appears, so that a node pays only for
what it is. Each rule names its axiom, for proofs, and the axiom's owner, so that it can be switched off.
"""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence
from enum import IntEnum
from itertools import combinations
from typing import NamedTuple

from storematch.reasoning.owl.datatypes import value_of
from storematch.reasoning.owl.normal import class_inclusions, role_inclusions
from storematch.reasoning.owl.terms import (
    ANY_VALUE,
    ASSERTIONS,
    BUILT_IN_ROLES,
    NOTHING,
    THING,
    Term,
    in_use,
    subterms,
    term,
)

Origin = tuple[int, int]  # an axiom's number and its owner
Rule = tuple[int, int, int]  # what follows, and its origin

LOGIC: Origin = (-1, -1)  # true without any axiom
TOP, BOTTOM, VALUE = 0, 1, 2  # VALUE is to literals what TOP is to individuals
MAX_SUCCESSORS = 12  # a larger minimum cardinality is read as this one


class Op(IntEnum):
    """In the order in which a union's members are tried: those that ask for least come first."""

    NOT = 0
    ONLY = 1
    AT_MOST = 2
    ATOM = 3
    ONE = 4
    SELF = 5
    OR = 6
    AT_LEAST = 7
    NONE = 8


class Shape(NamedTuple):
    op: Op
    role: int = 0
    filler: int = 0
    number: int = 0
    options: tuple[int, ...] = ()


_DUALS = {"and": "or", "or": "and", "some": "only", "only": "some"}


class Rules:
    def __init__(self, axioms: Sequence[Term], owners: Sequence[int]) -> None:
        self.axioms, self.owners = axioms, owners
        self.implies: list[list[Rule]] = [[], [], []]
        self.shapes: dict[int, Shape] = {BOTTOM: Shape(Op.NONE)}  # of all concepts but plain names
        self.joins: dict[int, list[tuple[int, int]]] = defaultdict(list)  # with this other, that follows
        self.groups: dict[int, list[tuple[int, int, int, int]]] = defaultdict(list)  # group, seat, origin
        self.above: dict[int, list[Rule]] = defaultdict(list)  # by role
        self.excludes: dict[int, list[Rule]] = defaultdict(list)  # by role
        self.chains: dict[int, list[tuple[tuple[int, ...], Origin]]] = defaultdict(list)  # by implied role
        self.has: list[int] = []  # by role, the concept of what has it
        self.loops: dict[int, int] = {}  # by role, the concept of what has it to itself
        self.data_roles: set[int] = set()
        self.names: dict[Term, int] = {}  # classes and individuals
        self.data: dict[Term, int] = {}  # datatypes and literals
        self.roles: dict[Term, int] = {}
        self.undecided: set[str] = set()
        self.has_nominals = False  # individuals occur in class expressions
        self._numbers: dict[Hashable, int] = {}
        self._group_count = 0
        for number, (axiom, owner) in enumerate(zip(axioms, owners, strict=True)):
            self._compile(axiom, (number, owner))

    def _compile(self, axiom: Term, origin: Origin) -> None:
        op, parts = axiom.op, axiom.parts
        if op in ("subclass", "equivalent") and parts[0].op == parts[1].op == "class":  # most axioms
            first, second = self.name(parts[0]), self.name(parts[1])
            self.implies[first].append((second, *origin))
            if op == "equivalent":
                self.implies[second].append((first, *origin))
            return
        for narrower, broader in class_inclusions(axiom):
            self._include(narrower, self.concept(broader), origin)
        for narrower, broader in role_inclusions(axiom):
            for turn in (0, 1):
                below, above = self.role(narrower) ^ turn, self.role(broader) ^ turn
                self.above[below].append((above, *origin))
                self.imply(self.has[below], self.has[above], origin)
        if op in ("disjoint", "different"):
            self._separate(parts, origin)
        elif op in ("transitive", "chain"):
            *links, whole = map(self.role, parts * 3 if op == "transitive" else parts)
            self.chains[whole].append((tuple(links), origin))
            self.chains[whole ^ 1].append((tuple(link ^ 1 for link in reversed(links)), origin))
        elif op in ("asymmetric", "disjoint-properties"):
            roles = [self.role(part) for part in parts]
            for first, second in combinations(roles, 2) if len(roles) > 1 else [(roles[0], roles[0] ^ 1)]:
                self.excludes[first].append((second, *origin))
                self.excludes[second].append((first, *origin))
        elif op == "key":
            self.undecided.add("keys")
        expressions = parts[1:] if op == "type" else () if op in ASSERTIONS else parts
        if any(
            inner.op == "individual" for part in expressions if part.op != "class" for inner in subterms(part)
        ):
            self.has_nominals = True

    def imply(self, condition: int, consequence: int, origin: Origin = LOGIC) -> None:
        self.implies[condition].append((consequence, *origin))

    def exclusive(self, concepts: Iterable[int], origin: Origin = LOGIC) -> None:
        """At most one of them holds for a node. A group costs its size, not its pairs."""
        self._group_count += 1
        for seat, concept in enumerate(concepts):
            self.groups[concept].append((self._group_count, seat, *origin))

    def _fresh(self) -> int:
        self.implies.append([])
        return len(self.implies) - 1

    def shaped(self, shape: Shape) -> int:
        if (number := self._numbers.get(shape)) is None:
            number = self._numbers[shape] = self._fresh()
            self.shapes[number] = shape
            if shape.op is Op.AT_LEAST:
                self.imply(number, self.has[shape.role])
            elif shape.op is Op.NOT:
                self.exclusive((shape.filler, number))
        return number

    def name(self, entity: Term) -> int:
        if (number := self.names.get(entity)) is None:
            number = TOP if entity == THING else BOTTOM if entity == NOTHING else self._fresh()
            self.names[entity] = number
            if entity.op == "individual":
                self.shapes[number] = Shape(Op.ONE)
        return number

    def role(self, role: Term) -> int:
        if role.op == "inverse":
            return self.role(role.parts[0]) ^ 1
        if role not in self.roles:
            self.roles[role] = len(self.has)
            self.has += [self._fresh(), self._fresh()]
            if role.op == "data":
                self.data_roles.add(self.roles[role])
            if role.name in BUILT_IN_ROLES:
                self.undecided.add("the top or bottom property")
        return self.roles[role]

    def datum(self, datum: Term) -> int:
        if datum == ANY_VALUE:
            return VALUE
        value = value_of(datum) if datum.op == "literal" else None
        key = value if value and value.key is not None else datum
        if key not in self._numbers:
            self.data[datum] = self._numbers[key] = self._fresh()
            if datum.op == "literal":
                self.shapes[self.data[datum]] = Shape(Op.ONE)
        return self._numbers[key]

    def either(self, options: Iterable[int]) -> int:
        def demand(option: int) -> tuple[int, int]:
            return self.shapes[option].op if option in self.shapes else Op.ATOM, option

        ordered = tuple(sorted(set(options) - {BOTTOM}, key=demand)) or (BOTTOM,)
        return ordered[0] if len(ordered) == 1 else self.shaped(Shape(Op.OR, options=ordered))

    def concept(self, expression: Term, negated: bool = False) -> int:
        """With negation pushed inwards, to the names."""
        op, parts = expression.op, expression.parts
        if op == "not":
            return self.concept(parts[0], not negated)
        if op in ("min", "max"):
            return self._counted(expression, negated)
        if op not in _DUALS:
            atom = self._atom(expression)
            if not negated:
                return atom
            return self.negation(atom)
        op = _DUALS[op] if negated else op
        if op in ("some", "only"):
            role, filler = self.role(parts[0]), self.concept(parts[1], negated)
            return self.shaped(
                Shape(Op.AT_LEAST, role, filler, 1) if op == "some" else Shape(Op.ONLY, role, filler)
            )
        members = tuple(self.concept(part, negated) for part in parts)
        if op == "or":
            return self.either(members)
        if ("and", members) not in self._numbers:
            whole = self._numbers["and", members] = self._fresh()
            self.implies[whole] += [(member, *LOGIC) for member in members]
        return self._numbers["and", members]

    def negation(self, atom: int) -> int:
        if atom in (TOP, VALUE, BOTTOM):
            return TOP if atom == BOTTOM else BOTTOM
        return self.shaped(Shape(Op.NOT, filler=atom))

    def _atom(self, atom: Term) -> int:
        if atom.op == "self":
            role = self.role(atom.parts[0])
            self.loops[role] = self.loops[role ^ 1] = self.shaped(Shape(Op.SELF, role & ~1))
            return self.loops[role]
        return self.name(atom) if atom.op in ("class", "individual") else self.datum(atom)

    def _counted(self, restriction: Term, negated: bool) -> int:
        role, filler = self.role(restriction.parts[0]), self.concept(restriction.parts[1])
        number, at_least = int(restriction.name), (restriction.op == "min") != negated
        number += (1 if at_least else -1) * negated
        if at_least:
            if number > MAX_SUCCESSORS:
                self.undecided.add("large cardinalities")
            return self.shaped(Shape(Op.AT_LEAST, role, filler, min(number, MAX_SUCCESSORS)))
        outside = self.concept(restriction.parts[1], True)
        if number == 0:
            return self.shaped(Shape(Op.ONLY, role, outside))
        limit = self.shaped(Shape(Op.AT_MOST, role, filler, number))
        if filler not in (TOP, VALUE) and not self.implies[limit]:  # each neighbour counts or does not
            self.imply(limit, self.shaped(Shape(Op.ONLY, role, self.either((outside, filler)))))
        return limit

    def _include(self, narrower: Term, broader: int, origin: Origin) -> None:
        if narrower.op == "or":
            for part in narrower.parts:
                self._include(part, broader, origin)
            return
        parts = narrower.parts if narrower.op == "and" else (narrower,)
        shown = [part for part in parts if _shows(part)]
        hidden = [part for part in parts if not _shows(part)]
        shown += [in_use(part.parts[0]) for part in hidden if part.op in ("some", "min")]
        if hidden:
            broader = self.either([broader, *(self.concept(part, True) for part in hidden)])
        self.imply(self._sign_of_all(shown), broader, origin)

    def _separate(self, members: Sequence[Term], origin: Origin) -> None:
        if all(map(_shows, members)):
            self.exclusive([self._sign(member) for member in members], origin)
        else:
            for pair in combinations(members, 2):
                self._include(term("and", *pair), BOTTOM, origin)

    def _sign(self, expression: Term) -> int:
        """A concept that is derived wherever the expression holds."""
        op, parts = expression.op, expression.parts
        if op == "and":
            return self._sign_of_all(parts)
        if op not in ("or", "some"):
            return self._atom(expression)
        if op == "some" and parts[1] in (THING, ANY_VALUE):
            role = self.role(parts[0])
            return self.has[role]
        if ("sign", expression) not in self._numbers:
            sign = self._numbers["sign", expression] = self._fresh()
            if op == "some":
                self.imply(self._sign(parts[1]), self.shaped(Shape(Op.ONLY, self.role(parts[0]) ^ 1, sign)))
            for part in parts if op == "or" else ():
                self.imply(self._sign(part), sign)
        return self._numbers["sign", expression]

    def _sign_of_all(self, parts: Sequence[Term]) -> int:
        whole, *others = [self._sign(part) for part in parts] or [TOP]
        for other in others:
            if ("both", whole, other) not in self._numbers:
                both = self._numbers["both", whole, other] = self._fresh()
                self.joins[whole].append((other, both))
                self.joins[other].append((whole, both))
            whole = self._numbers["both", whole, other]
        return whole


def _shows(expression: Term) -> bool:
    """Whether it can be seen to hold without guessing."""
    op, parts = expression.op, expression.parts
    if op in ("and", "or"):
        return all(map(_shows, parts))
    if op == "some":
        return parts[1] == ANY_VALUE or (parts[0].op != "data" and _shows(parts[1]))
    return op in ("class", "individual", "self")
