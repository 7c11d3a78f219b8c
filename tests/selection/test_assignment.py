"""The selectors that look at all pairs together: stable marriage and maximum weight."""

from itertools import permutations
from unittest.mock import patch

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import array_shapes, arrays

from storematch.model.similarity import Similarity
from storematch.selection.optimal import DENSE_CELLS, optimal
from storematch.selection.selector import Cardinality
from storematch.selection.stable import stable

cardinalities = st.sampled_from([c for c in Cardinality if c is not Cardinality.AUTO])
tables = arrays(
    float,
    array_shapes(min_dims=2, max_dims=2, max_side=5),
    elements=st.sampled_from([0, 0, 0.2, 0.5, 0.6, 0.9, 1]),
    fill=st.nothing(),
)


def test_the_best_pair_can_cost_the_best_sum():
    similarity = Similarity.from_matrix(np.array([[0.9, 0.8], [0.7, 0]]))
    assert stable(similarity).scores.tolist() == [0.9]
    assert optimal(similarity).scores.tolist() == [0.8, 0.7]


@pytest.mark.parametrize("select", [stable, optimal])
@given(table=tables, cardinality=cardinalities)
def test_the_cardinality_holds(select, table, cardinality):
    chosen = select(Similarity.from_matrix(table), cardinality)
    assert not cardinality.one_target_each or len(set(chosen.rows)) == len(chosen)
    assert not cardinality.one_source_each or len(set(chosen.columns)) == len(chosen)


@given(tables, cardinalities)
def test_a_stable_marriage_has_no_blocking_pair(table, cardinality):
    chosen = stable(Similarity.from_matrix(table), cardinality)
    source_would = table > chosen.best_of_rows()[:, None] * cardinality.one_target_each
    target_would = table > chosen.best_of_columns() * cardinality.one_source_each
    assert not (source_would & target_would & (chosen.matrix.toarray() == 0)).any()


@pytest.mark.parametrize("dense_cells", [DENSE_CELLS, 0], ids=["dense solver", "sparse solver"])
@given(table=tables)
def test_maximum_weight_equals_brute_force(dense_cells, table):
    wide = table if len(table) <= table.shape[1] else table.T
    rows = range(len(wide))
    best = max(wide[rows, columns].sum() for columns in permutations(range(wide.shape[1]), len(wide)))
    with patch("storematch.selection.optimal.DENSE_CELLS", dense_cells):
        assert optimal(Similarity.from_matrix(table)).scores.sum() == pytest.approx(best)


@given(tables)
def test_maximum_weight_under_the_other_cardinalities(table):
    for cardinality, best in (("1:n", table.max(axis=0)), ("n:1", table.max(axis=1)), ("n:m", table)):
        chosen = optimal(Similarity.from_matrix(table), Cardinality(cardinality))
        assert chosen.scores.sum() == pytest.approx(best.sum())


@pytest.mark.parametrize("select", [stable, optimal])
def test_other_relations_do_not_compete(select):
    similarity = Similarity.of((1, 3), [0, 0, 0], [0, 1, 2], [0.6, 0.9, 0.5], relations=[0, 1, 0])
    assert select(similarity).columns.tolist() == [0, 1]
