import pytest

from storematch.workflow.match.background import through_background
from storematch.workflow.recipes.recipe import load_recipe
from tests.support import ontology_of, scores_by_name, task_of
from tests.toolbox import classes, relations_by_name

THIRD = "http://example.org/third#"
BACKGROUND = """
:Bicycle rdfs:subClassOf :Wheeled ; skos:altLabel "velocipede" ; owl:disjointWith :Boat .
:Tandem rdfs:subClassOf :Multiseater . :Multiseater rdfs:subClassOf :Bicycle .
:Wheeled rdfs:subClassOf :Vehicle . :Boat a owl:Class ; owl:equivalentClass :Vessel . :Vessel a owl:Class .
"""


def through(source, target, background=BACKGROUND):
    task = task_of(source, target)
    return task, through_background(task, ontology_of(background, THIRD), load_recipe("words"))


def test_a_synonym_that_only_the_background_knows():
    task, found = through(classes("Bicycle"), classes("Velocipede"))
    assert scores_by_name(task, found.evidence["background"]) == {
        ("Bicycle", "Velocipede"): pytest.approx(0.95)
    }


@pytest.mark.parametrize(
    ("source", "target", "expected"),
    [
        ("Boat", "Vessel", {("Boat", "Vessel"): "equivalent"}),
        ("Tandem", "Velocipede Vehicle", {("Tandem", "Velocipede"): "narrower"}),
        ("Bicycle Vehicle", "Tandem", {("Bicycle", "Tandem"): "broader"}),
        ("Bicycle", "Velocipede Vehicle", {("Bicycle", "Velocipede"): "equivalent"}),
        ("Bicycle", "Vessel", {("Bicycle", "Vessel"): "disjoint"}),
        ("Teapot", "Vehicle", {}),
    ],
)
def test_its_axioms_give_relations(source, target, expected):
    assert relations_by_name(*through(classes(source), classes(target))) == expected


def test_a_cycle_in_the_background():
    found = through(classes("Tandem"), classes("Vehicle"), BACKGROUND + ":Bicycle rdfs:subClassOf :Tandem .")
    assert relations_by_name(*found) == {("Tandem", "Vehicle"): "narrower"}


def test_an_entity_of_the_background_anchors_itself():
    source = f'<{THIRD}Bicycle> a owl:Class ; rdfs:label "Fahrrad" .'
    assert relations_by_name(*through(source, classes("Velocipede"))) == {
        ("Bicycle", "Velocipede"): "equivalent"
    }
