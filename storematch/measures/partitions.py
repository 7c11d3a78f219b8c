"""How near one partition is to another (Hu and Qu, equations 8 to 13).

Both take a table of overlaps: a row for each computed block, and a column for each expected one.
"""

import numpy as np

from storematch.measures.vectors import Floats, ratio


def f_measure(overlaps: Floats, computed_sizes: Floats, expected_sizes: Floats) -> float:
    """Each block's F1 against the expected block that suits it best, weighted by size. 1 is best."""
    best = ratio(2 * overlaps, computed_sizes[:, None] + expected_sizes).max(axis=1, initial=0)
    return float(best @ computed_sizes / (computed_sizes.sum() or 1))


def entropy(overlaps: Floats, computed_sizes: Floats) -> float:
    """How each block scatters over the expected ones, weighted by size. 0 is best."""
    if overlaps.shape[1] < 2:
        return 0.0
    shares = ratio(overlaps, computed_sizes[:, None])
    each = (shares * np.log(1 / np.where(shares > 0, shares, 1))).sum(axis=1) / np.log(overlaps.shape[1])
    return float(each @ computed_sizes / (computed_sizes.sum() or 1))
