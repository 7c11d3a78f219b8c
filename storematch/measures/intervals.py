"""Intervals of cardinalities. In an array of them, a row is a lower and an upper bound."""

import numpy as np
from numpy.typing import NDArray

from storematch.measures.vectors import Floats, ratio


def interval_similarity(first: Floats, second: Floats) -> Floats:
    """The length of the overlap over that of the span.

    Where that is 0/0 or ∞/∞, the intervals are the same point or both unbounded, and the limit is 1.
    """
    lowest, highest = np.minimum(first, second), np.maximum(first, second)
    overlap, span = lowest[:, 1] - highest[:, 0], highest[:, 1] - lowest[:, 0]
    alike = np.isinf(overlap) | ((span == 0) & (overlap == 0))
    return np.where(alike, 1.0, ratio(np.where(alike, 0, overlap).clip(0), span.clip(0)))


def exclude_each_other(first: Floats, second: Floats) -> NDArray[np.bool_]:
    apart: NDArray[np.bool_] = np.maximum(first[:, 0], second[:, 0]) > np.minimum(first[:, 1], second[:, 1])
    return apart
