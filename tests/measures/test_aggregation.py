import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from storematch.measures.aggregation import AGGREGATIONS, CONORMS, NORMS

scores = st.integers(0, 100).map(lambda n: n / 100)


def apply(name, *values, weights=None, exponent=2):
    weights = np.array(weights or [1] * len(values), float)
    return AGGREGATIONS[name](np.array(values, float)[:, None], weights, exponent)[0]


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("minimum", 0.6),
        ("product", 0.48),
        ("lukasiewicz", 0.4),
        ("maximum", 0.8),
        ("probabilistic-sum", 0.92),
        ("bounded-sum", 1),
        ("weighted-sum", 0.65),
        ("weighted-product", 0.6**0.75 * 0.8**0.25),
        ("minkowski", (0.75 * 0.36 + 0.25 * 0.64) ** 0.5),
        ("minkowski-distance", 1 - (0.75 * 0.16 + 0.25 * 0.04) ** 0.5),
    ],
)
def test_worked_examples(name, expected):
    assert apply(name, 0.6, 0.8, weights=[3, 1]) == pytest.approx(expected)


@pytest.mark.parametrize("name", [*NORMS, *CONORMS])
@given(x=scores, y=scores, z=scores)
def test_axioms_of_norms_and_conorms(name, x, y, z):
    assert apply(name, x, y) == pytest.approx(apply(name, y, x))
    assert apply(name, apply(name, x, y), z) == pytest.approx(apply(name, x, apply(name, y, z)))
    assert apply(name, x, y, z) == pytest.approx(apply(name, apply(name, x, y), z))
    assert apply(name, x, name in NORMS) == pytest.approx(x)


@pytest.mark.parametrize("name", AGGREGATIONS)
@given(x=scores, y=scores, z=scores)
def test_range_and_monotony(name, x, y, z):
    assert 0 <= apply(name, x, min(y, z)) <= apply(name, x, max(y, z)) + 1e-12 <= 1 + 1e-12


@pytest.mark.parametrize("name", sorted(set(AGGREGATIONS) - {*NORMS, *CONORMS}))
@given(x=scores, y=scores, exponent=st.sampled_from([1, 2, 1000]))
def test_means_are_idempotent_and_ignore_a_score_without_weight(name, x, y, exponent):
    assert apply(name, x, x, y, weights=[1, 2, 0], exponent=exponent) == pytest.approx(x)
