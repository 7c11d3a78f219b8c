from itertools import combinations

import pytest
from hypothesis import given
from hypothesis import strategies as st

from storematch.reasoning.repair.hitting import EXACT_MEMBERS, cheapest_hitting_set

MEMBERS = range(9)


@given(
    st.lists(st.frozensets(st.sampled_from(MEMBERS), min_size=1, max_size=4), max_size=14),
    st.lists(st.floats(0.01, 1), min_size=len(MEMBERS), max_size=len(MEMBERS)),
)
def test_a_small_group_is_solved_as_well_as_by_brute_force(conflicts, costs):
    chosen = cheapest_hitting_set(conflicts, dict(enumerate(costs)))
    subsets = (set(subset) for size in range(len(MEMBERS) + 1) for subset in combinations(MEMBERS, size))
    least = min(sum(costs[m] for m in subset) for subset in subsets if all(subset & c for c in conflicts))
    assert all(chosen & conflict for conflict in conflicts)
    assert sum(costs[member] for member in chosen) == pytest.approx(least)


def test_in_a_large_group_no_member_is_needless():
    size = 5 * EXACT_MEMBERS
    conflicts = [frozenset((n, (n + 1) % size, n * 7 % size)) for n in range(size)]
    chosen = cheapest_hitting_set(conflicts, {n: 1 + n % 5 for n in range(size)})
    assert all(chosen & conflict for conflict in conflicts)
    assert all(any(chosen & conflict == {member} for conflict in conflicts) for member in chosen)
