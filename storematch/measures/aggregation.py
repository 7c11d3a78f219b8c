"""Operators that make one score of several.

Each takes k rows of n scores, k weights and an exponent, and returns n scores. Weights count relative to
their sum. Norms and conorms use neither weights nor exponent.
"""

from collections.abc import Callable
from typing import Literal

import numpy as np

from storematch.measures.vectors import Floats

Aggregation = Callable[[Floats, Floats, float], Floats]
Operator = Literal[
    "minimum",
    "product",
    "lukasiewicz",
    "maximum",
    "probabilistic-sum",
    "bounded-sum",
    "weighted-sum",
    "weighted-product",
    "minkowski",
    "minkowski-distance",
]


def minimum(scores: Floats, weights: Floats, exponent: float) -> Floats:
    return _bounded(scores.min(axis=0))


def product(scores: Floats, weights: Floats, exponent: float) -> Floats:
    return _bounded(scores.prod(axis=0))


def lukasiewicz(scores: Floats, weights: Floats, exponent: float) -> Floats:
    return _bounded(scores.sum(axis=0) - (len(scores) - 1))


def maximum(scores: Floats, weights: Floats, exponent: float) -> Floats:
    return _bounded(scores.max(axis=0))


def probabilistic_sum(scores: Floats, weights: Floats, exponent: float) -> Floats:
    return _bounded(1 - (1 - scores).prod(axis=0))


def bounded_sum(scores: Floats, weights: Floats, exponent: float) -> Floats:
    return _bounded(scores.sum(axis=0))


def weighted_sum(scores: Floats, weights: Floats, exponent: float) -> Floats:
    return _bounded((_shares(weights) * scores).sum(axis=0))


def weighted_product(scores: Floats, weights: Floats, exponent: float) -> Floats:
    return _bounded((scores ** _shares(weights)).prod(axis=0))


def minkowski(scores: Floats, weights: Floats, exponent: float) -> Floats:
    """The normalised p-norm of the scores: the larger the exponent, the more the highest one decides."""
    highest = (scores * (_shares(weights) > 0)).max(axis=0)
    relative = (scores / np.where(highest > 0, highest, 1)).clip(0, 1)  # or high powers would vanish
    return _bounded(highest * weighted_sum(relative**exponent, weights, exponent) ** (1 / exponent))


def minkowski_distance(scores: Floats, weights: Floats, exponent: float) -> Floats:
    """The same norm of the distances 1 - score: the larger the exponent, the more the lowest decides."""
    return 1 - minkowski(1 - scores, weights, exponent)


NORMS: dict[str, Aggregation] = {"minimum": minimum, "product": product, "lukasiewicz": lukasiewicz}
CONORMS: dict[str, Aggregation] = {
    "maximum": maximum,
    "probabilistic-sum": probabilistic_sum,
    "bounded-sum": bounded_sum,
}
AGGREGATIONS: dict[str, Aggregation] = {
    **NORMS,
    **CONORMS,
    "weighted-sum": weighted_sum,
    "weighted-product": weighted_product,
    "minkowski": minkowski,
    "minkowski-distance": minkowski_distance,
}


def combined(name: str, *scores: Floats) -> Floats:
    """With equal weights and, for Minkowski, the Euclidean exponent."""
    return AGGREGATIONS[name](np.array(scores, np.float64), np.ones(len(scores)), 2.0)


def _shares(weights: Floats) -> Floats:
    shares: Floats = (weights / weights.sum())[:, None]
    return shares


def _bounded(scores: Floats) -> Floats:
    return scores.clip(0, 1)
