"""The classes, properties and individuals that can have no instance, each with a conflict that shows why.

Saturation settles most goals, and traces its own clashes. A trace that rests on a choice is handed to a
tableau as a module. Only what is still in doubt then needs a tableau over all the rules.
"""

from collections import Counter
from collections.abc import Container, Generator, Iterator, Sequence
from enum import Enum, auto

from storematch.reasoning.conflicts.conflict import Conflict, fault_of
from storematch.reasoning.deadline import Deadline
from storematch.reasoning.rules.compiling import compiled
from storematch.reasoning.rules.concepts import TOP
from storematch.reasoning.saturation.closure import Closure
from storematch.reasoning.saturation.goals import saturated
from storematch.reasoning.saturation.index import RuleIndex
from storematch.reasoning.saturation.model import Choices, Model, Node
from storematch.reasoning.saturation.tracing import Trace, Tracer
from storematch.reasoning.tableau.prover import Prover
from storematch.reasoning.tableau.search import TableauSearch

SHORT_PROOF = 200  # axioms; a longer proof is not searched for needless pairs
RETRIES = 1  # with other choices; then a goal is saturated without any, and left to the tableau


class Reach(Enum):
    HIERARCHY = auto()  # subsumption and disjointness alone
    CAUSES = auto()  # not every individual that only inherits the fault of another
    ALL = auto()


class UnsatisfiabilitySearch:
    def __init__(
        self,
        prover: Prover,
        goals: Sequence[int],
        reach: Reach,
        lasting: Container[int] = (),
        deadline: Deadline | None = None,
    ) -> None:
        """The `lasting` pairs are off for good."""
        self._prover, self._deadline, self._goals = prover, deadline, list(goals)
        self._shallow = reach is Reach.HIERARCHY
        self._closure = Closure(prover.rules, prover.saturation_steps, lasting, self._shallow)
        self._index = RuleIndex(self._closure, all_links=reach is not Reach.CAUSES)
        self._tableau = TableauSearch(prover, prover.parent, lasting, deadline)
        # The goals that need no new saturation while the pairs of these bits stay off.
        self._settled: dict[int, int] = {}
        self._doubtful: set[int] = set()  # those of them that need the tableau
        self._choices = Choices(prover.effort.choices)
        self._setbacks: Counter[int] = Counter()  # by goal, the models in which a choice misled it
        self.failed: dict[int, Conflict] = {}  # after a search: every goal that fails, with a cause

    @property
    def undecided(self) -> set[int]:
        return self._tableau.undecided

    def suspects(self) -> list[int]:
        """After a search has begun: the goals that it has not shown to hold."""
        return [goal for goal in self._goals if goal not in self._settled or goal in self._doubtful]

    def leave_out(self, goals: Container[int], changed: list[int]) -> None:
        """After rules of the `changed` concepts were dropped. What held with them holds without."""
        self._goals = [goal for goal in self._goals if goal not in goals]
        self._settled = {goal: spared for goal, spared in self._settled.items() if goal not in self._doubtful}
        self._closure.forget(changed)

    def __call__(self, removed: set[int]) -> Iterator[Conflict]:
        self.failed, unproved = {}, set[int]()
        if back := self._closure.switch_off(removed):
            self._settled = {goal: spared for goal, spared in self._settled.items() if not spared & back}
        for choosing in (True, False):
            goals = [goal for goal in self._goals if goal not in self._settled and goal not in self.failed]
            while goals := [goal for goal in goals if (self._setbacks[goal] <= RETRIES) == choosing]:
                self._closure.switch_off(removed)
                self._index.refresh()
                model = Model(self._closure, self._index, self._choices if choosing else None)
                try:
                    goals = yield from self._conflicts_in(model, goals, removed, unproved)
                finally:
                    model.release()
        unproved |= self._doubtful
        yield from self._tableau([goal for goal in self._goals if goal in unproved], removed, self.failed)

    def _conflicts_in(
        self, model: Model, goals: list[int], removed: set[int], unproved: set[int]
    ) -> Generator[Conflict, None, list[int]]:
        """Returns the goals to test again, with other choices or as pairs were removed meanwhile."""
        failed, parent = self.failed, self._prover.parent
        tracer, size, again = Tracer(model, removed), len(removed), list[int]()
        misleading: dict[Node, Trace] = {}  # by the node of the clash
        nodes = saturated(
            model, goals, {} if self._shallow else parent, self._prover.saturation_steps, self._deadline
        )
        for goal in [goal for goal in goals if not self._settle(goal, nodes[goal])]:
            if cause := failed.get(parent.get(goal, TOP)) or failed.get(TOP):
                failed[goal] = cause
            clashing = nodes[goal].clashing
            while goal not in failed and clashing:
                if self._deadline:
                    self._deadline.check()
                trace = misleading.get(clashing) or tracer.trace(goal)
                if trace and clashing not in misleading and (conflict := self._conflict(goal, trace)):
                    yield conflict
                    if removed.isdisjoint(conflict.members):
                        failed[goal] = conflict
                    continue
                if trace and self._setbacks[goal] <= RETRIES:
                    self._setbacks[goal] += 1
                    misleading[clashing] = trace
                    again.append(goal)
                elif trace is None and len(removed) > size:
                    again.append(goal)
                else:
                    unproved.add(goal)
                break
        choices = {choice for trace in misleading.values() for choice in trace.choices}
        for union, option in choices:
            self._choices.misled.setdefault(union, Counter())[option] += 1
        if self._choices.left <= 0:
            self._setbacks.update(goal for goal in again if self._setbacks[goal])
        return again

    def _settle(self, goal: int, node: Node) -> bool:
        self._doubtful.discard(goal)
        if not node.failed:
            self._settled[goal] = node.spared
            if node.doubtful:
                self._doubtful.add(goal)
        return not node.failed

    def _conflict(self, goal: int, trace: Trace) -> Conflict | None:
        rules, subject, numbers = self._prover.rules, self._prover.goals[goal], sorted(trace.axioms)
        axioms, owners = [rules.axioms[n] for n in numbers], [rules.owners[n] for n in numbers]
        members = frozenset(owner for owner in owners if owner >= 0)
        if trace.guessed or (len(members) > 2 and len(axioms) <= SHORT_PROOF):
            prover = Prover(compiled(axioms, owners), self._prover.effort)
            if proof := prover.refute(concept := prover.concept(subject), ()):
                return prover.conflict(concept, proof, None, subject)
        if trace.guessed:
            return None
        return Conflict(fault_of(subject), subject, members, tuple(zip(axioms, owners, strict=True)))
