"""Testing every class, property and individual, at a cost near to the size of the ontologies.

The search walks down the hierarchy on one graph, so a class pays only for what it adds to its parent. A first
pass only propagates. Further passes build models, within a limit on their steps.
"""

from collections.abc import Container, Iterator, Sequence

from storematch.owl.terms import Term
from storematch.reasoning.conflicts.conflict import Conflict
from storematch.reasoning.tableau.compiling import compiled
from storematch.reasoning.tableau.completion import OutOfSteps, Signatures
from storematch.reasoning.tableau.concepts import TOP
from storematch.reasoning.tableau.forest import Walk, spanning_forest
from storematch.reasoning.tableau.graph import Graph
from storematch.reasoning.tableau.justification import Justification
from storematch.reasoning.tableau.prover import Effort, Prover

TOO_HARD = "classes that take too many steps"


class TableauSearch:
    def __init__(
        self,
        axioms: Sequence[Term],
        owners: Sequence[int],
        fixed: Container[int] = (),
        effort: Effort | None = None,
    ) -> None:
        """A fault that the `fixed` correspondences cause alone is not laid on the others."""
        self.prover = Prover(compiled(axioms, owners), effort or Effort())
        rules, goals = self.prover.rules, self.prover.goals
        self.undecided = rules.undecided
        self.failed: dict[int, Conflict] = {}  # after a search: every goal that fails, with a cause
        self._parent, order = spanning_forest(rules, goals, goals)
        effort = self.prover.effort
        # By depth, the goals not yet shown to hold with all pairs. A model of a class serves its ancestors.
        self._open = {
            depth: order[::-1] if depth != 0 else order
            for depth in (effort.depths_of_large if len(axioms) > effort.large else effort.depths)
        }
        self._shown: dict[int | None, set[int]] = {}  # by depth: hold with the pairs that are left
        self._cleared = {depth: set[int]() for depth in self._open}  # with all pairs
        self._known: Signatures = {}
        self._blame = Justification(self.prover, self._parent, fixed)

    def __call__(self, removed: set[int]) -> Iterator[Conflict]:
        self.failed, self._shown = {}, {depth: set() for depth in self._open}
        self._known = {signature: False for signature, spared in self._known.items() if not spared}
        for depth, goals in self._open.items():
            given_up: set[int] = set()
            yield from self._pass(depth, removed, given_up)
            if given_up:
                self.undecided.add(TOO_HARD)
            here, everywhere = self._cleared[depth] | given_up, self._cleared[None]
            goals[:] = [goal for goal in goals if goal not in here and goal not in everywhere]

    def _pass(self, depth: int | None, removed: set[int], given_up: set[int]) -> Iterator[Conflict]:
        walk, budget = Walk(Graph(self.prover.rules, removed), self._parent), self.prover.budget(depth)
        here, everywhere, failed = self._shown[depth], self._shown[None], self.failed
        for goal in self._open[depth]:
            while not (goal in everywhere or goal in here or goal in failed or goal in given_up):
                try:
                    if (above := self._parent.get(goal, TOP)) in failed:
                        failed[goal] = failed[above]
                    elif walk.graph.steps > budget:
                        given_up.add(goal)
                    elif failure := self._test(walk, goal, depth):
                        conflict = failed.get(failure[0])
                        if conflict is None:
                            yield (conflict := self._blame.conflict(*failure, depth))
                        if removed.isdisjoint(conflict.members):
                            failed[goal] = failed[failure[0]] = conflict
                        else:
                            walk.forget(axiom for axiom, owner in conflict.axioms if owner in removed)
                except OutOfSteps:
                    given_up.add(goal)

    def _test(self, walk: Walk, goal: int, depth: int | None) -> tuple[int, set[int]] | None:
        """The goal or an ancestor that fails, with the proof. Otherwise notes all that is shown to hold."""
        graph = walk.graph
        start = walk.leave_for(goal)
        if failure := walk.descend():
            return failure
        if depth == 0:
            met = [key for holder, key in graph.trail[start:] if holder is walk.root.label]
            is_model = not (graph.needs or graph.choices or self.prover.individuals)
            self._note([goal, *met], None if is_model else 0, graph)
            return None
        mark, completion = graph.mark(), self.prover.complete(graph, depth, self._known)
        try:
            if (proof := completion.refutation(self.prover.goal_steps)) is not None:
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
