"""The rules as sets, so that one intersection finds those that apply to a node."""

from collections import defaultdict, deque
from collections.abc import Set

from storematch.reasoning.rules.concepts import TOP, VALUE, Op, Origin
from storematch.reasoning.saturation.closure import Closure, covers

Way = tuple[Origin, ...]


class RuleIndex:
    def __init__(self, closure: Closure, all_links: bool) -> None:
        """Unless `all_links`, a fact gets no link if nothing but a failure could pass along it."""
        rules = closure.rules
        self._closure, self._rules = closure, rules
        by_op: dict[Op, set[int]] = defaultdict(set)
        self._on_role: dict[tuple[Op, int], list[int]] = defaultdict(list)
        self.role: dict[int, int] = {}
        for concept, shape in rules.shapes.items():
            by_op[shape.op].add(concept)
            if shape.op in (Op.AT_LEAST, Op.ONLY, Op.AT_MOST):
                self.role[concept] = shape.role
                self._on_role[shape.op, shape.role].append(concept)
        self._needs, self.limits, self.unions = by_op[Op.AT_LEAST], by_op[Op.AT_MOST], by_op[Op.OR]
        self.needs = self._needs
        self.single = {  # the limits that leave no choice
            limit for limit in self.limits if rules.shapes[limit][2:4] in ((TOP, 1), (VALUE, 1))
        }
        self.ones, self.loops = by_op[Op.ONE], by_op[Op.SELF]
        self.individuals = self.ones.intersection(rules.names.values())
        self.restrictions = by_op[Op.ONLY] | self.limits
        self.special = {role ^ turn for role in (*rules.excludes, *rules.loops) for turn in (0, 1)}
        self._to_individuals: dict[int, list[int]] = defaultdict(list)  # needs, by role
        for need in self._needs if not all_links else ():
            _, role, filler, number, _ = rules.shapes[need]
            if number == 1 and filler in self.individuals:
                self._to_individuals[role].append(need)
        self.operands = set(rules.joins)
        self.partners = {one: {other for other, _ in joins} for one, joins in rules.joins.items()}
        self.joined = {(one, other): both for one, joins in rules.joins.items() for other, both in joins}
        self._above: dict[int, dict[int, Way]] = {}
        self._applying: dict[tuple[Op, int], frozenset[int]] = {}
        self._counted: dict[int, set[int]] = {}

    def refresh(self) -> None:
        """After pairs were switched on or off."""
        self._above, self._applying, self._counted = {}, {}, {}
        self.needs = self._needs.difference(*map(self._idle, self._to_individuals))

    def _idle(self, role: int) -> list[int]:
        """The needs along an unrestricted role whose individual is in the role's range already."""
        restricted = any(self.onlys(turned) or self.limits_on(turned) for turned in (role, role ^ 1))
        if restricted or not self.special.isdisjoint(self.above(role)):
            return []
        of, shapes = self._closure.of, self._rules.shapes
        in_range = of(self._rules.has[role ^ 1])
        return [need for need in self._to_individuals[role] if covers(of(shapes[need].filler), in_range)]

    def above(self, role: int) -> dict[int, Way]:
        """The role and those above it, each with the axioms that lead there."""
        if role not in self._above:
            ways = self._above[role] = {role: ()}
            pending = deque([role])
            while pending:
                for wider, axiom, owner in self._rules.above.get(below := pending.popleft(), ()):
                    if wider not in ways and self._closure.is_on(owner):
                        ways[wider] = (*ways[below], (axiom, owner))
                        pending.append(wider) if owner >= 0 else pending.appendleft(wider)
        return self._above[role]

    def _along(self, op: Op, role: int) -> frozenset[int]:
        if (op, role) not in self._applying:
            found = (concept for wider in self.above(role) for concept in self._on_role.get((op, wider), ()))
            self._applying[op, role] = frozenset(found)
        return self._applying[op, role]

    def onlys(self, role: int) -> frozenset[int]:
        return self._along(Op.ONLY, role)

    def limits_on(self, role: int) -> frozenset[int]:
        return self._along(Op.AT_MOST, role)

    def bears(self, concepts: Set[int], role: int) -> bool:
        """Whether one of them restricts the successors along the role."""
        return not (self.onlys(role).isdisjoint(concepts) and self.limits_on(role).isdisjoint(concepts))

    def counted(self, limit: int) -> set[int]:
        """The needs whose successors may count towards the limit."""
        if not self._counted:
            self._counted = {each: set() for each in self.limits}
            for (op, role), needs in self._on_role.items():
                for each in self.limits_on(role) if op is Op.AT_LEAST else ():
                    self._counted[each].update(needs)
        return self._counted[limit]
