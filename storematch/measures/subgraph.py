"""The largest common induced subgraph whose pairs of nodes are similar enough on average.

It is the largest set of candidate pairs in which no two conflict.
"""

from collections.abc import Iterable, Iterator
from itertools import accumulate

import numpy as np

from storematch.measures.reach import ones
from storematch.measures.vectors import Floats, Indices, Sparse, incidence

EXACT_UP_TO = 64  # so many contested pairs are searched to the end, whatever the budget
SEARCHED_UP_TO = 5000  # more than so many are only taken best first
_SLACK = 1e-9


def conflicts(
    graphs: Iterable[tuple[Sparse, Sparse]], rows: Indices, columns: Indices, shape: tuple[int, int]
) -> Sparse:
    """Two pairs conflict if they share a node, or if an edge joins them in one graph and not in the other."""
    places = np.arange(len(rows))
    ours = incidence(places, rows, (len(rows), shape[0]))
    theirs = incidence(places, columns, (len(rows), shape[1]))
    found = ours @ ours.T + theirs @ theirs.T
    for first, second in graphs:
        found = found + abs(ours @ first @ ours.T - theirs @ second @ theirs.T)
    both = ones(found + found.T).tocoo()
    apart = both.row != both.col
    return incidence(both.row[apart], both.col[apart], both.shape)


def largest_compatible(scores: Floats, conflicting: Sparse, mean: float, steps: int) -> tuple[Indices, bool]:
    """The places of the most pairs with at least this mean score; of equally many, the best sum.

    Also whether the search was complete. If not, it is the best set so far, to which nothing can be added.
    """
    surplus, rivals = scores - mean, np.diff(conflicting.indptr)
    order = np.lexsort((rivals, -scores.round(9)))
    safe = (rivals == 0) & (surplus >= 0)
    contested, credit = order[~safe[order]], float(surplus[safe].sum())
    among = conflicting[contested][:, contested]
    surpluses = surplus[contested].tolist()
    chosen = _filled([], surpluses, among, credit)
    complete = len(chosen) == len(contested)
    if len(contested) <= SEARCHED_UP_TO:
        budget = steps if len(contested) > EXACT_UP_TO else np.inf
        chosen, complete = _searched(chosen, surpluses, among, credit, budget)
        chosen = _filled(chosen, surpluses, among, credit)
    return np.sort(np.concatenate([np.flatnonzero(safe), contested[np.array(chosen, np.int64)]])), complete


def _filled(start: list[int], surpluses: list[float], among: Sparse, credit: float) -> list[int]:
    """With every pair added that still fits. Pairs are numbered from the best score down."""
    chosen = []
    blocked = np.zeros(len(surpluses), bool)
    for pair in (*start, *range(len(surpluses))):
        if not blocked[pair] and credit + surpluses[pair] >= -_SLACK:
            chosen.append(pair)
            credit += surpluses[pair]
            blocked[pair] = True
            blocked[among.indices[among.indptr[pair] : among.indptr[pair + 1]]] = True
    return chosen


def _searched(
    best: list[int], surpluses: list[float], among: Sparse, credit: float, budget: float
) -> tuple[list[int], bool]:
    """Branch and bound, on sets that are the bits of an integer."""
    rivals = [sum(1 << rival for rival in row) for row in among.tolil().rows]
    record = (len(best), credit + sum(surpluses[pair] for pair in best) + _SLACK)
    branches: list[tuple[list[int], float, int]] = [([], credit, (1 << len(surpluses)) - 1)]
    while branches and budget > 0:
        chosen, credit, open_pairs = branches.pop()
        if (len(chosen), credit) > record:
            best, record = chosen, (len(chosen), credit + _SLACK)
        budget -= open_pairs.bit_count()
        totals = accumulate((surpluses[pair] for pair in _leaders(open_pairs, rivals)), initial=credit)
        affordable = [total for total in totals if total >= -_SLACK]
        if len(affordable) > 1 and (len(chosen) + len(affordable) - 1, affordable[-1]) > record:
            pair = _first(open_pairs)
            open_pairs ^= 1 << pair
            branches.append((chosen, credit, open_pairs))
            branches.append(([*chosen, pair], credit + surpluses[pair], open_pairs & ~rivals[pair]))
    return best, not branches


def _leaders(pairs: int, rivals: list[int]) -> Iterator[int]:
    """The best of each group of mutual rivals. No compatible set has two of one group."""
    while pairs:
        yield _first(pairs)
        joinable = pairs
        while joinable:
            member = _first(joinable)
            pairs ^= 1 << member
            joinable &= rivals[member]


def _first(pairs: int) -> int:
    return (pairs & -pairs).bit_length() - 1
