from math import inf

import numpy as np
import pytest

from storematch.measures.intervals import exclude_each_other, interval_similarity


@pytest.mark.parametrize(
    ("first", "second", "similarity", "exclusive"),
    [
        ((1, 5), (3, 9), 2 / 8, False),
        ((0, 2), (0, 2), 1, False),
        ((0, 1), (1, 1), 0, False),
        ((0, 1), (2, 4), 0, True),
        ((1, 1), (1, 1), 1, False),
        ((1, 1), (2, 2), 0, True),
        ((0, inf), (3, inf), 1, False),
        ((0, inf), (0, 7), 0, False),
    ],
)
def test_in_both_directions(first, second, similarity, exclusive):
    intervals = np.array([first, second], float)
    assert interval_similarity(intervals, intervals[::-1]).tolist() == [similarity] * 2
    assert exclude_each_other(intervals, intervals[::-1]).tolist() == [exclusive] * 2
