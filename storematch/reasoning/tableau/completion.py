"""Completing a graph to a model, or showing that there is none: a tableau with backjumping and blocking.

A refutation is always right, since every choice is tried in full. Blocking, the limits on depth and steps,
and the constructs named in `Rules.undecided` can only make it miss one.
"""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field
from itertools import combinations

from storematch.reasoning.rules.concepts import TOP, VALUE, Op, Shape
from storematch.reasoning.tableau.graph import Clash, Graph, Mark, Node, Reason

GOAL = -2  # the leaf that stands for the concept under test; below it are the open choices

Option = tuple[Node, int | Node]  # give the node this concept, or merge it with this other
Signatures = dict[Hashable, bool]  # of nodes in earlier models, each with whether a rule was spared there


class OutOfSteps(Exception):
    pass


@dataclass
class _Branch:
    options: list[Option]  # those not yet tried, last first
    reason: Reason
    mark: Mark
    places: tuple[int, int]
    failures: set[int] = field(default_factory=set)


class Completion:
    def __init__(
        self, graph: Graph, depth: int | None, known: Signatures, individuals: Sequence[int]
    ) -> None:
        """`individuals` all join the graph once one of them does."""
        self._graph, self._depth, self._known, self._individuals = graph, depth, known, individuals
        self._branches: list[_Branch] = []
        self._choice = self._need = 0  # places in the graph's lists
        self._changed = False
        self._signatures: dict[Hashable, Node] = {}
        self.blocked: dict[Node, bool] = {}

    def refutation(self, steps: int) -> set[int] | None:
        """The leaves of a proof that there is no model. Otherwise the graph is left complete."""
        graph, limit = self._graph, self._graph.steps + steps
        retry: _Branch | None = None
        while graph.steps < limit:
            try:
                if retry:
                    self._try(retry)
                retry = None
                graph.propagate()
                graph.steps += 1
                if not (self._choose() or self._grow() or self._start_over()):
                    self._remember()
                    return None
            except Clash as clash:
                leaves = graph.leaves(clash.reason)
                if (level := GOAL - 1 - min(leaves, default=0)) < 0:
                    return leaves
                del self._branches[level + 1 :]
                retry = self._branches[level]
                retry.failures |= leaves - {GOAL - 1 - level}
                graph.undo(retry.mark)
                self._choice, self._need = retry.places
        raise OutOfSteps

    def _try(self, branch: _Branch) -> None:
        """The next option of the newest branch. Its last one is no choice, but follows from the failures."""
        node, option = branch.options.pop()
        if branch.options:
            reason: Reason = (branch.reason, GOAL - len(self._branches))
        else:
            reason = (branch.reason, *branch.failures)
            self._branches.pop()
        self._changed = True
        if isinstance(option, Node):
            self._graph.merge(node, option, reason)
        else:
            self._graph.add(node, option, reason)

    def _choose(self) -> bool:
        graph = self._graph
        while self._choice < len(graph.choices):
            node, concept = graph.choices[self._choice]
            graph.steps += 1
            if node not in graph.gone and self._branch(node, concept):
                return True
            self._choice += 1
        return False

    def _branch(self, node: Node, concept: int) -> bool:
        graph, shape = self._graph, self._graph.rules.shapes[concept]
        reason, options = node.label[concept], list[Option]()
        if shape.op is Op.OR:
            if any(option in node.label for option in shape.options):
                return False
            options += [(node, option) for option in shape.options]
        else:
            counted = [link for link in graph.neighbours(node, shape.role) if shape.filler in link[0].label]
            if len(counted) <= shape.number:
                return False
            counted = counted[: shape.number + 1]  # two of these must be one
            reason = (reason, *((linked, other.label[shape.filler]) for other, linked in counted))
            options += combinations([other for other, _ in counted], 2)
        graph.steps += len(options)
        self._branches.append(_Branch(options[::-1], reason, graph.mark(), (self._choice, self._need)))
        self._try(self._branches[-1])
        return True

    def _grow(self) -> bool:
        graph = self._graph
        while self._need < len(graph.needs):
            node, concept = graph.needs[self._need]
            self._need += 1
            graph.steps += 1
            if node in graph.gone or self._is_blocked(node) or concept in node.met:
                continue
            if self._meet(node, concept, graph.rules.shapes[concept]):
                self._changed = True
                return True
        return False

    def _meet(self, node: Node, concept: int, shape: Shape) -> bool:
        graph, reason = self._graph, node.label[concept]
        graph.put(node.met, concept)
        if shape.number == 1:
            if holder := graph.holder(shape.filler):
                graph.link(node, shape.role, holder, (reason, holder.label[shape.filler]))
                return True
            is_one = shape.filler in graph.rules.shapes and graph.rules.shapes[shape.filler].op is Op.ONE
            if not is_one and any(
                shape.filler in other.label for other, _ in graph.neighbours(node, shape.role)
            ):
                return False
        for seat in range(shape.number):
            successor = graph.node(node, reason, shape.role in graph.rules.data_roles)
            graph.add(successor, shape.filler, reason)
            graph.link(node, shape.role, successor, reason)
            if shape.number > 1:
                graph.seat(successor, (node, concept), seat, reason)
        return True

    def _is_blocked(self, node: Node) -> bool:
        """Whether it repeats another node, with the same kind of parent, and so needs no successors."""
        graph, parent = self._graph, node.parent
        if self._depth is not None and node.depth >= self._depth:
            return True
        if parent is None or node in graph.named:
            return False
        if node not in self.blocked:
            if self.blocked.get(parent):
                self.blocked[node] = True
                return True
            roles = frozenset(role for role, linked in node.links.items() if parent in linked)
            signature = frozenset(node.label), frozenset(parent.label), roles
            graph.steps += (len(node.label) + len(parent.label)) >> 4
            if self._known.get(signature):
                graph.put(graph.spared, True)
            self.blocked[node] = (
                signature in self._known or self._signatures.setdefault(signature, node) is not node
            )
        return self.blocked[node]

    def _start_over(self) -> bool:
        """What grew since a node was last looked at may have unblocked it, or made a neighbour count."""
        graph, shapes = self._graph, self._graph.rules.shapes
        if self._changed:
            for node, concept in graph.choices:
                qualified = shapes[concept].op is Op.AT_MOST and shapes[concept].filler not in (TOP, VALUE)
                if qualified and node not in graph.gone and self._branch(node, concept):
                    return True
            self._changed, self._need = False, 0
            self._signatures, self.blocked = {}, {}
            return True
        absent = [one for one in self._individuals if not graph.holder(one)]
        if len(absent) == len(self._individuals):
            return False
        for one in absent:
            graph.add(graph.node(), one, ())
        return bool(absent)

    def _remember(self) -> None:
        graph = self._graph
        alone = all(node.parent is None or VALUE in node.label for node in graph.named)
        if self._depth is None and alone and not any(map(graph.holder, self._individuals)):
            self._known.update(dict.fromkeys(self._signatures, bool(graph.spared)))
