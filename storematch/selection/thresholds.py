"""Ways to cut off the weak pairs, each steered by one number from 0 to 1."""

import math
from collections.abc import Callable

import numpy as np

from storematch.model.similarity import Scores, Similarity

DIGITS = 9  # 0.9 - 0.2 must let 0.7 pass


def hard(similarity: Similarity, threshold: float) -> Similarity:
    return _at_least(similarity, threshold)


def delta(similarity: Similarity, threshold: float) -> Similarity:
    """At most so far below the best score of all."""
    return _at_least(similarity, similarity.scores.max(initial=0) - threshold)


def proportional(similarity: Similarity, threshold: float) -> Similarity:
    """At least this share of the best score of all."""
    return _at_least(similarity, similarity.scores.max(initial=0) * threshold)


def percentage(similarity: Similarity, threshold: float, possible: int | None = None) -> Similarity:
    """The best pairs, as many as this share of the `possible` ones. The earlier IRIs win a tie."""
    possible = math.prod(similarity.shape) if possible is None else possible
    best_first = np.argsort(-similarity.scores.round(DIGITS), kind="stable")
    return similarity.keep(best_first[: math.floor(round(threshold * possible, DIGITS))])


def normalised(similarity: Similarity, threshold: float) -> Similarity:
    """At least this share of the best score of its source, and of the best of its target."""
    of_source = similarity.best_of_rows()[similarity.rows]
    of_target = similarity.best_of_columns()[similarity.columns]
    return _at_least(similarity, threshold * np.maximum(of_source, of_target))


def _at_least(similarity: Similarity, lowest: float | Scores) -> Similarity:
    return similarity.keep((similarity.scores - lowest).round(DIGITS) >= 0)


THRESHOLDS: dict[str, Callable[[Similarity, float], Similarity]] = {
    "hard": hard,
    "delta": delta,
    "proportional": proportional,
    "percentage": percentage,
    "normalised": normalised,
}
