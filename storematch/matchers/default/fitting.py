"""Weights from pairs that are known to be right or wrong.

The model is a distribution over matchings. The fit maximises the likelihood of what is known, under a normal
prior on the weights; its gradient is the difference between each signal's expected sum with and without that
knowledge.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from storematch.matchers.default.model import Weights
from storematch.matchers.default.signals import SIGNALS, Signals
from storematch.measures.belief import marginals
from storematch.measures.vectors import scale_rows
from storematch.model.similarity import Indices, Mask, Scores, Sparse

MOST_STEPS = 40
LONGEST_STEP, SETTLED = 1.0, 0.01  # in standard deviations of the prior
LEAST_WEIGHT = 0.1  # so that a signal at least breaks a tie
KNOWN = 15.0  # log-odds

RIGHT, UNKNOWN, WRONG = 1, 0, -1


@dataclass(frozen=True)
class Examples:
    """Pairs that share a row or a column compete."""

    rows: Indices
    columns: Indices
    signals: Sparse  # a row for each pair, and a column for each of SIGNALS
    labels: Indices
    offsets: Scores  # added to the log-odds
    importance: float = 1

    @classmethod
    def of(
        cls, rows: Indices, columns: Indices, signals: Signals, labels: Indices, chosen: Mask
    ) -> "Examples":
        zeros = np.zeros(np.count_nonzero(chosen))
        table = np.column_stack([signals[name][chosen] if name in signals else zeros for name in SIGNALS])
        return cls(rows[chosen], columns[chosen], sparse.csr_array(table), labels[chosen], zeros)


def fit(examples: Sequence[Examples], prior: Weights, spread: Mapping[str, float], start: Weights) -> Weights:
    """Only the weights in `spread`, the prior's standard deviations, move. None changes its sign."""
    mean, weights = (np.array([table[name] for name in SIGNALS], np.float64) for table in (prior, start))
    deviation = np.array([spread.get(name, 0) for name in SIGNALS], np.float64)
    signs = np.sign([signal.prior for signal in SIGNALS.values()])
    precision = 1 / np.maximum(deviation, SETTLED) ** 2
    rows, columns = _apart([e.rows for e in examples]), _apart([e.columns for e in examples])
    signals = sparse.vstack([e.signals for e in examples], format="csr")
    labels, offsets = (
        np.concatenate([e.labels for e in examples]),
        np.concatenate([e.offsets for e in examples]),
    )
    importance = np.concatenate([np.full(len(e.rows), e.importance) for e in examples])
    for _ in range(MOST_STEPS):
        odds = signals @ weights + offsets
        free = marginals(rows, columns, odds)
        informed = marginals(rows, columns, np.where(labels == UNKNOWN, odds, KNOWN * labels))
        gradient = signals.T @ (importance * (informed - free)) - precision * (weights - mean)
        variance = importance * np.maximum(free * (1 - free) - informed * (1 - informed), 0)
        curvature = (signals.T @ scale_rows(signals, variance)).toarray() + np.diag(precision)
        moving = (deviation > 0) & ((weights * signs > LEAST_WEIGHT) | (gradient * signs > 0))
        step = np.linalg.solve(curvature[np.ix_(moving, moving)], gradient[moving])
        length = np.abs(step / deviation[moving]).max(initial=0)
        weights[moving] += step * LONGEST_STEP / max(length, LONGEST_STEP)
        weights = np.where(moving & (weights * signs < LEAST_WEIGHT), signs * LEAST_WEIGHT, weights)
        if length < SETTLED:
            break
    return dict(zip(SIGNALS, weights.round(2).tolist(), strict=True))


def _apart(parts: list[Indices]) -> Indices:
    """Numbered anew, so that no two parts share a number."""
    starts = np.cumsum([0, *(part.max(initial=-1) + 1 for part in parts)])
    return np.concatenate([part + start for part, start in zip(parts, starts, strict=False)])
