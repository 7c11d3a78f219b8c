"""The one place where signals meet: their weighted sum is a pair's log-odds."""

import tomllib
from collections.abc import Mapping, Sequence
from dataclasses import make_dataclass
from pathlib import Path
from typing import Annotated, Any

import numpy as np

from storematch.matchers.default.signals import SIGNALS, Signals
from storematch.model.settings import Bounds
from storematch.model.similarity import Indices, Mask, Scores, Shares

WEIGHTS_FILE = Path(__file__).with_name("weights.toml")
LEAST_SHARE = 0.05  # of the log-odds, for a signal to be worth a mention

Weights = Mapping[str, float]

_shipped = tomllib.loads(WEIGHTS_FILE.read_text("utf-8"))
_Fields: Any = make_dataclass(
    "_Fields",
    [(name, Annotated[float, Bounds(-100, 100)], _shipped.get(name, s.prior)) for name, s in SIGNALS.items()],
    frozen=True,
)


class WeightSettings(_Fields):  # type: ignore[misc]
    """The recipe's table `weights`, with one key for each signal."""


def log_odds(signals: Signals, weights: Weights) -> Scores:
    total = np.zeros(len(next(iter(signals.values()))))
    for name, column in signals.items():
        total += weights[name] * column
    return total


def best_ground(grounds: Sequence[tuple[Mask, Signals]], weights: Weights) -> Signals:
    """Of the grounds that a pair has, only the best counts: the signals of the others are 0."""
    chosen = np.argmax([np.where(has, log_odds(own, weights), -np.inf) for has, own in grounds], axis=0)
    return {
        name: column * (chosen == n) for n, (_, own) in enumerate(grounds) for name, column in own.items()
    }


def shares(signals: Signals, weights: Weights, places: Indices) -> list[Shares]:
    """For each of some pairs: what each signal adds to its log-odds, the largest first."""
    names = list(signals)
    table = np.array([weights[name] * signals[name][places] for name in names], np.float64).T.round(2)
    pairs, which = np.nonzero(np.abs(table) >= LEAST_SHARE)
    order = np.lexsort((-np.abs(table[pairs, which]), pairs))
    entries = list(
        zip(map(names.__getitem__, which[order]), table[pairs, which][order].tolist(), strict=True)
    )
    ends = np.cumsum(np.bincount(pairs, minlength=len(places))).tolist()
    return [tuple(entries[start:end]) for start, end in zip([0, *ends], ends, strict=False)]
