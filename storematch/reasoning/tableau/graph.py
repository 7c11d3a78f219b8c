"""A model under construction: nodes with concepts, links with roles, and for each fact its reason.

Every change goes on a trail, so that the graph can return to an earlier mark. Here is all that follows
without a choice; `completion` makes the choices.
"""

from collections import deque
from collections.abc import Container
from typing import Any, TypeAlias

from storematch.reasoning.rules.axioms import Rules
from storematch.reasoning.rules.concepts import TOP, VALUE, Op, Shape

Reason: TypeAlias = tuple["int | Reason", ...]  # a tree, whose leaves are axioms and choices
Mark = tuple[int, int, int, int]


class Clash(Exception):
    def __init__(self, *reason: "int | Reason") -> None:
        self.reason = reason


class Node:
    __slots__ = ("depth", "label", "links", "met", "number", "parent", "seats", "watching")

    def __init__(self, number: int, parent: "Node | None") -> None:
        self.number, self.parent = number, parent
        self.depth: int = parent.depth + 1 if parent else 0
        self.label: dict[int, Reason] = {}
        self.seats: dict[Any, tuple[int, Reason]] = {}  # its place in each group of exclusive things
        self.links: dict[int, dict[Node, Reason]] = {}  # by role
        self.watching: dict[int, dict[int, None]] = {}  # by role, its `only` and `at most` concepts
        self.met: dict[int, None] = {}  # its `at least` concepts that have their successors


class Graph:
    def __init__(self, rules: Rules, removed: Container[int]) -> None:
        self.rules, self.removed = rules, removed
        self.nodes: list[Node] = []
        self.gone: dict[Node, None] = {}  # merged into another, or below one that was
        self.named: dict[Node, None] = {}
        self.holders: dict[int, dict[Node, None]] = {}  # of each individual and literal
        self.choices: list[tuple[Node, int]] = []  # unions and `at most` concepts to look at
        self.needs: list[tuple[Node, int]] = []  # `at least` concepts
        self.spared: dict[bool, None] = {}  # not empty if a rule that is switched off would have fired
        self.trail: list[tuple[dict[Any, Any], Any]] = []
        self.steps = 0
        self._queue: deque[tuple[Node, int]] = deque()

    def mark(self) -> Mark:
        return len(self.trail), len(self.nodes), len(self.choices), len(self.needs)

    def undo(self, mark: Mark) -> None:
        for holder, key in self.trail[mark[0] :]:
            del holder[key]
        del self.trail[mark[0] :], self.nodes[mark[1] :], self.choices[mark[2] :], self.needs[mark[3] :]
        self._queue.clear()

    def put(self, holder: dict[Any, Any], key: object, value: object = None) -> None:
        if key not in holder:
            holder[key] = value
            self.trail.append((holder, key))

    def node(self, parent: Node | None = None, reason: Reason = (), data: bool = False) -> Node:
        node = Node(len(self.nodes), parent)
        self.nodes.append(node)
        if parent is None:
            self.put(self.named, node)
        self.add(node, VALUE if data else TOP, reason)
        return node

    def add(self, node: Node, concept: int, reason: Reason) -> None:
        if concept not in node.label:
            node.label[concept] = reason
            self.trail.append((node.label, concept))
            self._queue.append((node, concept))

    def neighbours(self, node: Node, role: int) -> list[tuple[Node, Reason]]:
        linked = node.links.get(role, {})
        self.steps += len(linked)
        return [link for link in linked.items() if link[0] not in self.gone]

    def holder(self, one: int) -> Node | None:
        return next((node for node in self.holders.get(one, ()) if node not in self.gone), None)

    def seat(self, node: Node, group: object, seat: int, reason: Reason) -> None:
        taken = node.seats.get(group)
        if taken is None:
            node.seats[group] = seat, reason
            self.trail.append((node.seats, group))
        elif taken[0] != seat:
            raise Clash(reason, taken[1])

    def _applies(self, owner: int) -> bool:
        if owner in self.removed:
            self.put(self.spared, True)
            return False
        return True

    def propagate(self) -> None:
        rules, queue, trail, removed = self.rules, self._queue, self.trail, self.removed
        implies, groups, joins, shapes, gone = (
            rules.implies,
            rules.groups,
            rules.joins,
            rules.shapes,
            self.gone,
        )
        while queue:
            node, concept = queue.popleft()
            if node in gone:
                continue
            label = node.label
            reason = label[concept]
            self.steps += 1 + (len(implies[concept]) >> 2)
            for implied, axiom, owner in implies[concept]:
                if implied in label:
                    continue
                if owner in removed:
                    self.put(self.spared, True)
                    continue
                label[implied] = axiom, reason  # `add`, spelled out for speed
                trail.append((label, implied))
                queue.append((node, implied))
            if concept in groups:
                self.steps += len(groups[concept])
                for group, seat, axiom, owner in groups[concept]:
                    if self._applies(owner):
                        self.seat(node, group, seat, (axiom, reason))
            if concept in joins:
                self.steps += len(joins[concept]) >> 3
                for other, both in joins[concept]:
                    if other in label:
                        self.add(node, both, (reason, label[other]))
            if concept in shapes:
                self._unfold(node, concept, shapes[concept], reason)

    def _unfold(self, node: Node, concept: int, shape: Shape, reason: Reason) -> None:
        op = shape.op
        if op is Op.AT_LEAST:
            self.needs.append((node, concept))
        elif op is Op.ONLY:
            self.put(node.watching.setdefault(shape.role, {}), concept)
            for neighbour, linked in self.neighbours(node, shape.role):
                self.add(neighbour, shape.filler, (reason, linked))
        elif op is Op.OR:
            self.choices.append((node, concept))
        elif op is Op.AT_MOST:
            self.put(node.watching.setdefault(shape.role, {}), concept)
            self.choices.append((node, concept))
        elif op is Op.ONE:
            holder = self.holder(concept)
            self.put(self.named, node)
            self.put(self.holders.setdefault(concept, {}), node)
            if holder and holder is not node:
                self.merge(holder, node, (reason, holder.label[concept]))
        elif op is Op.SELF:
            self.link(node, shape.role, node, reason)
        elif op is Op.NONE:
            raise Clash(reason)

    def link(self, start: Node, role: int, end: Node, reason: Reason) -> None:
        pending = [(role, reason)]
        for role, reason in pending:
            if end in start.links.get(role, ()):
                continue
            self.steps += 2
            self._attach(start, role, end, reason)
            self._attach(end, role ^ 1, start, reason)
            for above, axiom, owner in self.rules.above.get(role, ()):
                if self._applies(owner):
                    pending.append((above, (axiom, reason)))

    def _attach(self, node: Node, role: int, other: Node, reason: Reason) -> None:
        rules = self.rules
        self.put(node.links.setdefault(role, {}), other, reason)
        self.add(node, rules.has[role], reason)
        for concept in node.watching.get(role, ()):
            shape = rules.shapes[concept]
            if shape.op is Op.ONLY:
                self.add(other, shape.filler, (node.label[concept], reason))
            else:
                self.choices.append((node, concept))
        if node is other and role in rules.loops:
            self.add(node, rules.loops[role], reason)
        for excluded, axiom, owner in rules.excludes.get(role, ()):
            if other in node.links.get(excluded, ()) and self._applies(owner):
                raise Clash(axiom, reason, node.links[excluded][other])

    def merge(self, first: Node, second: Node, reason: Reason) -> None:
        """The named or older node stays. The other's successors go, and grow again where they must."""
        kept, lost = sorted((first, second), key=lambda node: (node not in self.named, node.number))
        pending = [lost]
        for node in pending:
            self.put(self.gone, node)
            below = dict.fromkeys(other for linked in node.links.values() for other in linked)
            pending += [n for n in below if n.parent is node and n not in self.named and n not in self.gone]
        self.steps += len(pending) + len(lost.label)
        for group, (seat, seated) in lost.seats.items():
            self.seat(kept, group, seat, (seated, reason))
        for concept, held in lost.label.items():
            self.add(kept, concept, (held, reason))
        for role, linked in lost.links.items():
            for other, why in linked.items():
                if other is lost or other not in self.gone:
                    self.link(kept, role, kept if other is lost else other, (why, reason))

    def leaves(self, reason: Reason) -> set[int]:
        found: set[int] = set()
        seen, pending = {id(reason)}, [reason]
        while pending:
            for part in pending.pop():
                if isinstance(part, int):
                    found.add(part)
                elif id(part) not in seen:
                    seen.add(id(part))
                    pending.append(part)
        self.steps += len(seen) >> 1
        return found
