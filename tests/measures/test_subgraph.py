from itertools import combinations, permutations
from unittest.mock import patch

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from scipy import sparse

from storematch.measures.subgraph import conflicts, largest_compatible

SIZE = 4
ROWS, COLUMNS = np.divmod(np.arange(SIZE * SIZE), SIZE)

graphs = arrays(bool, (SIZE, SIZE), fill=st.nothing()).map(lambda edges: edges * (1 - np.eye(SIZE)))
tables = arrays(float, (SIZE, SIZE), elements=st.sampled_from([0, 0.25, 0.5, 0.75, 1]), fill=st.nothing())
means = st.sampled_from([0, 0.5, 0.75, 1])


def common_subgraphs(first, second, table, mean):
    """All of them, each as its pairs' places."""
    return [
        frozenset(row * SIZE + column for row, column in zip(ours, theirs, strict=True))
        for size in range(SIZE + 1)
        for ours in combinations(range(SIZE), size)
        for theirs in permutations(range(SIZE), size)
        if (first[np.ix_(ours, ours)] == second[np.ix_(theirs, theirs)]).all()
        and table[ours, theirs].sum() >= mean * size
    ]


def search(first, second, table, mean, steps):
    conflicting = conflicts([(sparse.csr_array(first), sparse.csr_array(second))], ROWS, COLUMNS, table.shape)
    return frozenset(largest_compatible(table.ravel(), conflicting, mean, steps)[0].tolist())


@given(graphs, graphs, tables, means)
def test_small_graphs_get_the_best_of_all_common_subgraphs(first, second, table, mean):
    def merit(places):
        return len(places), table.ravel()[list(places)].sum()

    every, found = common_subgraphs(first, second, table, mean), search(first, second, table, mean, steps=1)
    assert found in every
    assert merit(found) == max(map(merit, every))


@pytest.mark.parametrize("steps", [1, 60])
@given(first=graphs, second=graphs, table=tables, mean=means)
def test_a_search_that_is_cut_short_still_gives_a_maximal_one(steps, first, second, table, mean):
    with patch("storematch.measures.subgraph.EXACT_UP_TO", 0):
        found = search(first, second, table, mean, steps)
    every = common_subgraphs(first, second, table, mean)
    assert found in every
    assert not any(found < other for other in every)
