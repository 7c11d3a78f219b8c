import tracemalloc

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import sparse

from storematch.matchers.falcon.gmo.equations import Equations, Side, cells
from storematch.matchers.falcon.gmo.graph import Category, Graph

NODES = 5
triples = st.lists(st.tuples(*[st.integers(0, NODES - 1)] * 3), min_size=1, max_size=8, unique=True)


def side_of(statements, internal=NODES, size=NODES):
    """The nodes from `internal` on are external."""
    graph = Graph(np.array(statements), np.full(size, Category.CLASS, np.int8), {}, np.arange(0))
    inside = np.arange(size) < internal
    return Side.of(graph, inside, ~inside)


def solved(equations, first, second, internal=NODES, size=NODES):
    external = sparse.diags_array((np.arange(size) >= internal) * 1.0).tocsr()
    sides = side_of(first, internal, size), side_of(second, internal, size)
    matrix = np.zeros((size, size))
    for rows, columns, scores in equations.solve(*sides, external, sparse.csr_array((size, size))).blocks:
        matrix[np.ix_(rows, columns)] = scores
    return matrix


def adjacency(statements):
    """Definition 1, with the statements after the nodes."""
    matrix = np.zeros((NODES + len(statements),) * 2)
    for statement, (subject, predicate, value) in enumerate(statements, NODES):
        matrix[subject, statement] += 1
        matrix[statement, predicate] += 1
        matrix[statement, value] += 1
    return matrix


@given(triples, triples)
def test_without_external_nodes_the_plain_form_is_blondels_vertex_similarity(first, second):
    a, b = adjacency(first), adjacency(second)
    x = np.ones((len(a), len(b)))
    for _ in range(12):
        x = a @ x @ b.T + a.T @ x @ b
    expected = x[:NODES, :NODES] / x[:NODES, :NODES].max()
    plain = Equations(normalisation="plain", precision=0)
    assert solved(plain, first, second) == pytest.approx(expected, abs=1e-6)


def test_in_two_cycles_every_node_is_like_every_other():
    cycles = ([(node, NODES, (node + 1) % length) for node in range(length)] for length in (3, 5))
    matrix = solved(Equations(normalisation="plain"), *cycles, size=NODES + 1)
    assert matrix[:3, :5] == pytest.approx(np.ones((3, 5)))


@given(triples, triples, st.permutations(range(3)))
def test_renumbering_the_nodes_changes_not_a_bit(first, second, numbers):
    numbers = np.array([*numbers, 3, 4])
    before = solved(Equations(), first, second, internal=3)
    after = solved(Equations(), numbers[np.array(first[::-1])], second, internal=3)
    assert np.array_equal(after[numbers], before)
    assert 0 <= before.min() <= before.max() <= 1


@given(triples, triples)
def test_swapping_the_graphs_transposes_the_result(first, second):
    assert np.array_equal(solved(Equations(), first, second, 3), solved(Equations(), second, first, 3).T)


def test_the_iteration_stops_once_nothing_moves():
    chain = [(0, 4, 1), (1, 4, 2), (2, 4, 3)]
    early, late = (solved(Equations(iterations=most), chain, chain, internal=4) for most in (40, 1000))
    assert np.array_equal(early, late)
    assert not np.array_equal(early, solved(Equations(iterations=2), chain, chain, internal=4))


def test_the_estimate_covers_the_memory_that_is_taken():
    size = 1200
    side = side_of([(node, size - 1, node // 2) for node in range(1, size - 1)], size - 1, size)
    nothing = sparse.csr_array((size, size))
    tracemalloc.start()
    Equations(iterations=4).solve(side, side, nothing, nothing)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert 0.7 < peak / (8 * cells(side, side)) < 1.25
