import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import sparse

from storematch.matchers.gem.expectation import Mixture
from storematch.matchers.gem.graph import Graph
from storematch.matchers.gem.likelihood import Neighbourhood, Printed
from storematch.matchers.gem.maximization import Maximization, matched_parents, next_prior
from storematch.matchers.gem.node_similarity import aligned
from storematch.matchers.gem.partition import parts_of
from storematch.model import StorematchWarning
from storematch.model.similarity import Similarity


def matrix(pairs, size):
    dense = np.zeros((size, size))
    for pair in pairs:
        dense[pair] = 1
    return sparse.csr_array(dense)


def mixture_of(data, model, resemblance, likelihood, part_size=100):
    alike = Similarity.from_matrix(resemblance)
    return Mixture(data, model, alike, Similarity.of(alike.shape), likelihood, part_size)


def test_smith_waterman_gives_the_papers_score():
    assert aligned(["Missile Craft"], ["Missile Boat"], 0.2) == pytest.approx([0.754], abs=5e-4)


def test_long_names_are_compared_to_their_ends():
    start = "ab" * 100
    assert aligned([start + "x" * 50] * 2, [start + "x" * 50, start + "y" * 50], 0.2).tolist() == [1, 0.8]


def random_problem(seed, likelihood, part_size=100):
    random = np.random.default_rng(seed)
    graphs = []
    for size in (9, 7):
        edges = sparse.csr_array((random.random((size, size)) < 0.2) * (1 - np.eye(size)))
        graphs.append(Graph(["class"] * size, {"parent": edges, "parent of": sparse.csr_array(edges.T)}))
    resemblance = random.random((9, 7)) * (random.random((9, 7)) < 0.6)
    return mixture_of(*graphs, resemblance, likelihood, part_size), random.integers(-1, 7, 9), random


@pytest.mark.filterwarnings("ignore::storematch.model.StorematchWarning")
@given(
    st.integers(0, 10**6),
    st.sampled_from([Neighbourhood(), Printed()]),
    st.sampled_from(["by-node", "whole-match"]),
    st.sampled_from([0, 1, 50]),
)
def test_q_never_falls_within_a_step(seed, likelihood, sampling, samples):
    mixture, match, random = random_problem(seed, likelihood)
    prior, fixed = np.ones(7), np.arange(9) == 0
    for _ in range(2):
        posterior = mixture.posterior(match, prior)
        improved = Maximization(sampling, samples).next_match(mixture, posterior, match, fixed, random)
        assert mixture.q(posterior, improved) >= mixture.q(posterior, match) - 1e-6
        assert improved[0] == match[0]
        new_prior = next_prior(posterior, 7, 0)
        second_terms = [posterior.probabilities @ np.log(p[posterior.columns]) for p in (new_prior, prior)]
        assert second_terms[0] >= second_terms[1] - 1e-6
        match, prior = improved, new_prior


@pytest.mark.parametrize("sampling", ["by-node", "whole-match"])
def test_more_samples_raise_q_further(sampling):
    mixture, match, random = random_problem(1, Neighbourhood())
    posterior = mixture.posterior(match, np.ones(7))
    steps = (Maximization(sampling, samples, parent_heuristic=False) for samples in (1, 1000))
    few, many = (step.next_match(mixture, posterior, match, np.zeros(9, bool), random) for step in steps)
    assert mixture.q(posterior, many) > mixture.q(posterior, few) > mixture.q(posterior, match)


def test_whole_matches_are_drawn_whole_and_the_search_says_when_it_gives_up():
    graph = Graph(["class"] * 12, {"parent": matrix([], 12)})
    mixture, match = mixture_of(graph, graph, np.eye(12), Neighbourhood()), np.append(np.arange(11), -1)
    step = mixture, mixture.posterior(match, np.ones(12)), match, np.zeros(12, bool), np.random.default_rng(0)
    assert Maximization("by-node").next_match(*step).tolist() == list(range(12))
    with pytest.warns(StorematchWarning, match="100 sets of 100 samples"):
        assert Maximization("whole-match").next_match(*step).tolist() == match.tolist()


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
