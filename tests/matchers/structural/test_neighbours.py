import pytest

from storematch.matchers.structural.edges import Edge
from storematch.matchers.structural.neighbours import Neighbourhood, Neighbours
from storematch.measures.linkage import Linkage
from tests.support import task_of
from tests.toolbox import after, classes, scores_of, some

CHAIN = " ".join(f":{b} rdfs:subClassOf :{a} ." for a, b in zip("ABCDE", "BCDEF", strict=True))
KNOWN = {("A", "A"): 0.1, ("B", "B"): 0.3, ("D", "D"): 0.5, ("E", "E"): 0.7, ("F", "F"): 0.9}


@pytest.mark.parametrize(
    ("members", "linkage", "expected"),
    [
        ("successors", "single", 0.5),
        ("descendants", "average", (0.5 + 0.7 + 0.9) / 9),
        ("descendants", "hausdorff", 0.5),
        ("leaves", "full", 0.9),
        ("predecessors", "single", 0.3),
        ("ancestors", "best-match", 0.2),
    ],
)
def test_a_pair_is_found_by_its_neighbours_alone(members, linkage, expected):
    matcher = Neighbours(sets=(Neighbourhood(members),), linkage=Linkage(linkage))
    assert scores_of(matcher, after(task_of(CHAIN, CHAIN), KNOWN))["C", "C"] == pytest.approx(expected)


def test_the_weight_blends_and_an_entity_without_neighbours_keeps_its_score():
    both = ":B rdfs:subClassOf :A . :Z a owl:Class ."
    task = after(task_of(both, both), {("A", "A"): 1, ("B", "B"): 0.6, ("Z", "Z"): 0.3})
    expected = {("A", "A"): 0.9, ("B", "B"): 0.7, ("Z", "Z"): 0.3}
    assert scores_of(Neighbours(weight=0.25), task) == pytest.approx(expected)


def test_restrictions_meet_only_under_aligned_roles():
    both = (
        classes("Car")
        + f""":partOf a owl:ObjectProperty . :tows a owl:ObjectProperty .
        :Door rdfs:subClassOf {some("partOf", "Car")} . :Truck rdfs:subClassOf {some("tows", "Car")} ."""
    )
    task = after(task_of(both, both), {("Car", "Car"): 0.8, ("partOf", "partOf"): 1})
    found = scores_of(Neighbours(sets=(Neighbourhood.SUCCESSORS,)), task)
    assert found == {("Door", "Door"): 0.8, ("Car", "Car"): 0.8, ("partOf", "partOf"): 1}
    assert ("Door", "Door") not in scores_of(Neighbours(edges=(Edge.UNIVERSAL,)), task)


@pytest.mark.parametrize(
    ("edge", "axiom"),
    [
        ("disjoint", ":x a owl:Class ; owl:disjointWith :Known ."),
        ("domain", ":x rdfs:domain :Known ."),
        ("range", ":x rdfs:range :Known ."),
        ("universal", ":x rdfs:subClassOf [ owl:onProperty :r ; owl:allValuesFrom :Known ] ."),
    ],
)
def test_each_kind_of_edge(edge, axiom):
    both = axiom + ":Known a owl:Class . :r a owl:ObjectProperty ."
    task = after(task_of(both, both), {("Known", "Known"): 0.8, ("r", "r"): 1})
    assert scores_of(Neighbours(edges=(Edge(edge),)), task)["x", "x"] == 0.8


def test_a_cycle_has_descendants_but_no_leaves():
    both = ":A rdfs:subClassOf :B . :B rdfs:subClassOf :A ."
    task = after(task_of(both, both), {("A", "A"): 0.5})
    assert scores_of(Neighbours(sets=(Neighbourhood.LEAVES,)), task) == {("A", "A"): 0.5}
    assert scores_of(Neighbours(sets=(Neighbourhood.DESCENDANTS,)), task)["B", "B"] == 0.25


def test_earlier_pairs_stay_beyond_the_number_of_candidates():
    """Or an iteration would not settle."""
    before = {("A", "A"): 0.9, ("B", "B"): 0.9, ("A", "B"): 0.1}
    assert (
        scores_of(Neighbours(candidates=1), after(task_of(classes("A B"), classes("A B")), before)) == before
    )
