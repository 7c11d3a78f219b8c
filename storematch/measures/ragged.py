"""Rows of unequal length, held as one flat array and the places where the rows start."""

import numpy as np

from storematch.measures.vectors import Floats, Indices


def starts_of(lengths: Indices) -> Indices:
    """One more than there are rows: the last is the end."""
    return np.concatenate([[0], np.cumsum(lengths)]).astype(np.int64)


def spread(firsts: Indices, lengths: Indices) -> tuple[Indices, Indices]:
    """The ranges from each first place, end to end: whose range each item is in, and the item."""
    owners = np.repeat(np.arange(len(lengths)), lengths)
    return owners, np.arange(len(owners)) + (firsts - starts_of(lengths)[:-1])[owners]


def joined(left: Indices, right: Indices, most: int) -> tuple[Indices, Indices]:
    """The pairs of places with equal keys. A key that would give more than `most` pairs gives none."""
    order = np.argsort(right, kind="stable")
    keys, group, sizes = np.unique(left, return_inverse=True, return_counts=True)
    firsts, ends = (np.searchsorted(right[order], keys, side) for side in ("left", "right"))
    lengths = np.where((ends - firsts) * sizes <= most, ends - firsts, 0)
    owners, places = spread(firsts[group], lengths[group])
    return owners, order[places]


def best_in_groups(groups: Indices, scores: Floats) -> Indices:
    """The place of each group's highest score, in the order of the groups; the earlier wins a tie."""
    order = np.argsort(groups, kind="stable")
    starts = np.flatnonzero(np.diff(groups[order], prepend=-1))
    if len(order):
        tops = np.repeat(np.maximum.reduceat(scores[order], starts), np.diff(starts, append=len(order)))
        order = order[scores[order] == tops]
    best: Indices = order[np.diff(groups[order], prepend=-1) != 0]
    return best


def highest(groups: Indices, scores: Floats, size: int) -> Floats:
    """Each group's highest score, and 0 for an empty group."""
    best = np.zeros(size)
    np.maximum.at(best, groups, scores)
    return best


def distinct(numbers: Indices) -> Indices:
    """Sorted. Several times faster than `np.unique` on large arrays."""
    in_order = np.sort(numbers)
    return in_order[np.concatenate([[True], in_order[1:] != in_order[:-1]])] if len(numbers) else in_order
