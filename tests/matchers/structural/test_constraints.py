from math import inf

import pytest

from storematch.features.entities import entities
from storematch.features.roles import roles
from storematch.matchers.structural.constraints import Constraints
from tests.support import A, ontology_of, task_of
from tests.toolbox import after, scores_of


def wheels(name, **bounds):
    restrictions = (f"[ owl:onProperty :wheel ; owl:{word} {value} ]" for word, value in bounds.items())
    return f":wheel a owl:ObjectProperty . :{name} rdfs:subClassOf {', '.join(restrictions)} ."


@pytest.mark.parametrize(
    ("axioms", "bounds"),
    [
        (wheels("X", cardinality=2), [2, 2]),
        (wheels("X", minCardinality=1, maxCardinality=4), [1, 4]),
        (wheels("X", someValuesFrom=":Y"), [1, inf]),
        (wheels("X", qualifiedCardinality=2), [2, inf]),
        (wheels("X", minCardinality='"many"'), [0, inf]),
        (wheels("X", maxCardinality=9) + wheels("Y", cardinality=3) + ":X rdfs:subClassOf :Y .", [3, 3]),
        (":wheel a owl:ObjectProperty, owl:FunctionalProperty ; rdfs:domain :X .", [0, 1]),
    ],
)
def test_the_tightest_bounds(axioms, bounds):
    ontology = ontology_of(axioms)
    held = roles(ontology)
    assert held.bounds[held.owners == entities(ontology).iris.index(A + "X")].tolist() == [bounds]


def test_number_ranges_and_cardinalities_count_alike():
    source = (
        wheels("X", minCardinality=1, maxCardinality=5)
        + """:wheel rdfs:range :Disc .
        :name rdfs:domain :X ; rdfs:range xsd:string . :built rdfs:domain :X ; rdfs:range xsd:date ."""
    )
    target = (
        wheels("Y", minCardinality=3, maxCardinality=9)
        + """:wheel rdfs:range :Ring .
        :title rdfs:domain :Y ; rdfs:range xsd:token ."""
    )
    task = after(task_of(source, target), {("X", "Y"): 0.1, ("Disc", "Ring"): 0.7})
    number, datatypes, ranges, cardinalities = 2 / 3, 1 / 2, 0.7, (2 / 8 + 1) / 2
    expected = {("X", "Y"): (number + datatypes + ranges + cardinalities) / 4, ("Disc", "Ring"): 0.7}
    assert scores_of(Constraints(), task) == pytest.approx(expected)


def test_the_filter_drops_contradictions_and_changes_no_score():
    source = wheels("Bike", cardinality=2) + ":size rdfs:range xsd:int ."
    target = wheels("Trike", cardinality=3) + wheels("Cycle", minCardinality=1)
    target += ":amount rdfs:range xsd:decimal . :day rdfs:range xsd:date . :any rdfs:range rdfs:Literal ."
    kept = {("wheel", "wheel"): 1, ("Bike", "Cycle"): 0.4, ("size", "amount"): 0.5, ("size", "any"): 0.3}
    task = after(task_of(source, target), kept | {("Bike", "Trike"): 0.9, ("size", "day"): 0.9})
    assert scores_of(Constraints(filter=True), task) == kept


def test_cardinalities_of_unrelated_roles_do_not_contradict():
    task = after(
        task_of(wheels("Bike", cardinality=2), wheels("Trike", cardinality=3)), {("Bike", "Trike"): 0.9}
    )
    assert scores_of(Constraints(filter=True), task) == {("Bike", "Trike"): 0.9}
