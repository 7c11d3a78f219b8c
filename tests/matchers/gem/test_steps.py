from itertools import product
from math import log

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import sparse

from storematch.matchers.gem.expectation import Mixture
from storematch.matchers.gem.graph import Graph
from storematch.matchers.gem.likelihood import Neighbourhood, Printed
from storematch.matchers.gem.maximization import matched_parents, next_match, next_prior
from storematch.matchers.gem.node_similarity import aligned
from storematch.matchers.gem.partition import parts_of
from storematch.model.similarity import Similarity

DATA = ("Tank Vehicle", "Combat Vehicle", "Conventional Weapon", "APC")
MODEL = ("Tank Vehicle", "Armored Vehicle", "Conventional Weapon")
DATA_CHILDREN, MODEL_CHILDREN = [(2, 1), (1, 0), (1, 3)], [(2, 1), (1, 0)]
SEED = np.array([0, -1, -1, -1])


def matrix(pairs, size):
    dense = np.zeros((size, size))
    for pair in pairs:
        dense[pair] = 1
    return sparse.csr_array(dense)


def mixture_of(data, model, resemblance, likelihood, part_size=100):
    alike = Similarity.from_matrix(resemblance)
    return Mixture(data, model, alike, Similarity.of(alike.shape), likelihood, part_size)


@pytest.fixture(scope="module")
def weapons():
    """Section 5. Only the errors of APC survive in the text; the others are Smith-Waterman's."""
    errors = 1 - aligned(*zip(*product(DATA, MODEL), strict=True), 0.2).reshape(4, 3).clip(0.001, 0.999)
    errors[3] = 0.9983, 0.9933, 0.9957
    data, model = (
        Graph(["class"] * size, {"parent": matrix([], size), "child": matrix(children, size)})
        for size, children in ((4, DATA_CHILDREN), (3, MODEL_CHILDREN))
    )
    mixture = mixture_of(data, model, 1 - errors, Printed((4, 3)))
    return errors, mixture, mixture.posterior(SEED, np.ones(3))


def test_smith_waterman_gives_the_papers_score():
    assert aligned(["Missile Craft"], ["Missile Boat"], 0.2) == pytest.approx([0.754], abs=5e-4)


def test_the_worked_example_for_apc(weapons):
    *_, posterior = weapons
    own = np.flatnonzero(posterior.rows == 3)
    own = own[np.argsort(posterior.columns[own])]
    assert np.exp(posterior.log_likelihoods[own]) == pytest.approx([4.11e6, 3.87e6, 3.98e6], abs=5e3)
    assert posterior.log_likelihoods[own] == pytest.approx([15.23, 15.17, 15.19], abs=0.01)
    assert posterior.probabilities[own] == pytest.approx([0.34, 0.32, 0.33], abs=0.005)


def test_the_worked_example_prefers_the_edge_consistent_many_to_one_match(weapons):
    _, mixture, posterior = weapons
    best = mixture.q(posterior, np.array([0, 1, 2, 0]))
    for worse in ([0, 0, 2, 2], [0, 1, 2, 1], [0, 1, 2, -1], [0, -1, 2, -1]):
        assert best > mixture.q(posterior, np.array(worse))


@given(st.lists(st.integers(-1, 2), min_size=4, max_size=4))
def test_q_is_equation_3_with_equation_9_multiplied_out(weapons, match):
    errors, mixture, posterior = weapons

    def likelihood(a, alpha, partners):
        value = 4.0**11
        for b, beta in product(range(4), range(3)):
            consistent = (a, b) in DATA_CHILDREN and (alpha, beta) in MODEL_CHILDREN and partners[b] == beta
            value *= 1 - errors[a, alpha] if consistent else errors[a, alpha]
        return value

    expected = 0
    for a in range(4):
        weights = [likelihood(a, alpha, SEED) for alpha in range(3)]
        expected += sum(
            w / sum(weights) * log(likelihood(a, alpha, match)) for alpha, w in enumerate(weights)
        )
    assert mixture.q(posterior, np.array(match)) == pytest.approx(expected)


def random_problem(seed, likelihood, part_size=100):
    random = np.random.default_rng(seed)
    graphs = []
    for size in (9, 7):
        edges = sparse.csr_array((random.random((size, size)) < 0.2) * (1 - np.eye(size)))
        graphs.append(Graph(["class"] * size, {"parent": edges, "parent of": sparse.csr_array(edges.T)}))
    resemblance = random.random((9, 7)) * (random.random((9, 7)) < 0.6)
    return mixture_of(*graphs, resemblance, likelihood, part_size), random.integers(-1, 7, 9), random


@given(
    st.integers(0, 10**6), st.sampled_from([Neighbourhood(), Printed((9, 7))]), st.sampled_from([0, 1, 50])
)
def test_q_never_falls_within_a_step(seed, likelihood, samples):
    mixture, match, random = random_problem(seed, likelihood)
    prior, fixed = np.ones(7), np.arange(9) == 0
    for _ in range(2):
        posterior = mixture.posterior(match, prior)
        improved = next_match(mixture, posterior, match, fixed, samples, random)
        assert mixture.q(posterior, improved) >= mixture.q(posterior, match) - 1e-6
        assert improved[0] == match[0]
        new_prior = next_prior(posterior, 7, 0)
        second_terms = [posterior.probabilities @ np.log(p[posterior.columns]) for p in (new_prior, prior)]
        assert second_terms[0] >= second_terms[1] - 1e-6
        match, prior = improved, new_prior


def test_samples_raise_q():
    mixture, match, random = random_problem(1, Neighbourhood())
    posterior = mixture.posterior(match, np.ones(7))
    few, many = (next_match(mixture, posterior, match, np.zeros(9, bool), k, random) for k in (0, 100))
    assert mixture.q(posterior, many) > mixture.q(posterior, few)


@pytest.mark.parametrize(("seed", "part_size"), [(0, 1), (1, 2), (2, 4)])
def test_partitioning_with_fringes_changes_no_posterior(seed, part_size):
    whole, match, _ = random_problem(seed, Neighbourhood())
    parted, *_ = random_problem(seed, Neighbourhood(), part_size)
    ours, theirs = whole.posterior(match, np.ones(7)), parted.posterior(match, np.ones(7))
    assert ours.columns.tolist() == theirs.columns.tolist()
    assert ours.probabilities == pytest.approx(theirs.probabilities)


def test_parts_follow_the_taxonomy_breadth_first_and_know_their_fringe():
    taxonomy = matrix([(0, 1), (1, 2), (2, 3)], 4)
    parts = parts_of(sparse.csr_array(taxonomy + taxonomy.T), taxonomy, 2)
    assert [(part.nodes.tolist(), part.fringe.tolist()) for part in parts] == [
        ([2, 3], [1, 2, 3]),
        ([0, 1], [0, 1, 2]),
    ]


def test_the_heuristic_pairs_parents_and_names_decide_among_several():
    data = Graph(["class"] * 2, {"parent": matrix([(0, 1)], 2)})
    model = Graph(["class"] * 3, {"parent": matrix([(0, 1), (0, 2)], 3)})
    mixture = mixture_of(data, model, np.array([[1, 0, 0], [0, 0.1, 0.4]]), Neighbourhood())
    pairs = matched_parents(mixture, np.array([0, -1]))
    assert (pairs.rows.tolist(), pairs.columns.tolist()) == ([1], [2])
