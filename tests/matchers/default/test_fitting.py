import numpy as np
import pytest

from storematch.matchers.default.fitting import RIGHT, UNKNOWN, WRONG, Examples, fit
from storematch.matchers.default.signals import SIGNALS
from storematch.measures.belief import logistic

PRIOR = {name: signal.prior for name, signal in SIGNALS.items()}


def alone(signals, labels):
    numbers = np.arange(len(labels))
    return Examples.of(numbers, numbers, signals, np.array(labels), numbers >= 0)


def test_the_weights_that_drew_the_labels_are_found():
    draw, size = np.random.default_rng(1), 5000
    signals = {"names": np.ones(size), "words_left_out": draw.integers(0, 3, size)}
    right = draw.random(size) < logistic(2 - 1.7 * signals["words_left_out"])
    found = fit([alone(signals, np.where(right, RIGHT, WRONG))], PRIOR, dict.fromkeys(signals, 2), PRIOR)
    assert found == pytest.approx(PRIOR | {"names": 2, "words_left_out": -1.7}, abs=0.15)


def test_unknown_pairs_teach_nothing_and_no_weight_changes_its_sign():
    signals, spread = {"acronym": np.ones(50)}, {"acronym": 2}
    assert fit([alone(signals, [UNKNOWN] * 50)], PRIOR, spread, PRIOR) == PRIOR
    assert PRIOR["acronym"] < fit([alone(signals, [RIGHT] * 50)], PRIOR, spread, PRIOR)["acronym"] < 0


def test_a_pair_that_lost_to_a_better_one_is_no_case_against_its_signal():
    size = 100
    rows, columns, loser = np.arange(size) // 2, np.arange(size), np.arange(size) % 2
    signals = {"names": np.ones(size), "stated_match": 1 - loser, "acronym": loser}
    examples = Examples.of(rows, columns, signals, np.where(loser, WRONG, RIGHT), rows >= 0)
    assert fit([examples], PRIOR, {"acronym": 2}, PRIOR)["acronym"] == PRIOR["acronym"]
