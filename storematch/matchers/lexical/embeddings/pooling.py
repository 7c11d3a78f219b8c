"""From the vectors of a text's tokens to one for the text. The axes are texts, tokens and dimensions."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

Vectors = NDArray[np.float32]


def _weighted_mean(states: Vectors, skipped: int) -> Vectors:
    places = np.arange(skipped + 1, states.shape[1] + 1, dtype=np.float32)
    mean: Vectors = np.average(states[:, skipped:], axis=1, weights=places)
    return mean


# By sentence-transformers' names, in the order in which it joins several. `n` leading tokens do not count.
POOLINGS: dict[str, Callable[[Vectors, int], Vectors]] = {
    "cls": lambda states, n: states[:, 0],
    "max": lambda states, n: states[:, n:].max(axis=1),
    "mean": lambda states, n: states[:, n:].mean(axis=1),
    "mean_sqrt_len_tokens": lambda states, n: states[:, n:].sum(axis=1) / (states.shape[1] - n) ** 0.5,
    "weightedmean": _weighted_mean,
    "lasttoken": lambda states, n: states[:, -1],
}
