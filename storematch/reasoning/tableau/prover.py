"""Single questions to the tableau: can this entity have an instance, and if not, why not?"""

from collections.abc import Container
from dataclasses import dataclass
from functools import cached_property

from storematch.owl.terms import ASSERTIONS, NOTHING, THING, Term, in_use
from storematch.reasoning.conflicts.conflict import Conflict, fault_of
from storematch.reasoning.merged_ontology import AllBut
from storematch.reasoning.rules.axioms import Rules
from storematch.reasoning.rules.concepts import TOP
from storematch.reasoning.tableau.completion import GOAL, Completion, OutOfSteps, Signatures
from storematch.reasoning.tableau.forest import spanning_forest
from storematch.reasoning.tableau.graph import Clash, Graph


@dataclass(frozen=True)
class Effort:
    """Limits in steps, not seconds, so that the result is the same on every machine."""

    saturation: int = 1_000_000
    saturation_per_concept: int = 100
    choices: int = 5_000  # among the members of unions, in all saturations
    goal: int = 100_000  # of the tableau, for one class
    goal_per_assertion: int = 30
    tableau: int = 1_500_000  # for all classes, at each depth
    tableau_of_large: int = 30_000
    individuals: int = 200  # so many are all kept in view where class expressions name any
    shrinkable: int = 12  # a conflict of more correspondences is not made minimal
    large: int = 5_000  # axioms
    # How far each pass follows successors. Passes after the unlimited one take up the goals that it gave up.
    depths: tuple[int | None, ...] = (None, 1, 2, 4)
    depths_of_large: tuple[int | None, ...] = (1, None)


THOROUGH = Effort(choices=200_000, tableau_of_large=500_000)  # where reasoning is what the user waits for


class Prover:
    def __init__(self, rules: Rules, effort: Effort) -> None:
        self.rules, self.effort = rules, effort
        self.goals: dict[int, Term] = {TOP: THING}
        self.goals |= {number: entity for entity, number in rules.names.items() if entity != NOTHING}
        self.goals |= {self.concept(role): role for role in list(rules.roles)}
        self.individuals: list[int] = []
        if rules.has_nominals:
            self.individuals = [number for number, entity in self.goals.items() if entity.op == "individual"]
        if len(self.individuals) > effort.individuals:
            self.individuals = []
        assertions = sum(axiom.op in ASSERTIONS for axiom in rules.axioms)
        large = len(rules.axioms) > effort.large
        self.depths = effort.depths_of_large if large else effort.depths
        self.budget = effort.tableau_of_large if large else effort.tableau
        self.goal_steps = effort.goal + effort.goal_per_assertion * assertions
        self.saturation_steps = effort.saturation + effort.saturation_per_concept * len(rules.implies)
        self.steps = 0

    @cached_property
    def _forest(self) -> tuple[dict[int, int], list[int]]:
        return spanning_forest(self.rules, self.goals, self.goals)

    @property
    def parent(self) -> dict[int, int]:
        return self._forest[0]

    @property
    def order(self) -> list[int]:
        """All goals, parents first."""
        return sorted(self._forest[1], key=lambda goal: goal != TOP)

    def concept(self, entity: Term) -> int:
        """For a data property, its domain: a clash of datatypes counts only where a value is needed."""
        if entity.op == "data":
            role = self.rules.role(entity)
            return self.rules.has[role]
        return self.rules.concept(in_use(entity) if entity.op == "object" else entity)

    def complete(self, graph: Graph, depth: int | None, known: Signatures) -> Completion:
        return Completion(graph, depth, known, self.individuals if depth is None else ())

    def refute(self, goal: int, removed: Container[int], depth: int | None = None) -> set[int] | None:
        """The leaves of a proof that the goal is empty."""
        graph = Graph(self.rules, removed)
        try:
            graph.add(graph.node(), goal, (GOAL,))
            graph.propagate()
            proof = self.complete(graph, depth, {}).refutation(self.goal_steps)
        except Clash as clash:
            proof = graph.leaves(clash.reason)
        except OutOfSteps:
            proof = None
        self.steps += graph.steps
        return proof

    def members(self, proof: set[int]) -> frozenset[int]:
        owners = self.rules.owners
        return frozenset(owners[axiom] for axiom in proof if axiom >= 0 and owners[axiom] >= 0)

    def shrunk(self, goal: int, proof: set[int], depth: int | None = None) -> set[int]:
        """A proof from which no owner can be left out."""
        for member in sorted(self.members(proof)):
            if member in (members := self.members(proof)):
                proof = self.refute(goal, AllBut(members - {member}), depth) or proof
        return proof

    def conflict(
        self, goal: int, proof: set[int], depth: int | None, subject: Term | None = None
    ) -> Conflict:
        """From the first proof that was found, one that blames no more pairs than it must."""
        # A walk's proof starts from ancestors, so it lacks the way up to them.
        proof = self.refute(goal, AllBut(self.members(proof)), depth) or proof
        if len(self.members(proof)) <= self.effort.shrinkable:
            proof = self.shrunk(goal, proof, depth)
        subject = (subject or self.goals[goal]) if GOAL in proof else THING
        axioms = tuple((self.rules.axioms[n], self.rules.owners[n]) for n in sorted(proof) if n >= 0)
        return Conflict(fault_of(subject), subject, self.members(proof), axioms)
