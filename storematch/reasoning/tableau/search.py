"""Testing the goals that saturation leaves in doubt, within a limit on the steps.

The search walks down the hierarchy on one graph, so a class pays only for what it adds to its parent.
"""

from collections.abc import Container, Iterator, Sequence

from storematch.reasoning.conflicts.conflict import Conflict
from storematch.reasoning.deadline import Deadline
from storematch.reasoning.rules.concepts import TOP
from storematch.reasoning.tableau.completion import OutOfSteps, Signatures
from storematch.reasoning.tableau.forest import Walk
from storematch.reasoning.tableau.graph import Graph
from storematch.reasoning.tableau.prover import Prover


class _Either:
    def __init__(self, first: Container[int], second: Container[int]) -> None:
        self._first, self._second = first, second

    def __contains__(self, owner: object) -> bool:
        return owner in self._first or owner in self._second


class TableauSearch:
    def __init__(
        self, prover: Prover, parent: dict[int, int], lasting: Container[int], deadline: Deadline | None
    ) -> None:
        """The `lasting` pairs are off for good."""
        self._prover, self._parent, self._lasting, self._deadline = prover, parent, lasting, deadline
        self._depths = prover.depths
        self._shown: dict[int | None, set[int]] = {}  # by depth: hold with the pairs that are left
        self._cleared = {depth: set[int]() for depth in self._depths}  # with all pairs
        self._given_up = {depth: set[int]() for depth in self._depths}
        self._steps = dict.fromkeys(self._depths, prover.budget)  # left, for all searches
        self._known: Signatures = {}
        self.undecided: set[int] = set()  # goals, after a search

    def __call__(
        self, goals: Sequence[int], removed: set[int], failed: dict[int, Conflict]
    ) -> Iterator[Conflict]:
        """The goals come parents first. `failed` gains those whose conflict is left unbroken."""
        self._shown = {depth: set(self._cleared[depth]) for depth in self._depths}
        self._known = {signature: False for signature, spared in self._known.items() if not spared}
        for depth in self._depths if goals else ():
            # A model of a class serves its ancestors.
            yield from self._pass(goals[::-1], depth, removed, failed)
        self.undecided = set(goals).difference(self._shown[None], failed)

    def _pass(
        self, goals: Sequence[int], depth: int | None, removed: set[int], failed: dict[int, Conflict]
    ) -> Iterator[Conflict]:
        off = _Either(removed, self._lasting) if self._lasting else removed
        walk = Walk(Graph(self._prover.rules, off), self._parent)
        here, everywhere, given_up = self._shown[depth], self._shown[None], self._given_up[depth]
        for goal in goals:
            while not (goal in everywhere or goal in here or goal in failed or goal in given_up):
                if self._deadline:
                    self._deadline.check()
                try:
                    if (above := self._parent.get(goal, TOP)) in failed:
                        failed[goal] = failed[above]
                    elif walk.graph.steps > self._steps[depth]:
                        given_up.add(goal)
                    elif failure := self._test(walk, goal, depth):
                        conflict = failed.get(failure[0])
                        if conflict is None:
                            before = self._prover.steps
                            yield (conflict := self._prover.conflict(*failure, depth))
                            self._steps[depth] -= self._prover.steps - before
                        if removed.isdisjoint(conflict.members):
                            failed[goal] = failed[failure[0]] = conflict
                        else:
                            walk.forget(axiom for axiom, owner in conflict.axioms if owner in removed)
                except OutOfSteps:
                    given_up.add(goal)
        self._steps[depth] -= walk.graph.steps

    def _test(self, walk: Walk, goal: int, depth: int | None) -> tuple[int, set[int]] | None:
        """The goal or an ancestor that fails, with the proof. Otherwise notes all that is shown to hold."""
        graph = walk.graph
        walk.leave_for(goal)
        if failure := walk.descend():
            return failure
        mark, completion = graph.mark(), self._prover.complete(graph, depth, self._known)
        steps = min(self._prover.goal_steps, self._prover.budget // 4)  # one goal must not take all
        try:
            if (proof := completion.refutation(steps)) is not None:
                return goal, proof
            nodes = graph.nodes if depth is None else [walk.root]
            met = [c for n in nodes if n not in graph.gone and not completion.blocked.get(n) for c in n.label]
            graph.steps += len(met) >> 4
            self._note(met, depth, graph)
            return None
        finally:
            graph.undo(mark)

    def _note(self, concepts: list[int], depth: int | None, graph: Graph) -> None:
        self._shown[depth].update(concepts)
        if not graph.spared:
            self._cleared[depth].update(concepts)
