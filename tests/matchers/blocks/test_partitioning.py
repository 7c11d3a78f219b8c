import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import sparse
from scipy.linalg import block_diag, eigh

from storematch.matchers.blocks import bisection
from storematch.matchers.blocks.bisection import DENSE_UP_TO, fiedler_order, min_max_cuts
from storematch.matchers.blocks.dendrogram import Partitioning, best_branches
from storematch.matchers.blocks.pieces import pieces
from storematch.model import InputError, StorematchWarning

seeds = st.integers(0, 10**6)


def random_graph(seed, size, density=1.0):
    draw = np.random.default_rng(seed)
    upper = np.triu(draw.random((size, size)) * (draw.random((size, size)) < density), 1)
    return upper + upper.T


def clusters(count, size):
    """Vertex v belongs to cluster v % count."""
    cluster = np.arange(count * size) % count
    return sparse.csr_array(np.where(cluster[:, None] == cluster, 1.0, 0.01))


@pytest.mark.parametrize("size", [30, DENSE_UP_TO + 50])
def test_the_order_is_that_of_the_laplacians_second_eigenvector(size):
    weights = random_graph(0, size, density=0.3)
    vector = np.linalg.eigh(np.diag(weights.sum(axis=1)) - weights)[1][:, 1]
    steps = np.diff(vector[fiedler_order(sparse.csr_array(weights), normalised=False)[0]])
    assert steps.min() > -1e-4 or steps.max() < 1e-4


@given(seeds, st.integers(2, 9))
def test_the_sweep_gives_equation_4_for_every_cut(seed, size):
    weights = random_graph(seed, size) + np.eye(size)
    order = np.random.default_rng(seed).permutation(size)
    w = weights[np.ix_(order, order)]
    expected = [w[:t, t:].sum() * (1 / w[:t, :t].sum() + 1 / w[t:, t:].sum()) for t in range(1, size)]
    assert min_max_cuts(sparse.csr_array(weights), order) == pytest.approx(expected, abs=1e-7)


def covers(tree, place=0):
    yield [place]
    if halves := tree[place].halves:
        yield from (left + right for left in covers(tree, halves[0]) for right in covers(tree, halves[1]))


@given(seeds, st.integers(1, 9))
def test_the_best_k_branches_are_those_of_brute_force(seed, k):
    tree = (
        Partitioning(epsilon=2, smallest_block=0)
        .partition(sparse.csr_array(random_graph(seed, 9)), 1)
        .dendrogram
    )
    costs = np.random.default_rng(seed).random(len(tree))
    best = min((cover for cover in covers(tree) if len(cover) == k), key=lambda cover: costs[cover].sum())
    assert best_branches(tree, costs, k) == best


@pytest.mark.parametrize("size", [12, 60])
def test_planted_clusters_are_found(size):
    partition = Partitioning().partition(clusters(4, size), 4)
    found = sorted(partition.members(block).tolist() for block in range(4))
    assert found == [list(range(first, 4 * size, 4)) for first in range(4)]


def test_a_block_below_epsilon_is_cut_only_if_k_needs_it():
    assert len(Partitioning().partition(clusters(2, 8), 2).dendrogram) == 3
    assert len(Partitioning().partition(clusters(2, 8), 3).dendrogram) == 5


@given(seeds, st.integers(1, 4), st.sampled_from([0, 0.05, 0.5]))
def test_blocks_cover_each_vertex_once_and_have_both_sides(seed, k, density):
    is_source = np.arange(40) < 15
    weights = random_graph(seed, 40, density) * (is_source[:, None] == is_source)
    partition = Partitioning().partition(sparse.csr_array(weights), k, is_source)
    blocks = [partition.members(block) for block in range(k)]
    assert sorted(np.concatenate(blocks)) == list(range(40))
    assert all(0 < is_source[members].sum() < len(members) for members in blocks)


def test_no_block_takes_more_than_its_share():
    weights = sparse.csr_array(block_diag(np.ones((40, 40)), *[np.ones((6, 6))] * 3))

    def largest(share):
        partition = Partitioning(largest_share=share, smallest_half=0).partition(weights, 4)
        return max(len(partition.members(block)) for block in range(4))

    assert largest(1) == 40
    assert largest(0.5) <= 29


def test_tied_eigenvectors_give_the_same_order_each_time():
    alike = sparse.csr_array(block_diag(*[np.ones((4, 4))] * DENSE_UP_TO))
    assert np.array_equal(fiedler_order(alike)[0], fiedler_order(alike)[0])


def test_more_blocks_than_both_sides_can_share_are_refused():
    with pytest.raises(InputError, match="at most 2 blocks"):
        Partitioning().partition(clusters(2, 6), 3, np.arange(12) < 2)


def test_pieces_fit_and_keep_anchors_together():
    chain = sparse.eye_array(200, k=1, format="csr")
    known = np.arange(0, 200, 4)
    anchors = sparse.csr_array((np.ones(len(known)), (known, 199 - known)), shape=(200, 200))
    found = pieces(chain, chain, anchors, lambda rows, columns: len(rows) * len(columns) <= 1600)
    assert all(len(rows) * len(columns) <= 1600 for rows, columns in found)
    assert sorted(np.concatenate([rows for rows, _ in found])) == list(range(200))
    assert sum(anchors[rows][:, columns].nnz for rows, columns in found) == len(known)


def test_the_normalised_order_is_that_of_the_generalised_eigenvector(monkeypatch):
    monkeypatch.setattr(bisection, "BACKGROUND", 0)
    weights = random_graph(0, 30, density=0.3)
    degrees = np.diag(weights.sum(axis=1))
    steps = np.diff(eigh(degrees - weights, degrees)[1][:, 1][fiedler_order(sparse.csr_array(weights))[0]])
    assert steps.min() > -1e-6 or steps.max() < 1e-6


def test_the_cut_falls_where_least_is_cut_and_not_in_the_middle():
    weights = sparse.csr_array(block_diag(np.ones((15, 15)), np.ones((5, 5))) + 0.01)
    partition = Partitioning(largest_share=1).partition(weights, 2)
    assert sorted(len(partition.members(block)) for block in range(2)) == [5, 15]


def test_the_blocks_are_the_branches_that_leak_least_whatever_their_size():
    two_topics = block_diag(np.ones((6, 6)), np.ones((6, 6))) + 0.1
    weights = sparse.csr_array(block_diag(np.ones((20, 20)), two_topics) + 0.001)
    for order in (np.arange(32), np.arange(32)[::-1]):
        partition = Partitioning(largest_share=1).partition(weights[order][:, order], 3)
        assert sorted(len(partition.members(block)) for block in range(3)) == [6, 6, 20]


def test_a_branch_that_is_too_small_for_a_block_is_not_cut():
    tree = Partitioning(epsilon=2).partition(clusters(2, 50), 2).dendrogram
    assert min(branch.size for branch in tree if branch.halves) >= 0.2 * 100 / 2


def test_an_eigensolver_that_runs_out_of_steps_says_so_once(monkeypatch):
    monkeypatch.setattr(bisection, "MOST_STEPS", 2)
    chain = sparse.eye_array(4 * DENSE_UP_TO, k=1, format="csr")
    with pytest.warns(StorematchWarning, match="eigensolver stopped") as caught:
        Partitioning().partition(chain + chain.T, 2)
    assert len(caught) == 1
