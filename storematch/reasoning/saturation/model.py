"""One model for many goals, in which all successors that start alike are one node.

Each node is filled up once, so the work is near the size of the ontologies, where a tableau would build a
tree for each goal. Nothing is ever taken back: a union gets the first member that fits, and successors that
are too many become one. A goal whose node ends without a clash and without doubt can have an instance.
"""

from collections import Counter, deque
from collections.abc import Iterable, Set
from dataclasses import dataclass, field

from storematch.reasoning.deadline import Deadline
from storematch.reasoning.rules.concepts import TOP, VALUE
from storematch.reasoning.saturation.closure import EMPTY, Closure, Label
from storematch.reasoning.saturation.index import RuleIndex

FEW_OPTIONS = 12  # a longer union is not searched for a class that the node implies


@dataclass(eq=False, slots=True)
class Node:
    core: Label  # what it started with
    marks: int
    active: set[int]
    spared: int
    fresh: set[int]  # of the active concepts, those not yet looked at
    steps: list["Step"] = field(default_factory=list)  # all that was added, in order
    links: dict[int, "Link"] = field(default_factory=dict)  # by `at least` concept
    arrivals: list["Link"] = field(default_factory=list)
    choices: list[int] = field(default_factory=list)
    waiting: bool = True
    clashing: "Node | None" = None  # if it fails: itself, or the node with the clash that it leads to
    culprit: "Link | None" = None  # where the failure comes from a successor
    doubtful: bool = False

    @property
    def failed(self) -> bool:
        return self.clashing is not None


@dataclass(eq=False, slots=True)
class Link:
    """The way to a successor. All nodes that ask the same of it share the link."""

    needs: tuple[int, ...]  # `at least` concepts; several if a limit made them one
    limits: tuple[int, ...]
    pushed: frozenset[int]  # the `only` concepts that apply along it
    returning: frozenset[int]  # those that would apply against it
    target: Node
    limited: bool  # the target may be one that can have no other predecessor
    returned: frozenset[int] = EMPTY[1]  # those that the target has, and the needs that it hands back
    gift: Label = EMPTY  # what they give to a predecessor
    users: list[Node] = field(default_factory=list)

    def present_users(self) -> list[Node]:
        """Without those that failed, or have since asked more of their successor."""
        return [node for node in self.users if node.links[self.needs[0]] is self and not node.clashing]


# Concepts that were added, because of these others of the node; or the fillers of what came back by a link.
Step = tuple[int, tuple[int, ...]] | tuple[Link, frozenset[int]]


@dataclass
class Choices:
    """What the models of one search share about their unions."""

    left: int  # so many more may be made
    misled: dict[int, Counter[int]] = field(
        default_factory=dict
    )  # by union, how often a member led to a clash


class Model:
    def __init__(self, closure: Closure, index: RuleIndex, choices: Choices | None) -> None:
        """Without `choices` none is made, and a node that needs one is in doubt."""
        self._choices = choices
        self.closure, self.index, self._shapes = closure, index, closure.rules.shapes
        self.nodes: dict[Label, Node] = {}
        self.links: dict[tuple[tuple[int, ...], tuple[int, ...], frozenset[int]], Link] = {}
        self._queue: deque[Node] = deque()
        self._starts: dict[int, Label] = {}
        self._filled: dict[frozenset[int], Label] = {}
        self._steps = 0
        self._top = None if closure.of(TOP) == EMPTY else closure.of(TOP)

    def node_of(self, goal: int) -> Node:
        own = self.closure.of(goal)
        return self._node(self.closure.union((own, self._top)) if self._top else own)

    def saturate(self, limit: int, deadline: Deadline | None) -> None:
        """The nodes that are unfinished after `limit` steps are in doubt."""
        queue = self._queue
        while queue and self._steps < limit:
            node = queue.popleft()
            if deadline:
                deadline.check()
            self._fill(node)
            node.waiting = False
            for link in node.arrivals if not node.failed else ():
                self._send_back(link)
        while queue:
            queue.pop().doubtful = True

    def _node(self, core: Label) -> Node:
        node = self.nodes.get(core)
        if node is None:
            marks, active, spared = core
            node = self.nodes[core] = Node(core, marks, set(), spared, set())
            if self.closure.clash(marks):
                node.clashing = node
            elif active:
                node.active, node.fresh = set(active), set(active)
                self._queue.appendleft(node)  # successors first, so that their users are filled less often
        return node

    def _add(self, node: Node, label: Label, step: Step) -> None:
        marks, fresh = node.marks | label[0], label[1] - node.active
        node.spared |= label[2]
        if node.clashing or not (fresh or marks != node.marks):
            return
        node.steps.append(step)
        node.marks = marks
        node.active |= fresh
        node.fresh |= fresh
        self._steps += len(fresh)
        if self.closure.clash(marks):
            self._fail(node, None)
        elif fresh and not node.waiting:
            node.waiting = True
            self._queue.append(node)

    def _fail(self, node: Node, culprit: Link | None) -> None:
        pending = deque([(node, culprit)])
        while pending:
            node, culprit = pending.popleft()
            if not node.failed:
                node.clashing, node.culprit = culprit.target.clashing if culprit else node, culprit
                pending += [(user, link) for link in node.arrivals for user in link.users]

    def _fill(self, node: Node) -> None:
        index, active = self.index, node.active
        while not node.clashing and (node.fresh or node.choices):
            if not node.fresh:
                self._choose(node, node.choices.pop())
                continue
            batch: set[int] = set()
            while fresh := node.fresh:
                node.fresh = set()
                batch |= fresh
                for concept in fresh & index.operands:
                    for other in index.partners[concept] & active:
                        both = index.joined[concept, other]
                        self._add(node, self.closure.of(both), (both, (concept, other)))
            self._steps += len(batch)
            node.choices += sorted(batch & index.unions)
            self._link(node, batch)

    def _choose(self, node: Node, union: int) -> None:
        """A member that the node has already; else the first that fits, of those that misled least."""
        closure, options, choices = self.closure, self._shapes[union].options, self._choices
        if not node.active.isdisjoint(options):
            return
        if len(options) <= FEW_OPTIONS:
            for option in options:
                if includes(node, label := closure.of(option)):
                    node.spared |= label[2]
                    return
        if choices is None or choices.left <= 0:
            node.doubtful = True
            return
        choices.left -= 1
        if union in choices.misled:
            options = tuple(sorted(options, key=choices.misled[union].__getitem__))
        fitting = (option for option in options if not closure.clash(node.marks | closure.of(option)[0]))
        option = next(fitting, options[0])
        self._add(node, closure.of(option), (option, (union,)))

    def _link(self, node: Node, batch: set[int]) -> None:
        """Gives new needs their successors, and old ones better ones where the batch asks more of them."""
        index, active = self.index, node.active
        needs = batch & index.needs
        if node.links and not batch.isdisjoint(index.restrictions):
            asked = batch & index.restrictions
            stale = {
                role for role in set(map(index.role.__getitem__, node.links)) if index.bears(asked, role)
            }
            needs.update(need for need in node.links if index.role[need] in stale)
            self._steps += len(node.links)
        if not needs:
            return
        merged = self._merged(node) if not active.isdisjoint(index.limits) else {}
        pushed: dict[int, frozenset[int]] = {}
        self._steps += len(needs)
        for need in sorted(needs):
            if need in merged:
                together, limits = merged[need]
                onlys = frozenset().union(*(index.onlys(index.role[each]) & active for each in together))
            else:
                together, limits, role = (need,), (), index.role[need]
                if role not in pushed:
                    pushed[role] = index.onlys(role) & active
                onlys = pushed[role]
            link = self.links.get((together, limits, onlys)) or self._new_link(together, limits, onlys)
            if node.links.get(need) is not link:
                for each in together:
                    node.links[each] = link
                link.users.append(node)
                if link.target.clashing:
                    self._fail(node, link)
                elif link.returned:
                    self._add(node, link.gift, (link, link.returned))
            if node.clashing:
                return

    def _merged(self, node: Node) -> dict[int, tuple[tuple[int, ...], tuple[int, ...]]]:
        """For each need that must share its successor: all that share it, and the limits that say so."""
        found: dict[int, tuple[tuple[int, ...], tuple[int, ...]]] = {}
        for limit in sorted(node.active & self.index.limits):
            counted = self.index.counted(limit) & node.active
            numbers, most = [self._shapes[need].number for need in counted], self._shapes[limit].number
            if sum(numbers) > most and self._choices is None and limit not in self.index.single:
                node.doubtful = True
            elif sum(numbers) > most:
                node.doubtful |= max(numbers) > most
                earlier = {found[need] for need in counted if need in found}
                needs = tuple(sorted(counted.union(*(needs for needs, _ in earlier))))
                limits = tuple(sorted({limit}.union(*(limits for _, limits in earlier))))
                found.update(dict.fromkeys(needs, (needs, limits)))
                node.doubtful |= len(limits) > 1 and any(self._shapes[need].number > 1 for need in needs)
        return found

    def seeds(self, needs: Iterable[int], pushed: Iterable[int]) -> list[tuple[int, int]]:
        """What a successor starts with, each with the concept that asks for it."""
        rules, found = self.closure.rules, []
        for need in needs:
            _, role, filler, *_ = self._shapes[need]
            top = VALUE if role in rules.data_roles else TOP
            found += [(filler, need), (rules.has[role ^ 1], need), (top, need)]
        return found + [(self._shapes[only].filler, only) for only in sorted(pushed)]

    def _start(self, need: int) -> Label:
        if need not in self._starts:
            self._starts[need] = self.closure.union(
                self.closure.of(seed) for seed, _ in self.seeds([need], ())
            )
        return self._starts[need]

    def _fillers(self, concepts: frozenset[int]) -> Label:
        if concepts not in self._filled:
            self._filled[concepts] = self.closure.union(
                self.closure.of(self._shapes[c].filler) for c in concepts
            )
        return self._filled[concepts]

    def _new_link(self, needs: tuple[int, ...], limits: tuple[int, ...], pushed: frozenset[int]) -> Link:
        closure, index = self.closure, self.index
        target = self._node(closure.union([*map(self._start, needs), self._fillers(pushed)]))
        first, *others = [index.onlys(index.role[need] ^ 1) for need in needs]
        limited = any(index.limits_on(index.role[need] ^ 1) for need in needs) if index.single else False
        link = Link(needs, limits, pushed, first.union(*others) if others else first, target, limited)
        self.links[needs, limits, pushed] = link
        target.arrivals.append(link)
        self._steps += 10 + len(pushed)
        self._send_back(link)
        return link

    def _send_back(self, link: Link) -> None:
        closure, active = self.closure, link.target.active
        returned = link.returning & active
        if link.limited:
            returned = returned.union(self.met_by_predecessor(link))
        if not (new := returned - link.returned):
            return
        gift = self._fillers(new)
        link.returned, link.gift = returned, closure.union((link.gift, gift))
        self._steps += len(new) + len(link.users)
        for user in link.users:
            self._add(user, gift, (link, new))

    def met_by_predecessor(self, link: Link) -> dict[int, int]:
        """The target's needs that only the node before it can meet, each with the limit that says so."""
        index, active = self.index, link.target.active
        return {
            need: limit
            for role in (index.role[each] ^ 1 for each in link.needs)
            for limit in sorted(index.limits_on(role) & index.single & active)
            for need in index.counted(limit) & active
        }

    def release(self) -> None:
        """Breaks the cycles, as the collector is paused while models come and go."""
        for node in self.nodes.values():
            node.links, node.steps, node.arrivals, node.clashing, node.culprit = {}, [], [], None, None

    def spread(self) -> None:
        """A node is in doubt, and has spared a pair, if one of its successors is or has."""
        pending = deque(node for node in self.nodes.values() if node.doubtful or node.spared)
        while pending:
            node = pending.popleft()
            for link in node.arrivals:
                for user in link.present_users():
                    if node.doubtful > user.doubtful or node.spared & ~user.spared:
                        user.doubtful |= node.doubtful
                        user.spared |= node.spared
                        pending.append(user)


def includes(node: Node, label: tuple[int, Set[int], int]) -> bool:
    return node.marks | label[0] == node.marks and label[1] <= node.active
