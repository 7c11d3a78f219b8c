import numpy as np
import pytest

from storematch.model.similarity import Similarity
from storematch.selection.thresholds import THRESHOLDS, percentage

SCORES = Similarity.from_matrix(np.array([[0.9, 0.7, 0], [0.8, 0.3, 0], [0, 0.1, 0.2]]))


@pytest.mark.parametrize(
    ("name", "threshold", "kept"),
    [
        ("hard", 0.8, {0.9, 0.8}),
        ("delta", 0.2, {0.9, 0.8, 0.7}),
        ("proportional", 1 / 3, {0.9, 0.8, 0.7, 0.3}),
        ("percentage", 0.25, {0.9, 0.8}),
        ("percentage", 1 / 3, {0.9, 0.8, 0.7}),
        ("percentage", 0, set()),
        ("normalised", 0.85, {0.9, 0.8, 0.2}),
        ("normalised", 1, {0.9, 0.2}),
    ],
)
def test_what_passes(name, threshold, kept):
    assert set(THRESHOLDS[name](SCORES, threshold).scores) == kept


def test_a_percentage_of_fewer_possible_pairs():
    assert percentage(SCORES, 0.25, possible=4).scores.tolist() == [0.9]


@pytest.mark.parametrize("name", THRESHOLDS)
def test_nothing_in_nothing_out(name):
    assert len(THRESHOLDS[name](Similarity.of((2, 2)), 0.5)) == 0
