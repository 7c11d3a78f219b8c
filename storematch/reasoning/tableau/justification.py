"""From the first proof that was found to a conflict that blames no more than it must."""

from collections.abc import Container

from storematch.owl.terms import THING, signature
from storematch.reasoning.conflicts.conflict import Conflict, fault_of
from storematch.reasoning.merged_ontology import AllBut
from storematch.reasoning.tableau.completion import GOAL
from storematch.reasoning.tableau.concepts import TOP
from storematch.reasoning.tableau.forest import Walk
from storematch.reasoning.tableau.graph import Graph
from storematch.reasoning.tableau.prover import Prover

Failure = tuple[int, set[int]]  # a goal, and the leaves of a proof that it is empty


class Justification:
    def __init__(self, prover: Prover, parent: dict[int, int], fixed: Container[int]) -> None:
        self._prover, self._removable = prover, AllBut(fixed)
        self._walk = Walk(Graph(prover.rules, self._removable), parent)
        self._innocent: set[int] = set()  # goals that hold with the fixed correspondences
        self._for_alibis = self._for_shrinking = prover.budget(None)  # steps left

    def conflict(self, goal: int, proof: set[int], depth: int | None) -> Conflict:
        prover, rules = self._prover, self._prover.rules
        if prover.members(proof):
            start = prover.steps
            goal, proof = self._alibi(goal, proof) or (goal, proof)
            self._for_alibis -= prover.steps - start
        if self._for_shrinking > 0:
            start = prover.steps
            # A walk's proof starts from ancestors, so it lacks the way up to them.
            proof = prover.refute(goal, AllBut(prover.members(proof)), depth) or proof
            if len(prover.members(proof)) <= prover.effort.shrinkable:
                proof = prover.shrunk(goal, proof, depth)
            self._for_shrinking -= prover.steps - start
        subject = prover.goals[goal] if GOAL in proof else THING
        axioms = tuple((rules.axioms[n], rules.owners[n]) for n in sorted(proof) if n >= 0)
        return Conflict(fault_of(subject), subject, prover.members(proof), axioms)

    def _alibi(self, goal: int, proof: set[int]) -> Failure | None:
        """A proof that needs no removable correspondence. From an impossible individual anything follows."""
        prover, rules = self._prover, self._prover.rules
        mentioned = (
            signature(rules.axioms[n] for n in sorted(proof) if n >= 0) if prover.has_individuals else []
        )
        for suspect in (TOP, *(rules.names[e] for e in mentioned if e.op == "individual"), goal):
            if suspect in self._innocent:
                continue
            if self._for_alibis <= 0:
                self._walk.leave_for(suspect)
                if failure := self._walk.descend():
                    return failure
            elif found := prover.refute(suspect, self._removable, seen=self._innocent):
                return suspect, (prover.members(found) and prover.refute(suspect, AllBut())) or found
        return None
