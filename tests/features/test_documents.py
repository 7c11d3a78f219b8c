import pytest

from storematch.features.documents import DocumentWeights, virtual_documents
from storematch.features.entities import entities
from tests.support import A, ontology_of
from tests.toolbox import classes, some

WEIGHTS = DocumentWeights(neighbours="by-position", as_subject=1, as_predicate=2, as_object=4)


def document(body, name, weights=WEIGHTS):
    ontology = ontology_of(body)
    bags = virtual_documents(ontology, weights)
    row = bags.matrix.toarray()[entities(ontology).iris.index(A + name)]
    return {token: pytest.approx(weight) for token, weight in zip(bags.tokens, row, strict=True) if weight}


def test_each_position_in_a_statement_has_a_weight_of_its_own():
    body = ":owns a owl:ObjectProperty . :ann a owl:Thing ; :owns :rex . :rex a owl:Thing ."
    assert document(body, "ann") == {"ann": 1, "owns": 0.1, "rex": 0.1}
    assert document(body, "owns") == {"owns": 1, "ann": 0.2, "rex": 0.2}
    assert document(body, "rex") == {"rex": 1, "ann": 0.4, "owns": 0.4}


def test_a_data_value_is_a_neighbour_once_and_a_label_is_none():
    body = ':nick a owl:DatatypeProperty . :ann a owl:Thing ; :nick "Red" ; rdfs:label "Anna" .'
    assert document(body, "ann") == {"ann": 1, "anna": 0.5, "nick": 0.1, "red": 0.1}
    assert document(body, "nick") == {"nick": 1, "ann": 0.2, "anna": 0.1, "red": 0.2}


def test_a_blank_node_is_described_by_what_it_leads_to_more_faintly_at_each_level():
    body = f"""{classes("Wheel Hub")} :has a owl:ObjectProperty . :on a owl:ObjectProperty .
        :Cart rdfs:subClassOf [ owl:onProperty :has ; owl:allValuesFrom {some("on", "Hub")} ] ."""
    assert document(body, "Cart") == {"cart": 1, "has": 0.05, "on": 0.025, "hub": 0.025}


def test_the_items_of_a_list_weigh_the_same():
    body = f"{classes('Pet Cat Dog Fish')} :Pet owl:unionOf (:Cat :Dog :Fish) ."
    assert document(body, "Pet") == {"pet": 1, "cat": 0.05, "dog": 0.05, "fish": 0.05}


def test_a_cycle_of_blank_nodes_ends():
    body = (
        f"{classes('Cat Dog')} :Cat rdfs:subClassOf _:a . _:a owl:onClass :Dog, _:b . _:b owl:onClass _:a ."
    )
    assert document(body, "Cat") == {"cat": 1, "dog": 0.1 * sum(0.5**level for level in range(1, 12, 2))}
