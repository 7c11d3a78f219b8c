"""Single questions to the tableau: can this entity have an instance, and if not, why not?"""

from collections.abc import Container
from dataclasses import dataclass

from storematch.owl.terms import ASSERTIONS, NOTHING, THING, Term, in_use
from storematch.reasoning.merged_ontology import AllBut
from storematch.reasoning.tableau.completion import GOAL, Completion, OutOfSteps, Signatures
from storematch.reasoning.tableau.concepts import TOP
from storematch.reasoning.tableau.graph import Clash, Graph
from storematch.reasoning.tableau.rules import Rules


@dataclass(frozen=True)
class Effort:
    """Limits in steps, not seconds, so that the result is the same on every machine."""

    goal: int = 100_000  # for one class
    goal_per_assertion: int = 30
    shallow: int = 2_000_000  # for all classes, without successors
    shallow_per_axiom: int = 100
    deep: int = 1_500_000  # for all classes, with successors
    deep_per_axiom: int = 10
    individuals: int = 200  # so many are all kept in view where class expressions name any
    shrinkable: int = 12  # a conflict of more correspondences is not made minimal
    large: int = 5_000  # axioms
    # How far each pass follows successors. Passes after the unlimited one take up the goals that it gave up.
    depths: tuple[int | None, ...] = (0, None, 1, 2, 4)
    depths_of_large: tuple[int | None, ...] = (0, 1, None)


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
            rules.undecided.add("many individuals beside class expressions that name some")
            self.individuals = []
        assertions = sum(axiom.op in ASSERTIONS for axiom in rules.axioms)
        self.goal_steps = effort.goal + effort.goal_per_assertion * assertions
        self.steps = 0
        self.has_individuals = any(entity.op == "individual" for entity in rules.names)

    def concept(self, entity: Term) -> int:
        """For a data property, its domain: a clash of datatypes counts only where a value is needed."""
        if entity.op == "data":
            role = self.rules.role(entity)
            return self.rules.has[role]
        return self.rules.concept(in_use(entity) if entity.op == "object" else entity)

    def budget(self, depth: int | None) -> int:
        """The steps for one pass over all goals."""
        effort, size = self.effort, len(self.rules.axioms)
        if depth == 0:
            return effort.shallow + effort.shallow_per_axiom * size
        return effort.deep + effort.deep_per_axiom * size

    def complete(self, graph: Graph, depth: int | None, known: Signatures) -> Completion:
        return Completion(graph, depth, known, self.individuals if depth is None else ())

    def refute(
        self, goal: int, removed: Container[int], depth: int | None = None, seen: set[int] | None = None
    ) -> set[int] | None:
        """The leaves of a proof that the goal is empty. Without one, `seen` gains what the attempt met."""
        graph = Graph(self.rules, removed)
        try:
            graph.add(graph.node(), goal, (GOAL,))
            graph.propagate()
            proof = None if depth == 0 else self.complete(graph, depth, {}).refutation(self.goal_steps)
        except Clash as clash:
            proof = graph.leaves(clash.reason)
        except OutOfSteps:
            proof = None
        self.steps += graph.steps
        if proof is None and seen is not None:
            seen.update(concept for node in graph.named for concept in node.label)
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
