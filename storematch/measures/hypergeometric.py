"""What a sample without replacement says of its population."""

from bisect import bisect_left
from math import exp, lgamma


def count_interval(found: int, sample: int, population: int, level: float) -> tuple[int, int]:
    """How many of the population have a trait that `found` of the sample have: the exact interval.

    It inverts the hypergeometric distribution, as Clopper and Pearson's interval does the binomial.
    """
    tail, possible = (1 - level) / 2, range(found, population - (sample - found) + 1)

    def chance(counts: range, having: int) -> float:
        lacking, ways = population - having, _log_choose(population, sample)
        feasible = (k for k in counts if k <= having and sample - k <= lacking)
        return sum(exp(_log_choose(having, k) + _log_choose(lacking, sample - k) - ways) for k in feasible)

    low = bisect_left(possible, True, key=lambda having: chance(range(found, sample + 1), having) > tail)
    high = bisect_left(possible, True, key=lambda having: chance(range(found + 1), having) <= tail)
    return possible[low], possible[high - 1]


def _log_choose(n: int, k: int) -> float:
    return lgamma(n + 1) - lgamma(k + 1) - lgamma(n - k + 1)
