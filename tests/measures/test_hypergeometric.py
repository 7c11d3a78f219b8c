from math import comb

import pytest

from storematch.measures.hypergeometric import count_interval


def test_a_large_population_gives_the_binomial_interval():
    low, high = count_interval(5, 50, 10**6, 0.95)
    assert (low / 10**6, high / 10**6) == pytest.approx((0.0333, 0.2181), abs=1e-4)


def test_every_true_count_is_covered_often_enough():
    intervals = [count_interval(found, 8, 30, 0.95) for found in range(9)]
    for having in range(31):
        ways = (
            comb(having, k) * comb(30 - having, 8 - k)
            for k, (a, b) in enumerate(intervals)
            if a <= having <= b
        )
        assert sum(ways) >= 0.95 * comb(30, 8)
    assert count_interval(3, 8, 8, 0.95) == (3, 3)
