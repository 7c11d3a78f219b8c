from dataclasses import replace
from math import exp, inf

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import sparse

from storematch.features.typed_graph import typed_edges
from storematch.matchers.lexical import edit_distance
from storematch.matchers.lexical.edit_distance import EditDistance
from storematch.model import InputError, StorematchWarning
from storematch.selection.genetic import evolution
from storematch.selection.genetic.coincidence import Coincidence
from storematch.selection.genetic.evolution import Genetic
from storematch.selection.genetic.operators import crossover, mutated, random_mappings
from storematch.selection.hill_climbing import HillClimbing, _independent_swaps, swap_gains
from storematch.selection.selector import Cardinality
from tests.support import WORKSHOP, ontology_of, scores_by_name, task_of
from tests.toolbox import classes, similarity_of

seeds = st.integers(0, 10**6)


class Problem:
    """Two random typed graphs, with the paper's formulas written out edge by edge."""

    def __init__(self, seed, size=6, density=0.6):
        self.random = np.random.default_rng(seed)
        self.graphs = [
            {name: (self.random.random((size, size)) < 1.5 / size) * (1 - np.eye(size)) for name in "pq"}
            for _ in range(2)
        ]
        self.rows, self.columns = np.nonzero((self.random.random((size, size)) < density) + np.eye(size))
        self.distances = self.random.integers(0, 13, len(self.rows)).astype(float)
        edges = [{name: sparse.csr_array(edges) for name, edges in graph.items()} for graph in self.graphs]
        self.model = Coincidence.of(self.rows, self.columns, self.distances, edges)
        self.no_seeds = np.zeros(len(self.rows), bool)

    def population(self, size):
        return random_mappings(self.model, size, self.no_seeds, self.random)

    def pairs(self, mapping):
        """Each edge's ends and weight, and whether it is the source's."""
        partner = dict(zip(self.rows[mapping], self.columns[mapping], strict=True))
        distance = dict(zip(self.rows[mapping], self.distances[mapping], strict=True))
        for name, ours in self.graphs[0].items():
            for u, v in np.ndindex(ours.shape):
                there = u in partner and v in partner and self.graphs[1][name][partner[u], partner[v]]
                ends = distance.get(u, inf), distance.get(v, inf)
                if ours[u, v] and there:
                    yield u, v, sum(exp(-d) for d in ends), True
                elif ours[u, v] or there:
                    yield u, v, -sum(exp(-max(5, 15 - d)) for d in ends), bool(ours[u, v])

    def weight(self, mapping):
        return sum(weight for _, _, weight, _ in self.pairs(mapping))

    def node_weight(self, mapping, node):
        return sum(weight for u, v, weight, own in self.pairs(mapping) if own and node in (u, v))

    def is_one_to_one(self, mapping):
        return len(set(self.rows[mapping])) == len(set(self.columns[mapping])) == mapping.sum()


@given(seeds)
def test_weights_are_the_papers_sums(seed):
    problem = Problem(seed)
    population = problem.population(3) & (problem.random.random(len(problem.rows)) < 0.8)
    assert problem.model.weights(population) == pytest.approx(list(map(problem.weight, population)), abs=1e-9)
    expected = [
        problem.node_weight(population[0], n) - problem.node_weight(problem.no_seeds, n) for n in range(6)
    ]
    assert problem.model.node_weights(population)[0] == pytest.approx(expected, abs=1e-9)


@given(seeds)
def test_crossover_takes_the_heavier_partner_and_serves_the_reserve_last(seed):
    problem = Problem(seed, density=1)
    parents = problem.population(1), problem.population(1)
    weights = [problem.model.node_weights(parent) for parent in parents]
    [child] = crossover(problem.model, parents, weights, problem.random)
    assert problem.is_one_to_one(child) and child.sum() == 6
    taken = set()
    for node in range(6):
        partner = problem.columns[parents[int(weights[1][0, node] > weights[0][0, node])][0]][node]
        assert (problem.columns[child][node] == partner) == (partner not in taken)
        taken.add(partner)


def test_mutation_exchanges_two_partners():
    problem = Problem(0, size=3, density=1)
    [mapping] = mutated(problem.model, (problem.rows == problem.columns)[None], np.array([2]))
    assert problem.columns[mapping].tolist() == [2, 1, 0]


@given(seeds)
def test_the_gain_of_every_swap_is_the_change_of_the_weight(seed):
    problem = Problem(seed)
    [mapping], count = problem.population(1), len(problem.rows)
    swapped = mutated(problem.model, np.tile(mapping, (count, 1)), np.arange(count))
    assert all(map(problem.is_one_to_one, swapped))
    changes = problem.model.weights(swapped) - problem.weight(mapping)
    assert swap_gains(problem.model, mapping) == pytest.approx(changes, abs=1e-8)


def test_seeds_are_in_every_mapping_and_the_first_is_the_same_for_any_size():
    problem = Problem(1)
    seeded = (problem.rows == problem.columns) & (problem.rows < 2)
    one, many = (random_mappings(problem.model, n, seeded, np.random.default_rng(5)) for n in (1, 30))
    assert many[:, seeded].all() and len(np.unique(many, axis=0)) > 1
    assert one[0].tolist() == many[0].tolist()


@pytest.mark.parametrize("scheme", [{}, *({"mutate": "lower-half", "mutation": p} for p in (0.3, 0.7))])
def test_evolution_improves_and_stops_after_fifteen_idle_generations(scheme):
    problem = Problem(2, size=20)
    history = list(Genetic(population=60, **scheme).evolve(problem.model, problem.no_seeds))
    weights = [weight for _, weight in history]
    assert weights == sorted(weights) and weights[-17] < weights[-16] == weights[-1]
    assert problem.is_one_to_one(history[-1][0])
    assert problem.weight(history[-1][0]) == pytest.approx(weights[-1])


def test_it_beats_hill_climbing_from_the_same_start_on_most_problems():
    leads = []
    for problem in (Problem(seed, size=10) for seed in range(5)):
        ours, theirs = (
            s.search(problem.model, problem.no_seeds) for s in (Genetic(climb=False), HillClimbing())
        )
        assert swap_gains(problem.model, theirs).max() <= 0
        leads.append(problem.weight(ours) - problem.weight(theirs))
    assert np.median(leads) > 0


@pytest.mark.parametrize("selector", [Genetic(population=20), HillClimbing()])
def test_edges_decide_among_another_matchers_scores(selector):
    task = task_of(":Bank rdfs:subClassOf :Firm .", f":Lender rdfs:subClassOf :Company . {classes('Shore')}")
    scores = similarity_of(task, {("Firm", "Company"): 0.9, ("Bank", "Lender"): 0.7, ("Bank", "Shore"): 0.8})
    chosen = selector.select(scores, task, Cardinality.ONE_TO_ONE)
    assert scores_by_name(task, chosen) == {("Firm", "Company"): 0.9, ("Bank", "Lender"): 0.7}
    wider = selector.select(scores, task, Cardinality.ONE_TO_MANY)
    assert scores_by_name(task, wider) == scores_by_name(task, scores)

    known = replace(task, given=similarity_of(task, {("Firm", "Company"): 1}))
    rest = similarity_of(task, {("Bank", "Lender"): 0.7, ("Bank", "Shore"): 0.8})
    assert set(scores_by_name(task, selector.select(rest, known, Cardinality.ONE_TO_ONE))) == {
        ("Bank", "Lender")
    }


def test_an_edge_has_the_type_of_its_propertys_name():
    edges = typed_edges(ontology_of(":worksFor rdfs:domain :Person ; rdfs:range :Firm ."))
    assert edges["works for"].toarray().tolist() == [[0, 0, 0], [1, 0, 0], [0, 0, 0]]


def test_only_names_within_the_distance_are_candidates():
    task = task_of(
        classes("Harbour"), classes("Harbor Arbor Arbors Hall") + " :harbour a owl:ObjectProperty ."
    )
    found = EditDistance(below=3).match(task)
    assert scores_by_name(task, found) == {("Harbour", "Harbor"): 0.9, ("Harbour", "Arbor"): 0.8}
    assert found.names_met(found.rows[0], found.columns[0]) == ("Harbour", "Arbor")


def test_what_is_too_large_is_refused(monkeypatch):
    monkeypatch.setattr(evolution, "MOST_FLAGS", 1000)
    monkeypatch.setattr(edit_distance, "MOST_PAIRS", 3)
    problem = Problem(0)
    with pytest.raises(InputError, match="--set population="):
        Genetic().search(problem.model, problem.no_seeds)
    with pytest.raises(InputError, match="2 by 2 names"):
        EditDistance().match(task_of(classes("Cat Dog"), classes("Cat Dog")))


@pytest.mark.parametrize("method", ["genetic", "hill-climbing", "gem"])
def test_a_copy_in_another_namespace_is_matched_rightly_and_repeatably(cli, tmp_path, method):
    copy = tmp_path / "copy.ttl"
    copy.write_text(WORKSHOP.read_text().replace("example.org/workshop", "example.org/copy"))
    first, second = (cli("match", WORKSHOP, copy, "--method", method, "--kinds", "class") for _ in range(2))
    pairs = [line.split()[-2:] for line in first.out.splitlines()[1:]]
    assert len(pairs) > 30 and all(source.replace("workshop#", "copy#") == target for source, target in pairs)
    assert first == second


def test_the_number_of_edits_may_be_tied_to_the_length():
    task = task_of(classes("Cat Harbour"), classes("Car Harbor"))
    assert len(EditDistance().match(task)) == 2
    assert set(scores_by_name(task, EditDistance(edited_share=0.25).match(task))) == {("Harbour", "Harbor")}


def one_generation(problem, population, **settings):
    genetic = Genetic(population=len(population), **settings)
    children, weights = genetic._next(
        problem.model, population, problem.model.weights(population), problem.random
    )
    assert weights == pytest.approx(problem.model.weights(children))
    return children, weights


def test_crossover_alone_breeds_a_better_mapping_than_any_at_the_start():
    problem = Problem(3, size=20)
    weights = [w for _, w in Genetic(population=60, mutation=0).evolve(problem.model, problem.no_seeds)]
    assert weights[-1] > weights[0]


def test_only_the_better_half_breeds_and_the_worst_of_each_family_dies():
    problem = Problem(3, size=20)
    population = problem.population(40)
    before = np.sort(problem.model.weights(population))
    _, after = one_generation(problem, population, mutation=0)
    assert after.min() >= before[21] and np.count_nonzero(after >= before[-1]) >= 2


@pytest.mark.parametrize(("scheme", "spared"), [("lower-half", 20), ("all", 0)])
def test_mutation_strikes_all_or_spares_the_better_half(scheme, spared):
    unharmed, struck = (
        one_generation(problem, problem.population(40), mutate=scheme, mutation=chance)[0]
        for chance in (0, 1)
        for problem in [Problem(3, size=20)]
    )
    changed = (unharmed != struck).any(axis=1)
    assert not changed[:spared].any() and changed[spared:].mean() > 0.7


def test_equal_names_are_paired_at_the_start():
    task = task_of(classes("Cart Card"), classes("Cart Card"))
    pairs, _, seeded = Genetic().problem(EditDistance().match(task), task)
    assert set(scores_by_name(task, pairs.keep(seeded))) == {("Cart", "Cart"), ("Card", "Card")}


@pytest.mark.parametrize("selector", [Genetic(population=20), HillClimbing()])
def test_one_preserved_edge_does_not_outweigh_an_equal_name(selector):
    task = task_of(":Paper rdfs:subClassOf :Work .", f":Pager rdfs:subClassOf :Work . {classes('Paper')}")
    scores = EditDistance().match(task)
    for closeness, partner in ((selector.closeness, "Paper"), (0, "Pager")):
        chosen = replace(selector, closeness=closeness).select(scores, task, Cardinality.ONE_TO_ONE)
        assert ("Paper", partner) in scores_by_name(task, chosen)


def many_choices(size):
    """Each source has a near and a far candidate of its own. The near ones are the even ones."""
    edges = [{"p": sparse.csr_array((count, count))} for count in (size, 2 * size)]
    candidates = np.arange(2 * size)
    return Coincidence.of(candidates // 2, candidates, candidates % 2 * 2.0, edges, 1), candidates < 0


@pytest.mark.parametrize("selector", [HillClimbing(), Genetic(population=4, mutation=0, patience=1)])
def test_a_large_input_gets_as_many_swaps_as_it_needs(selector):
    assert selector.search(*many_choices(12_000))[::2].all()


def test_a_limit_is_told_only_if_it_cuts_the_search_short(recwarn):
    problem = many_choices(50)
    wrong = np.count_nonzero(random_mappings(problem[0], 1, problem[1], np.random.default_rng(0))[0, 1::2])
    assert HillClimbing(steps=wrong).search(*problem)[::2].all() and not recwarn
    with pytest.warns(StorematchWarning, match="limit of 5 swaps"):
        assert np.count_nonzero(HillClimbing(steps=5).search(*problem)[1::2]) == wrong - 5
    with pytest.warns(StorematchWarning, match="limit of 2 generations"):
        Genetic(population=10, generations=2).search(*problem)


@pytest.mark.parametrize("seed", range(20))
def test_each_round_of_swaps_keeps_the_mapping_one_to_one_and_adds_its_gains(seed):
    problem = Problem(seed, size=12, density=0.2)
    [mapping] = problem.population(1)
    swaps, [before] = _independent_swaps(problem.model, mapping), problem.model.weights(mapping[None])
    gains = swap_gains(problem.model, mapping)[swaps[:, 2]]
    mapping[swaps[swaps >= 0]] ^= True
    assert problem.is_one_to_one(mapping)
    assert problem.model.weights(mapping[None]) - before == pytest.approx([gains.sum()], abs=1e-8)
