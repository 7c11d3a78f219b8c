"""Concepts and roles by number, with the rules that logic alone gives them. An inverse is role ^ 1."""

from collections import defaultdict
from collections.abc import Hashable, Iterable
from enum import IntEnum
from typing import NamedTuple

from storematch.owl.datatypes import value_of
from storematch.owl.terms import (
    ANY_VALUE,
    BUILT_IN_ROLES,
    NOTHING,
    THING,
    Term,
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


class Concepts:
    def __init__(self) -> None:
        self.implies: list[list[Rule]] = [[], [], []]
        self.shapes: dict[int, Shape] = {BOTTOM: Shape(Op.NONE)}  # of all concepts but plain names
        self.groups: dict[int, list[tuple[int, int, int, int]]] = defaultdict(list)  # group, seat, origin
        self.has: list[int] = []  # by role, the concept of what has it
        self.loops: dict[int, int] = {}  # by role, the concept of what has it to itself
        self.data_roles: set[int] = set()
        self.names: dict[Term, int] = {}  # classes and individuals
        self.data: dict[Term, int] = {}  # datatypes and literals
        self.roles: dict[Term, int] = {}
        self.undecided: set[str] = set()
        self._numbers: dict[Hashable, int] = {}
        self._group_count = 0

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
