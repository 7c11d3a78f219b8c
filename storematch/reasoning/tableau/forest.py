"""An order for testing classes in which each can start from the work done for its parent."""

from collections import defaultdict
from collections.abc import Container, Iterable

from storematch.owl.terms import Term, signature
from storematch.reasoning.rules.axioms import Rules
from storematch.reasoning.rules.concepts import TOP
from storematch.reasoning.tableau.completion import GOAL
from storematch.reasoning.tableau.graph import Clash, Graph, Mark


def spanning_forest(
    rules: Rules, goals: Iterable[int], among: Container[int]
) -> tuple[dict[int, int], list[int]]:
    """Each goal's deepest stated parent, and the goals with every subtree in one run, parents first."""
    parent: dict[int, int] = {}
    depth: dict[int, int] = {}  # -1 while the goal's ancestors are being visited, which cuts cycles
    root: dict[int, int] = {}
    height: dict[int, int] = {}
    children: dict[int, list[int]] = defaultdict(list)
    for start in goals:
        pending = [start]
        while pending:
            goal = pending[-1]
            if depth.get(goal, -1) >= 0:
                pending.pop()
                continue
            above = [implied for implied, _, owner in rules.implies[goal] if owner < 0 and implied in among]
            if goal not in depth:
                depth[goal] = -1
                if unvisited := [other for other in above if other not in depth]:
                    pending += unvisited
                    continue
            deepest = max(above, key=depth.__getitem__, default=goal)
            if depth[deepest] < 0:
                depth[goal], root[goal] = 0, goal
            else:
                depth[goal], root[goal], parent[goal] = depth[deepest] + 1, root[deepest], deepest
                children[deepest].append(goal)
            height[root[goal]] = max(height.get(root[goal], 0), depth[goal])
    # Tall trees go first: walking down one settles cheaply what is mapped to it.
    order, pending = [], sorted(height, key=lambda top: (height[top], -top))
    while pending:
        order.append(goal := pending.pop())
        pending += children.get(goal, ())
    return parent, order


class Walk:
    """A graph whose root has a path of goals, each below the one before."""

    def __init__(self, graph: Graph, parent: dict[int, int]) -> None:
        self.graph, self._parent = graph, parent
        self.root = graph.node()
        self._path: dict[int, Mark] = {}  # each with the mark from before it
        self._missing: list[int] = []
        self._restart()

    def _restart(self) -> None:
        self.graph.undo((0, 1, 0, 0))
        self._path.clear()

    def forget(self, axioms: Iterable[Term]) -> None:
        """Up to where these axioms, which were just switched off, cannot have fired."""
        names, entities = self.graph.rules.names, signature(axioms)
        if any(entity not in names for entity in entities):
            self._restart()
            return
        while self._path and any(names[entity] in self.root.label for entity in entities):
            self.graph.undo(self._path.popitem()[1])

    def leave_for(self, goal: int) -> None:
        """Up to the nearest ancestor on the path."""
        self._missing, path = [], self._path
        while goal not in path:
            self._missing.append(goal)
            if goal == TOP:
                break
            goal = self._parent.get(goal, TOP)
        mark = None
        while path and next(reversed(path)) != goal:
            mark = path.popitem()[1]
        if mark:
            self.graph.undo(mark)

    def descend(self) -> tuple[int, set[int]] | None:
        """Down to the goal. Returns the first step that clashes, with the leaves of the proof."""
        graph = self.graph
        for step in reversed(self._missing):
            mark = graph.mark()
            try:
                if step == TOP:
                    graph.put(graph.named, self.root)
                graph.add(self.root, step, () if step == TOP else (GOAL,))
                graph.propagate()
            except Clash as clash:
                graph.undo(mark)
                return step, graph.leaves(clash.reason)
            self._path[step] = mark
        return None
