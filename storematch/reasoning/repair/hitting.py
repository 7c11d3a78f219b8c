"""The cheapest set that has a member of every conflict: exact for small groups, greedy for large ones."""

import heapq
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping

EXACT_MEMBERS = 60  # a group of conflicts with no more members is searched in full
EXACT_STEPS = 300_000  # unless that takes more steps; the best set found so far then stands
TOLERANCE = 1e-12

Sets = list[frozenset[int]]


def cheapest_hitting_set(conflicts: Iterable[frozenset[int]], costs: Mapping[int, float]) -> set[int]:
    """No member of the result is needless. Costs are above zero."""
    chosen: set[int] = set()
    for group in _groups(sorted(set(conflicts), key=lambda members: (len(members), sorted(members)))):
        best = _greedy(group, costs)
        if len(group) > 1 and len(frozenset().union(*group)) <= EXACT_MEMBERS:
            best = _exact(group, costs, best)
        chosen |= _needed(best, group, costs)
    return chosen


def _places(conflicts: Sets) -> dict[int, list[int]]:
    places: dict[int, list[int]] = defaultdict(list)
    for place, members in enumerate(conflicts):
        for member in members:
            places[member].append(place)
    return places


def _groups(conflicts: Sets) -> Iterator[Sets]:
    places, seen = _places(conflicts), set[int]()
    for start in range(len(conflicts)):
        if start in seen:
            continue
        group = [start]
        seen.add(start)
        for place in group:
            reached = {other for member in conflicts[place] for other in places.pop(member, ())} - seen
            seen |= reached
            group += reached
        yield [conflicts[place] for place in sorted(group)]


def _greedy(conflicts: Sets, costs: Mapping[int, float]) -> set[int]:
    places, chosen, hit = _places(conflicts), set[int](), set[int]()
    heap = sorted((costs[member] / len(at), member) for member, at in places.items())
    while len(hit) < len(conflicts):
        price, member = heapq.heappop(heap)
        if not (fresh := [place for place in places[member] if place not in hit]):
            continue
        if (now := costs[member] / len(fresh)) > price:
            heapq.heappush(heap, (now, member))
        else:
            chosen.add(member)
            hit.update(fresh)
    return _needed(chosen, conflicts, costs)


def _needed(chosen: set[int], conflicts: Sets, costs: Mapping[int, float]) -> set[int]:
    places, hits = _places(conflicts), [len(members & chosen) for members in conflicts]
    for member in sorted(chosen, key=lambda member: (-costs[member], member)):
        if all(hits[place] > 1 for place in places[member]):
            chosen.remove(member)
            for place in places[member]:
                hits[place] -= 1
    return chosen


def _exact(conflicts: Sets, costs: Mapping[int, float], best: set[int]) -> set[int]:
    """Branch and bound, from a solution that is known."""
    least, steps = sum(costs[member] for member in sorted(best)), 0
    pending: list[tuple[Sets, frozenset[int], float]] = [(conflicts, frozenset(), 0.0)]
    while pending and steps < EXACT_STEPS:
        left, chosen, spent = pending.pop()
        steps += len(left) + 1
        if not all(left) or spent + _lower_bound(left, costs) >= least - TOLERANCE:
            continue
        if not left:
            best, least = set(chosen), spent
            continue
        smallest = min(left, key=len)
        member = min(smallest, key=lambda member: (costs[member], member))
        pending.append(([members - {member} for members in left], chosen, spent))
        pending.append(([m for m in left if member not in m], chosen | {member}, spent + costs[member]))
    return best


def _lower_bound(conflicts: Sets, costs: Mapping[int, float]) -> float:
    residual: dict[int, float] = {}
    return sum(charge(members, residual, costs) for members in conflicts)


def charge(members: Iterable[int], residual: dict[int, float], costs: Mapping[int, float]) -> float:
    """Take from each member's cost as much as the cheapest has left. Any solution pays the sum of these."""
    left = {member: residual.get(member, costs[member]) for member in members}
    least = min(left.values())
    residual.update((member, cost - least) for member, cost in left.items())
    return least
