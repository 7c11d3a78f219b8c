"""One cut through a weighted graph: along the Fiedler vector, where the min-max cut is least."""

import warnings
from collections.abc import Callable

import numpy as np
from scipy import sparse

from storematch.measures.vectors import Floats, Indices, Sparse, ratio

DENSE_UP_TO = 150  # vertices; for so few, the whole spectrum is quicker than iteration
TOLERANCE = 1e-5
MOST_STEPS = 500
# Every pair is linked faintly, by this share of the mean degree in all. Without that, the Fiedler vector
# of a graph in several parts is any mixture of them.
BACKGROUND = 0.02
DIGITS = 9  # what differs only in later digits is rounding, and must not decide an order


def fiedler_order(weights: Sparse, normalised: bool = True, seed: int = 0) -> tuple[Indices, bool]:
    """The vertices by their entry in the second eigenvector of D - W, or of (D - W)x = λDx.

    Also whether the eigensolver converged. If not, the order is only roughly that one.
    """
    size = weights.shape[0]
    degrees = weights.sum(axis=1)
    if size < 3 or not degrees.any():
        return np.arange(size), True
    background = BACKGROUND * degrees.mean() if normalised else 0.0
    degrees = degrees + background
    scale = degrees**-0.5 if normalised else np.ones(size)
    first = 1 / scale / np.linalg.norm(1 / scale)
    highest = 2.0 if normalised else 3 * degrees.max()

    def mirrored(vectors: Floats) -> Floats:
        """The spectrum upside down and without the known first vector, so that Fiedler's leads."""
        scaled = scale[:, None] * vectors
        laplacian = degrees[:, None] * scaled - weights @ scaled - background * scaled.mean(axis=0)
        rest = vectors - np.outer(first, first @ vectors)
        result: Floats = highest * rest - scale[:, None] * laplacian
        return result

    vector, converged = _leading(mirrored, np.random.default_rng(seed).standard_normal(size))
    vector = scale * vector
    vector = (vector / np.abs(vector).max()).round(DIGITS)
    return np.argsort(vector * -np.sign(vector[np.flatnonzero(vector)[0]]), kind="stable"), converged


def _leading(operator: Callable[[Floats], Floats], start: Floats) -> tuple[Floats, bool]:
    """The leading eigenvector. Where several tie, as for like branches, it is their mixture in `start`.

    LOBPCG stands in for Lanczos, as ARPACK settles such ties by a random vector of its own.
    """
    from scipy.sparse.linalg import lobpcg

    if len(start) <= DENSE_UP_TO:
        values, vectors = np.linalg.eigh(operator(np.eye(len(start))))
        tied = vectors[:, values >= values[-1] - 10.0**-DIGITS]
        return np.asarray(tied @ (tied.T @ start)), True
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", UserWarning)  # the caller tells, once for all its cuts
        [value], vectors = lobpcg(operator, start[:, None], tol=TOLERANCE, maxiter=MOST_STEPS)
    return vectors[:, 0], bool(np.linalg.norm(operator(vectors) - value * vectors) <= 2 * TOLERANCE)


def min_max_cuts(weights: Sparse, order: Indices) -> Floats:
    """Equation 4 for each cut of the order: entry t parts the first t + 1 vertices from the rest."""
    size = len(order)
    place = np.argsort(order)
    edges = sparse.coo_array(weights)
    low, high = (pick(place[edges.row], place[edges.col]) for pick in (np.minimum, np.maximum))
    before = np.bincount(high, edges.data, size).cumsum()[:-1]
    after = np.bincount(low, edges.data, size)[::-1].cumsum()[::-1][1:]
    cut = ((edges.data.sum() - before - after) / 2).round(DIGITS)
    return leak(cut, before) + leak(cut, after)


def leak(cut: Floats, within: Floats) -> Floats:
    """What ties a block to the others, over what holds it together. Infinite if only the first is there."""
    return np.where((within <= 0) & (cut > 0), np.inf, ratio(cut, within))


def least(costs: Floats, allowed: Indices) -> int:
    """The allowed cut that costs least; of equal ones, the nearest to the middle."""
    off_centre = np.abs(2 * allowed + 1 - len(costs))
    return int(allowed[np.lexsort((off_centre, costs[allowed].round(DIGITS)))[0]])
