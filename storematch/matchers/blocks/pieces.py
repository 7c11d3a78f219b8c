"""Blocks small enough for a dense method to match one at a time."""

from collections.abc import Callable

import numpy as np
from scipy import sparse

from storematch.matchers.blocks.bisection import fiedler_order, least, min_max_cuts
from storematch.measures.vectors import Indices, Sparse

ANCHOR_WEIGHT = 5.0  # in links: a known pair should be the last thing that a cut parts
SMALLEST_SHARE = 0.3  # of a block, for either half; it keeps the recursion shallow

Piece = tuple[Indices, Indices]


def pieces(
    source_links: Sparse, target_links: Sparse, anchors: Sparse, fits: Callable[[Indices, Indices], bool]
) -> list[Piece]:
    """Bisects both graphs at once, joined at their anchors, until `fits(rows, columns)` holds of each block.

    It uses no names. A block without an anchor is dropped, as nothing says that its sides belong together.
    """
    sources = source_links.shape[0]
    across = ANCHOR_WEIGHT * anchors
    weights = sparse.block_array(
        [[source_links + source_links.T, across], [across.T, target_links + target_links.T]], format="csr"
    )
    found, waiting = [], [np.arange(weights.shape[0])]
    while waiting:
        members = waiting.pop()
        rows, columns = members[members < sources], members[members >= sources] - sources
        if not anchors[rows][:, columns].nnz:
            continue
        if fits(rows, columns):
            found.append((rows, columns))
            continue
        inner = weights[members][:, members]
        order, _ = fiedler_order(inner)  # a rough order also gives pieces that fit
        margin = int(SMALLEST_SHARE * (len(members) - 1))
        cut = least(min_max_cuts(inner, order), np.arange(margin, len(members) - 1 - margin)) + 1
        waiting += [np.sort(members[half]) for half in (order[:cut], order[cut:])]
    return found
