"""The signals for a pair that lost the competition, where the cardinality lets it stay all the same."""

import numpy as np

from storematch.matchers.default.signals import Signals
from storematch.measures.ragged import highest
from storematch.model.similarity import Mask, Scores, Similarity

MOST_ODDS = 6.0  # log-odds beyond these make a pair no likelier to be a second one


def further_signals(pairs: Similarity, odds: Scores, belief: Scores) -> tuple[Mask, Signals]:
    """First, the pairs that are likely by themselves, and that rivals hold back."""
    own, sizes = odds.clip(0, MOST_ODDS), pairs.shape
    ends = list(zip((pairs.rows, pairs.columns), sizes, strict=True))
    taken = np.array([np.bincount(end, belief, size)[end] - belief for end, size in ends])
    best = np.max([highest(end, odds, size)[end] for end, size in ends], axis=0)
    return (odds > 0) & (taken.max(axis=0) > 1 / 3), {
        "further_partner": np.ones(len(odds)),
        "further_odds": own / MOST_ODDS,
        "further_gap": np.minimum(best - odds, MOST_ODDS) / MOST_ODDS,
        "further_taken": taken.min(axis=0),
    }
