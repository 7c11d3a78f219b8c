from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest

from storematch.features.entities import entities
from storematch.matchers.gem import matcher
from storematch.matchers.gem.graph import lifted_graph
from storematch.matchers.gem.matcher import Gem
from storematch.matchers.gem.node_similarity import Resemblance
from storematch.model import InputError, Kind, Relation, StorematchWarning
from storematch.model.similarity import RELATIONS, Similarity
from tests.support import A, ontology_of, scores_by_name, task_of
from tests.toolbox import classes, similarity_of, some

BOATS = """:Vessel rdfs:subClassOf :Weapon . :AttackBoat rdfs:subClassOf :Vessel ."""
MORE_BOATS = BOATS + " :FastAttackBoat rdfs:subClassOf :Vessel ."


def found(task, relation=Relation.EQUIVALENT, **settings):
    result = Gem(**settings).match(task)
    chosen = (result.relations == RELATIONS.index(relation)) & (result.scores >= 0.4)
    return set(scores_by_name(task, result.keep(chosen)))


def test_of_nodes_that_share_a_partner_all_but_the_best_are_narrower():
    task = task_of(MORE_BOATS, BOATS)
    assert found(task) == {(name, name) for name in ("Vessel", "Weapon", "AttackBoat")}
    assert found(task, Relation.NARROWER) == {("FastAttackBoat", "AttackBoat")}


def test_the_larger_graph_is_the_data_whichever_side_it_is():
    assert found(task_of(BOATS, MORE_BOATS), Relation.BROADER) == {("AttackBoat", "FastAttackBoat")}


def test_an_input_pair_spreads_along_edges_where_names_say_nothing():
    task = task_of(
        ":aa rdfs:subClassOf :bb . :bb rdfs:subClassOf :cc .",
        ":x rdfs:subClassOf :y . :y rdfs:subClassOf :z .",
    )
    assert not found(task)
    seeded = replace(task, given=similarity_of(task, {("aa", "x"): 1}))
    assert found(seeded, seed_labels=False) == {("aa", "x"), ("bb", "y"), ("cc", "z")}


def test_a_rejected_pair_is_not_matched():
    task = task_of(BOATS, BOATS)
    rejected = replace(task, forbidden=similarity_of(task, {("Vessel", "Vessel"): 1}))
    assert found(task) - found(rejected) == {("Vessel", "Vessel")}


def test_a_labelled_edge_becomes_a_dummy_node_between_its_three_members():
    ontology = ontology_of(
        f"{classes('Car Wheel')} :has a owl:ObjectProperty . :Car rdfs:subClassOf {some('has', 'Wheel')} ."
    )
    known = entities(ontology)
    graph = lifted_graph(ontology, known.kinds)
    assert graph.sorts[len(known) :] == ["someValuesFrom"]
    ends = [graph.edges[role][[len(known)]].indices.item() for role in ("subject", "property", "object")]
    assert [known.iris[end] for end in ends] == [A + "Car", A + "has", A + "Wheel"]


def test_instances_match_classes_and_properties_whose_names_differ():
    data = ':one a :{0} ; :{1} "Moby Dick" . :two a :{0} ; :{1} "Oliver Twist" . :{0} a owl:Class .'
    kinds = frozenset({Kind.CLASS, Kind.DATA_PROPERTY})
    task = task_of(data.format("Novel", "title"), data.format("Buch", "heisst"), kinds=kinds)
    assert found(task) == {("Novel", "Buch"), ("title", "heisst")}
    assert not found(task, instance_weight=0)


@pytest.mark.parametrize(
    ("restriction", "expected"),
    [
        ("owl:cardinality 2", 1),
        ("owl:cardinality 3", 0.1),
        ("owl:allValuesFrom :Wheel", 1),
        ("owl:allValuesFrom :Ski", 0.1),
        ("owl:minCardinality 1", 1),
    ],
)
def test_restrictions_that_differ_raise_the_error(restriction, expected):
    def cycle(*restrictions):
        parents = ", ".join(f"[ owl:onProperty :has ; {each} ]" for each in restrictions)
        return f"{classes('Wheel Ski')} :has a owl:ObjectProperty . :Cycle rdfs:subClassOf {parents} ."

    task = task_of(cycle("owl:cardinality 2", "owl:allValuesFrom :Wheel"), cycle(restriction))
    resemblance = scores_by_name(task, Resemblance(conflict_error=0.9).resemblance(task))
    assert resemblance["Cycle", "Cycle"] == pytest.approx(expected)


def test_ontologies_with_no_edge_or_nothing_alike():
    assert found(task_of(classes("Cat Dog"), classes("Cat"))) == {("Cat", "Cat")}
    assert not found(task_of(classes("Cat"), ":xyz a owl:ObjectProperty ."))


def test_the_printed_likelihood_refuses_a_large_input(monkeypatch):
    monkeypatch.setattr(matcher, "MOST_PRINTED_PAIRS", 8)
    with pytest.raises(InputError, match="3 by 3 nodes"):
        Gem(likelihood="printed").match(task_of(BOATS, BOATS))


def chain(names):
    return " ".join(f":{child} rdfs:subClassOf :{parent} ." for child, parent in pairwise(names.split()))


@pytest.fixture(scope="module")
def chains():
    task = task_of(chain("aa bb cc dd"), chain("w x y z"))
    return replace(task, given=similarity_of(task, {("aa", "w"): 1}))


@pytest.mark.filterwarnings("ignore::storematch.model.StorematchWarning")
@pytest.mark.parametrize("sampling", ["by-node", "whole-match"])
def test_without_samples_the_heuristic_alone_climbs_to_the_root(chains, sampling):
    assert found(chains, sampling=sampling, samples=0) == {("aa", "w"), ("bb", "x"), ("cc", "y"), ("dd", "z")}
    assert found(chains, sampling=sampling, samples=0, parent_heuristic=False) == {("aa", "w")}


def test_equal_names_are_the_seed():
    task = task_of(classes("Cat Dog"), classes("Cat"))
    assert found(task, samples=0) == {("Cat", "Cat")}
    assert not found(task, samples=0, seed_labels=False)


def test_the_limit_on_iterations_is_told_only_if_it_cuts_the_search_short(chains, recwarn):
    assert len(found(chains, iterations=3)) == 4 and not recwarn
    with pytest.warns(StorematchWarning, match="limit of 2 iterations"):
        assert len(found(chains, iterations=2)) == 3


def test_the_prior_of_a_model_node_becomes_its_mean_posterior():
    """Cars and Carp are as like Cart as Card, and Carts makes Cart the likelier."""
    task = task_of(classes("Cars Carp Carts"), classes("Card Cart"))
    gem = Gem(prior_smoothing=0)
    (_, before), (_, after), *_ = gem.iterate(gem.problem(task, gem.resemblance(task)))
    means = np.bincount(before.columns, before.probabilities)

    def odds(posterior):
        table = Similarity.of(task.shape, posterior.rows, posterior.columns, posterior.probabilities).matrix
        return table[0, 1] / table[0, 0]

    assert odds(before) == pytest.approx(1)
    assert odds(after) == pytest.approx(means[1] / means[0]) and odds(after) > 2


def test_edges_count_less_where_the_graphs_disagree():
    names, common = "Oak Elm Ash Fir Yew", ":Saw rdfs:subClassOf :{} . "
    ours = common.format("Tool") + chain(names)
    alike, unlike = (task_of(ours, common.format("Gerät") + chain(n)) for n in (names, "Yew Ash Oak Fir Elm"))
    assert ("Tool", "Gerät") in found(alike) & found(unlike, agreement_exponent=0)
    assert ("Tool", "Gerät") not in found(unlike)
