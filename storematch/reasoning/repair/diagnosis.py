"""Choosing what to remove, without ever listing all conflicts.

Each round starts from the cheapest set that breaks the conflicts known so far, and searches for more. A round
that finds none proves its set the cheapest of all.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from storematch.reasoning.conflicts.conflict import Conflict, Search
from storematch.reasoning.repair.hitting import TOLERANCE, charge, cheapest_hitting_set

FREE_ROUNDS = 8  # after these, what is kept stays kept, and further rounds only put back
ROUNDS = 24
# Those two phases also end when the proofs of all conflicts so far have this many axioms.
FREE_PROOFS, PROOFS, PROOFS_PER_PAIR = 50_000, 200_000, 20


@dataclass(frozen=True)
class Resolution:
    removed: dict[int, Conflict]  # each with a conflict that it makes with pairs that stay
    unresolved: list[Conflict]  # those with no removable member
    known: list[Conflict]


def in_turn(*searches: Search) -> Search:
    def search(removed: set[int]) -> Iterator[Conflict]:
        for each in searches:
            yield from each(removed)

    return search


def resolve(search: Search, costs: Mapping[int, float], known: Sequence[Conflict] = ()) -> Resolution:
    """`costs` has the correspondences that may be removed."""
    conflicts, removable = list(known), set(costs)

    def cheapest() -> set[int]:
        return cheapest_hitting_set((conflict.members & removable for conflict in conflicts), costs)

    def cost(members: set[int]) -> float:
        return sum(costs[member] for member in sorted(members))

    proposal = cheapest()
    for round_ in range(ROUNDS):
        removed, unresolved, residual = set(proposal), [], dict[int, float]()
        for conflict in search(removed):
            members = conflict.members & removable or {m for m in conflict.members if m in costs}
            if not members:
                unresolved.append(conflict)
                continue
            conflicts.append(conflict)
            charge(members, residual, costs)  # so a pair in many conflicts goes before their many others
            removed.add(min(members, key=lambda member: (residual[member], member)))
        if removed == proposal:
            break
        proofs = sum(len(conflict.axioms) for conflict in conflicts[len(known) :])
        if round_ + 1 >= FREE_ROUNDS or proofs > FREE_PROOFS:
            removable = set(removed)
        if round_ and proofs > PROOFS + PROOFS_PER_PAIR * len(costs):
            break
        proposal = cheapest()
        if cost(removed) <= cost(proposal) + TOLERANCE and len(_reasons(removed, conflicts)) == len(removed):
            break
    causes = {m: conflict for conflict in conflicts for m in conflict.members & removed}
    return Resolution(causes | _reasons(removed, conflicts), list(dict.fromkeys(unresolved)), conflicts)


def _reasons(removed: set[int], conflicts: list[Conflict]) -> dict[int, Conflict]:
    """For each removed pair, the smallest conflict that nothing else breaks."""
    reasons: dict[int, Conflict] = {}
    for conflict in sorted(conflicts, key=lambda conflict: (len(conflict.members), len(conflict.axioms))):
        if len(hit := conflict.members & removed) == 1:
            reasons.setdefault(min(hit), conflict)
    return reasons
