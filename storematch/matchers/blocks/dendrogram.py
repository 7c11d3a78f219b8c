"""Recursive bisection (Table 1), and the best k blocks that it offers (equations 5 and 6)."""

import heapq
from dataclasses import dataclass, replace
from typing import Annotated

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from storematch.matchers.blocks.bisection import MOST_STEPS, fiedler_order, leak, least, min_max_cuts
from storematch.measures.vectors import Floats, Indices, Sparse
from storematch.model import InputError
from storematch.model.blocks import Branch, Dendrogram
from storematch.model.errors import warn
from storematch.model.settings import Bounds, Share
from storematch.model.similarity import Mask

# The price of a block that is too large or has no inner ties. It is finite, so that where every choice
# has such a block, the one with fewest still wins.
PENALTY = 1e9


@dataclass(frozen=True)
class Partition:
    order: Indices  # the vertices, as the dendrogram's leaves have them
    dendrogram: Dendrogram
    chosen: list[int]  # the branches that are blocks, from first to last

    def members(self, block: int) -> Indices:
        branch = self.dendrogram[self.chosen[block]]
        return np.sort(self.order[branch.start : branch.stop])

    def numbered(self, places: list[int]) -> Dendrogram:
        """The dendrogram, with each chosen branch knowing its place in the final result."""
        place_of = dict(zip(self.chosen, places, strict=True))
        return tuple(replace(branch, block=place_of.get(at)) for at, branch in enumerate(self.dendrogram))


@dataclass(frozen=True)
class Partitioning:
    epsilon: Annotated[int, Bounds(2)] = 10  # a smaller block is cut again only if k needs it
    normalised: bool = True  # the Laplacian; the paper prints D - W
    smallest_half: Annotated[float, Bounds(0, 0.5)] = 0.1  # its share of what is cut
    largest_share: Share = 0.5  # of all entities in one block, where k allows it
    smallest_block: Share = 0.2  # its share of the mean size, where the dendrogram allows it
    seed: int = 0  # of the eigensolver's first vector

    def partition(self, weights: Sparse, k: int, is_source: Mask | None = None) -> Partition:
        """With `is_source`, every block has vertices of both sides."""
        order, dendrogram = self._bisect(weights, k, is_source)
        if (leaves := (len(dendrogram) + 1) // 2) < k:
            raise InputError(f"These entities make at most {leaves} blocks, not {k}. Choose a smaller -k.")
        costs = np.minimum(_leaks(weights[order][:, order], dendrogram), PENALTY)
        shares = np.array([branch.size for branch in dendrogram]) / len(order)
        costs += np.where(shares > self.largest_share, PENALTY * (1 + shares), 0)
        costs += np.where(shares * k < self.smallest_block, PENALTY / k, 0)
        return Partition(order, dendrogram, best_branches(dendrogram, costs, k))

    def _bisect(self, weights: Sparse, k: int, is_source: Mask | None) -> tuple[Indices, Dendrogram]:
        """The largest branch first. One that is already too small for a block is cut only if k needs it."""
        order = np.arange(weights.shape[0])
        smallest = max(self.epsilon, self.smallest_block * len(order) / k)
        branches, waiting = [Branch(0, len(order))], [(-len(order), 0)]
        rough = 0
        while waiting:
            place = heapq.heappop(waiting)[1]
            branch = branches[place]
            if branch.size < smallest and len(branches) >= 2 * k - 1:
                break
            members = np.sort(order[branch.start : branch.stop])
            sides = None if is_source is None else is_source[members]
            if len(members) < 2 or (sides is not None and min(sides.sum(), (~sides).sum()) < 2):
                continue
            inner = weights[members][:, members]
            along, converged = fiedler_order(inner, self.normalised, self.seed)
            rough += not converged
            halves = self._cut(inner, along, sides)
            order[branch.start : branch.stop] = members[np.concatenate(halves)]
            middle = branch.start + len(halves[0])
            branches[place] = replace(branch, halves=(len(branches), len(branches) + 1))
            for half in (Branch(branch.start, middle), Branch(middle, branch.stop)):
                heapq.heappush(waiting, (-half.size, len(branches)))
                branches.append(half)
        if rough:
            warn(
                f"The eigensolver stopped at its limit of {MOST_STEPS} steps in {rough:,} cuts. "
                "Every entity is still in a block, but a better partition may exist."
            )
        return order, tuple(branches)

    def _cut(self, weights: Sparse, order: Indices, is_source: Mask | None) -> tuple[Indices, Indices]:
        size = weights.shape[0]
        firsts = np.arange(1, size)
        allowed = np.minimum(firsts, size - firsts) >= int(self.smallest_half * size)
        if is_source is not None:
            if not (allowed & _two_sided(is_source[order])).any():
                order = _interleaved(order, is_source[order])
            allowed &= _two_sided(is_source[order])
        cut = least(min_max_cuts(weights, order), np.flatnonzero(allowed)) + 1
        return order[:cut], order[cut:]


def best_branches(dendrogram: Dendrogram, costs: Floats, k: int) -> list[int]:
    """The k branches that cover all leaves at the least total cost, by dynamic programming."""
    best: dict[int, Floats] = {}  # entry p: the least cost of covering a branch with p + 1 blocks
    on_the_left: dict[int, Indices] = {}  # and how many of those, less 1, its first half has
    for place in reversed(range(len(dendrogram))):
        best[place] = costs[place : place + 1]
        if halves := dendrogram[place].halves:
            totals, on_the_left[place] = _best_shares(best.pop(halves[0]), best.pop(halves[1]), k - 1)
            best[place] = np.concatenate([best[place], totals])
    chosen, waiting = [], [(0, k)]
    while waiting:
        place, count = waiting.pop()
        if count > 1 and (halves := dendrogram[place].halves):
            left = int(on_the_left[place][count - 2]) + 1
            waiting += [(halves[1], count - left), (halves[0], left)]
        else:
            chosen.append(place)
    return chosen


def _best_shares(left: Floats, right: Floats, most: int) -> tuple[Floats, Indices]:
    """For each n below `most`, the least `left[j] + right[n - j]`, and its j."""
    totals = np.full(min(len(left) + len(right) - 1, most), np.inf)
    shares = np.zeros(len(totals), np.int64)
    for j, cost in enumerate(left[: len(totals)]):
        sums = cost + right[: len(totals) - j]
        better = np.flatnonzero(sums < totals[j : j + len(sums)])
        totals[j + better], shares[j + better] = sums[better], j
    return totals, shares


def _leaks(weights: Sparse, dendrogram: Dendrogram) -> Floats:
    """Each branch's term of equation 6. The weights are in the order of the leaves."""
    weights = sparse.csr_array(weights)
    degrees = weights.sum(axis=1)
    spans = [slice(branch.start, branch.stop) for branch in dendrogram]
    within = np.array([weights[span, span].sum() for span in spans])
    return leak((np.array([degrees[span].sum() for span in spans]) - within).round(9), within)


def _two_sided(is_source: Mask) -> Mask:
    """For each cut of an order, whether both halves have both sides."""
    sources, targets = (np.cumsum(side) for side in (is_source, ~is_source))
    both: Mask = (sources > 0) & (sources < sources[-1]) & (targets > 0) & (targets < targets[-1])
    return both[:-1]


def _interleaved(order: Indices, is_source: Mask) -> NDArray[np.int64]:
    """Where the order only parts the two ontologies: each side as it was, spread evenly among the other."""
    progress = np.zeros(len(order))
    for side in (is_source, ~is_source):
        progress[side] = (np.arange(side.sum()) + 0.5) / side.sum()
    return order[np.argsort(progress, kind="stable")]
