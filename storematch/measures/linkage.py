"""The similarity of two sets, from that of their members. A set is a row of a sparse matrix.

Every function scores many pairs at once: row `rows[i]` of `first` against row `columns[i]` of `second`.
A pair with an empty set scores 0.
"""

from collections.abc import Callable, Iterator
from enum import StrEnum
from itertools import pairwise

import numpy as np

from storematch.measures.ragged import spread
from storematch.measures.vectors import Floats, Indices, Sparse, ratio

MEMBER_PAIRS_AT_ONCE = 500_000

Compare = Callable[[Indices, Indices], Floats]


class Linkage(StrEnum):
    SINGLE = "single"  # the best pair of members
    FULL = "full"  # the worst pair
    AVERAGE = "average"  # the mean of all pairs
    HAUSDORFF = "hausdorff"  # each member takes its best partner, and the worst off decides
    BEST_MATCH = "best-match"  # likewise, and their mean decides


def sizes(sets: Sparse) -> Indices:
    counts: Indices = np.diff(sets.indptr).astype(np.int64)
    return counts


def entries(sets: Sparse, rows: Indices) -> tuple[Indices, Indices]:
    """For each member of these rows: the row's place in `rows`, and the member's in `sets.indices`."""
    starts = sets.indptr[rows].astype(np.int64)
    return spread(starts, sets.indptr[rows + 1] - starts)


def member_pairs(
    first: Sparse, second: Sparse, rows: Indices, columns: Indices
) -> tuple[Indices, Indices, Indices]:
    """Each member of one set with each of the other: the pair of sets' place, and the two members."""
    places, ours = entries(first, rows)
    of_ours, theirs = entries(second, columns[places])
    return (
        places[of_ours],
        first.indices[ours[of_ours]].astype(np.int64),
        second.indices[theirs].astype(np.int64),
    )


def linked(
    linkage: Linkage, first: Sparse, second: Sparse, rows: Indices, columns: Indices, compare: Compare
) -> Floats:
    """`compare` scores pairs of members."""
    heights, widths = sizes(first)[rows], sizes(second)[columns]
    scores = np.zeros(len(rows))
    for part in batches(heights * widths):
        places, ours, theirs = member_pairs(first, second, rows[part], columns[part])
        found = compare(ours, theirs)
        scores[part] = _reduced(linkage, places, ours, theirs, found, heights[part], widths[part])
    return scores


def linked_by_matrix(
    linkage: Linkage, first: Sparse, second: Sparse, rows: Indices, columns: Indices, members: Sparse
) -> Floats:
    """The same for a sparse matrix of the members' scores, whose zeros cost nothing: sets may be large."""
    heights, widths = sizes(first)[rows], sizes(second)[columns]
    scores = np.zeros(len(rows))
    if not second.nnz:
        return scores
    width = second.shape[1]
    memberships = np.sort(np.repeat(np.arange(second.shape[0]), sizes(second)) * width + second.indices)
    for part in batches((first.sign() @ sizes(members))[rows]):
        places, ours = entries(first, rows[part])
        ours = first.indices[ours].astype(np.int64)
        of_ours, scored = entries(members, ours)
        places, ours, theirs = places[of_ours], ours[of_ours], members.indices[scored].astype(np.int64)
        sought = columns[part][places] * width + theirs
        inside = memberships[np.searchsorted(memberships, sought).clip(max=second.nnz - 1)] == sought
        found = members.data[scored[inside]]
        scores[part] = _reduced(
            linkage, places[inside], ours[inside], theirs[inside], found, heights[part], widths[part]
        )
    return scores


def batches(costs: Indices) -> Iterator[slice]:
    starts = np.flatnonzero(np.diff(np.cumsum(costs) // MEMBER_PAIRS_AT_ONCE, prepend=-1))
    return (slice(start, end) for start, end in pairwise([*starts.tolist(), len(costs)]))


def _reduced(
    linkage: Linkage,
    places: Indices,
    ours: Indices,
    theirs: Indices,
    scores: Floats,
    heights: Indices,
    widths: Indices,
) -> Floats:
    """Pairs of members that are not listed score 0."""
    count = len(heights)
    if linkage is Linkage.SINGLE:
        return _highest(places, scores, count)
    if linkage is Linkage.FULL:
        return _lowest(places, scores, heights * widths)
    if linkage is Linkage.AVERAGE:
        return ratio(np.bincount(places, scores, count), heights * widths)
    forward, backward = _best_partners(places, ours, scores), _best_partners(places, theirs, scores)
    if linkage is Linkage.HAUSDORFF:
        return np.minimum(_lowest(*forward, heights), _lowest(*backward, widths))
    return ratio(np.bincount(*forward, count) + np.bincount(*backward, count), heights + widths)


def _best_partners(places: Indices, members: Indices, scores: Floats) -> tuple[Indices, Floats]:
    base = members.max(initial=0) + 1
    keys, groups = np.unique(places * base + members, return_inverse=True)
    owners: Indices = keys // base
    return owners, _highest(groups, scores, len(keys))


def _highest(groups: Indices, scores: Floats, count: int) -> Floats:
    highest = np.zeros(count)
    np.maximum.at(highest, groups, scores)
    return highest


def _lowest(groups: Indices, scores: Floats, expected: Indices) -> Floats:
    complete = (np.bincount(groups, minlength=len(expected)) == expected) & (expected > 0)
    lowest: Floats = complete.astype(np.float64)
    np.minimum.at(lowest, groups, scores)
    return lowest
