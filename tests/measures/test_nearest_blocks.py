import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from scipy import sparse

from storematch.measures.nearest import searching_on, top_products


class InTurn:
    def __init__(self, count):
        self.count, self.blocks = count, []

    def blocks_for(self, products):
        return self.count

    def map(self, search, blocks, index, k):
        self.blocks = blocks
        return [search(block, index, k) for block in blocks]


def tied(draw, rows, density):
    """Products of ones and twos are mostly equal."""
    return sparse.csr_array(draw.integers(1, 3, (rows, 8)) * (draw.random((rows, 8)) < density) * 1.0)


@given(
    st.integers(0, 999),
    st.integers(1, 60),
    st.sampled_from([0.03, 0.4]),
    st.integers(2, 70),
    st.integers(1, 5),
)
def test_blocks_and_threads_change_nothing_even_among_ties(seed, rows, density, blocks, k):
    draw = np.random.default_rng(seed)
    first, second = tied(draw, rows, density), tied(draw, 40, density)
    whole = top_products(first, second, k).toarray()
    assert np.array_equal(top_products(first, second, k, jobs=3).toarray(), whole)
    with searching_on(InTurn(blocks)):
        assert np.array_equal(top_products(first, second, k).toarray(), whole)


def test_blocks_cost_about_the_same():
    first = sparse.csr_array(np.array([[1.0, 0]] * 2 + [[0, 1.0]] * 20))
    second = sparse.csr_array(np.array([[1.0, 0]] * 10 + [[0, 1.0]]))
    with searching_on(workers := InTurn(2)):
        top_products(first, second, 1)
    assert [block.shape[0] for block in workers.blocks] == [2, 20]
