"""From the odds of single pairs to their probabilities when each item can have only one partner."""

import numpy as np

from storematch.measures.vectors import Floats, Indices

ROUNDS = 12
LARGEST_LOG_ODDS = 25.0  # sums of larger odds lose the small ones to rounding


def marginals(rows: Indices, columns: Indices, log_odds: Floats, rounds: int = ROUNDS) -> Floats:
    """Belief propagation over the matchings of a sparse bipartite graph (Williams and Lau, 2014).

    A rival counts against a pair only as far as it has no better partner of its own.
    """
    odds = np.exp(np.minimum(log_odds, LARGEST_LOG_ODDS))
    free = np.ones(len(odds))  # how far the column is free of other rows
    for _ in range(rounds):
        offer = odds / (1 + _others(rows, odds * free))
        free = 1 / (1 + _others(columns, offer))
    weight = odds * free
    by_row: Floats = weight / (1 + weight + _others(rows, weight))
    return by_row


def logistic(log_odds: Floats) -> Floats:
    probabilities: Floats = 0.5 + 0.5 * np.tanh(log_odds / 2)
    return probabilities


def log_odds_of(probabilities: Floats) -> Floats:
    bounded = probabilities.clip(1e-12, 1 - 1e-12)
    log_odds: Floats = np.log(bounded / (1 - bounded))
    return log_odds


def _others(groups: Indices, values: Floats) -> Floats:
    rest: Floats = np.maximum(np.bincount(groups, values)[groups] - values, 0)
    return rest
