"""What a reviewer's verdicts teach about the pairs that nobody has judged yet."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from storematch.features.task import Task
from storematch.matchers.default.evidence import Findings
from storematch.matchers.default.fitting import RIGHT, UNKNOWN, WRONG, Examples, fit
from storematch.matchers.default.model import Weights, log_odds
from storematch.matchers.default.signals import SIGNALS, Signals
from storematch.measures.belief import marginals
from storematch.measures.text import words
from storematch.model.similarity import Indices, Scores, Similarity

# The standard deviations of what one alignment may differ by from those that the weights were fitted on.
WEIGHT_SPREAD = 0.4  # times the root of the weight's prior
DIFFERENCE_SPREAD = 2.0  # log-odds, for one difference in words
LEAST_ODDS = -9.0  # a pair below these is no rival
LEAST_CHANGE = 0.05  # for the record


@dataclass(frozen=True)
class Lessons:
    weights: Weights
    differences: Indices  # sorted; as in `Findings`
    offsets: Scores  # log-odds for each of them
    record: dict[str, Any]  # the same, for people

    def applied_to(self, findings: Findings) -> Findings:
        places = np.searchsorted(self.differences, findings.differences)
        known = np.append(self.differences, 0)[places] == findings.differences
        column = np.append(self.offsets, 0)[places] * known
        return replace(findings, signals=findings.signals | {"like_answered": column})


def without_answers(task: Task, answered: Similarity) -> Task:
    """An accepted pair's names would count as synonyms, and its signals would give its answer away."""
    given, forbidden = (
        known.keep(answered.find(known.rows, known.columns) < 0) for known in (task.given, task.forbidden)
    )
    return replace(task, given=given, forbidden=forbidden)


def learn(
    task: Task, answered: Similarity, findings: Findings, signals: Signals, odds: Scores, weights: Weights
) -> Lessons:
    """`findings`, `signals` and `odds` are those of the task without its answers."""
    rows, columns = findings.candidates.rows, findings.candidates.columns
    is_answered, is_right = answered.find(rows, columns) >= 0, task.given.find(rows, columns) >= 0
    labels = np.where(is_answered, np.where(is_right, RIGHT, WRONG), UNKNOWN)
    near = np.isin(rows, answered.rows) | np.isin(columns, answered.columns)
    near = np.isin(rows, rows[near]) | np.isin(columns, columns[near])  # the rivals' rivals too
    chosen, settled = is_answered | (near & (odds > LEAST_ODDS)), odds - log_odds(signals, weights)
    examples = replace(Examples.of(rows, columns, signals, labels, chosen), offsets=settled[chosen])
    spread = {name: WEIGHT_SPREAD * abs(SIGNALS[name].prior) ** 0.5 for name in signals if weights[name]}
    learned = {
        **weights,
        **{name: w for name, w in fit([examples], weights, spread, weights).items() if name in spread},
    }

    # What the weights leave unexplained is put down to the words that the two names differ in.
    belief = marginals(rows, columns, log_odds(signals, learned) + settled)
    cases = np.flatnonzero(is_answered & (findings.differences != 0))
    differences, firsts, which = np.unique(findings.differences[cases], True, True)
    surprise = np.bincount(which, (is_right - belief)[cases])
    offsets = surprise / (np.bincount(which, (belief * (1 - belief))[cases]) + DIFFERENCE_SPREAD**-2)
    record = {
        "verdicts": int(is_answered.sum()),
        "weights": {n: [weights[n], w] for n, w in learned.items() if abs(w - weights[n]) >= LEAST_CHANGE},
        "words": [
            _in_words(findings.evidence["names"], int(rows[place]), int(columns[place]), offset)
            for place, offset in zip(cases[firsts], offsets.round(2).tolist(), strict=True)
            if abs(offset) >= LEAST_CHANGE
        ],
    }
    return Lessons(learned, differences, offsets, record)


def differing_words(named: Similarity, row: int, column: int) -> tuple[str, str]:
    """Of the names that met for a pair, the words that only the source has, and those of the target."""
    met = named.names_met(row, column) if named.names_met and named.find([row], [column])[0] >= 0 else None
    first, second = map(words, met or ("", ""))
    return " ".join(w for w in first if w not in second), " ".join(w for w in second if w not in first)


def _in_words(named: Similarity, row: int, column: int, offset: float) -> dict[str, Any]:
    source, target = differing_words(named, row, column)
    return {"source": source, "target": target, "log_odds": offset}
