"""Names wherever they are."""

import pytest

from storematch.features.names import Role, labels, stated_names
from tests.features.test_features import short
from tests.support import ontology_of

DCTERMS = "@prefix dcterms: <http://purl.org/dc/terms/> .\n"


def named(body, **view):
    ontology = ontology_of(body, **view)
    found = stated_names(ontology)
    rows = zip(found.owners, found.roles, found.texts, strict=True)
    return {(short(ontology)[owner], Role(role).name.lower(), text) for owner, role, text in rows}


def test_sub_properties_inherit_a_role_at_any_depth_and_a_cycle_does_no_harm():
    assert named("""
        :caption rdfs:subPropertyOf :text . :text rdfs:subPropertyOf rdfs:label , :caption .
        :wider rdfs:subPropertyOf oio:hasBroadSynonym .  skos:altLabel rdfs:subPropertyOf rdfs:label .
        :C1 a owl:Class ; :caption "kiln" ; :wider "oven" ; skos:altLabel "furnace" .
        :C2 a owl:Class ; :caption "engobe" ; rdfs:label "slip" .
    """) == {
        ("C1", "label", "kiln"),
        ("C1", "broad", "oven"),
        ("C1", "exact", "furnace"),
        ("C2", "label", "slip"),
        ("C2", "exact", "engobe"),
    }


def test_a_property_that_is_called_a_synonym_gives_related_names():
    assert named(":Kiln a owl:Class ; :FULL_SYN 'oven' ; :broadSynonym 'tool' ; :editorName 'Ann' .") == {
        ("Kiln", "related", "oven")
    }


@pytest.mark.parametrize("given", ["dcterms:subject", "dct:subject", "http://purl.org/dc/terms/subject"])
def test_a_name_property_may_be_a_curie(given):
    text = f"{DCTERMS} :Oven a owl:Class ; dcterms:subject 'kiln' ; :subject 'art' ."
    assert named(text, name_properties=(given,)) == {("Oven", "label", "kiln")}


@pytest.mark.parametrize("codes", [("PT", "KR", "XX"), ("por", "kor", "und"), ("01.1", "01.2", "09")])
def test_a_short_comment_names_an_entity_whose_label_is_a_code(codes):
    comments = "Portugal", " Korea, Republic of ", "The country could not be determined."
    text = " ".join(
        f":c{n}0000 a owl:NamedIndividual ; rdfs:label '{code}' ; rdfs:comment '{comment}' ."
        for n, (code, comment) in enumerate(zip(codes, comments, strict=True))
    )
    assert {text for _, role, text in named(text) if role == "exact"} == {"Portugal", "Korea, Republic of"}


def test_a_comment_on_an_entity_with_a_worded_name_is_no_name():
    assert not named(":Kiln a owl:Class ; rdfs:comment 'hot' . :Slip a owl:Class ; rdfs:comment 'wet' .")


def test_the_data_shows_which_property_names_the_nameless():
    text = " ".join(
        f":T{n}00 a skos:Concept ; :wort '{word}'@de ; :von 'Ann Lee' ; :am '{n} May' ; :zweck 'zum {use}' ."
        for n, (word, use) in enumerate([("Ofen", "Brennen"), ("Glasur", "Dichten"), ("Ton", "Formen")])
    )
    assert labels(ontology_of(text)) == ["Ofen", "Glasur", "Ton"]


def test_the_fields_of_records_stay_fields():
    assert not named(":p100 a :Person ; :street 'High Road' . :p200 a :Person ; :street 'Mill Lane' .")
