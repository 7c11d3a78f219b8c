"""Vocabularies as they are published: schema.org's way of defining, retired terms, and terms of others."""

import pytest

from storematch.features import structure
from storematch.features.entities import entities
from storematch.model.vocabulary import XSD
from tests.features.test_features import chosen, edges, kinds, short
from tests.support import ontology_of, task_of

SCHEMA = "@prefix s: <https://schema.org/> .\n"
FOAF = "@prefix foaf: <http://xmlns.com/foaf/0.1/> .\n"
OWN = ":Potter a owl:Class ; rdfs:label 'potter' . :Kiln rdfs:subClassOf :Tool . :Tool rdfs:comment 'Kit.' ."


def test_schema_org_datatypes_make_data_properties():
    ontology = ontology_of(f"""{SCHEMA}
        :fired s:domainIncludes :Pot ; s:rangeIncludes s:Date , s:DateTime .
        :maker s:domainIncludes :Pot ; s:rangeIncludes :Potter ; s:inverseOf :made .  :made a rdf:Property .
    """)
    assert kinds(ontology) == {
        "Pot": "class",
        "Potter": "class",
        "fired": "data-property",
        "maker": "object-property",
        "made": "object-property",
    }
    assert structure.datatypes(ontology) == {short(ontology).index("fired"): {XSD + "date", XSD + "dateTime"}}
    assert edges(ontology, structure.links(ontology)["inverse"]) == {"maker made", "made maker"}
    assert structure.fact_links(ontology).nnz == 0


@pytest.mark.parametrize("kind", ["DatatypeProperty", "ObjectProperty"])
def test_a_property_of_texts_and_things_may_pair_with_either_kind(kind):
    task = task_of(f"{SCHEMA} :maker s:rangeIncludes :Potter , s:Text .", f":hasMaker a owl:{kind} .")
    assert task.kinds[0][short(task.source).index("maker")] == task.kinds[1][0]


def test_a_superseded_term_is_retired():
    text = f"{SCHEMA} :makers a rdf:Property ; s:supersededBy :maker . :maker a rdf:Property ."
    assert chosen(ontology_of(text)) == ["maker"]
    assert chosen(ontology_of(text, deprecated=True)) == ["maker", "makers"]


@pytest.mark.parametrize(
    ("label", "live"),
    [
        *(
            (label, False)
            for label in ("obsolete kiln", "obsolete_kiln", "OBSOLETE: Kiln", "[Obsolete] kiln")
        ),
        *((label, False) for label in ("Kiln (deprecated)", "DEPRECATED - kiln", "kiln [retired]")),
        *((label, True) for label in ("kiln of obsolete design", "retired potter", "colonel (retired)")),
        *((label, True) for label in ("obsolete", "obsoleteness")),
    ],
)
def test_a_label_may_retire_a_term(label, live):
    assert bool(chosen(ontology_of(f":C1 a owl:Class ; rdfs:label '{label}' ."))) == live


def test_obsolete_is_an_ordinary_word_for_an_individual_and_above_a_live_term():
    ontology = ontology_of("""
        :Old rdfs:label "obsolete equipment" .  :Telex rdfs:subClassOf :Old .
        :film a owl:NamedIndividual ; rdfs:label "Obsolete Man" .
    """)
    assert chosen(ontology) == ["Old", "Telex", "film"]


def test_terms_of_other_vocabularies_that_are_only_declared_give_context():
    text = f"{FOAF} {OWN} :Glaze a owl:Class . :Slip rdfs:label 'slip' ; rdfs:subClassOf foaf:Agent ."
    text += "foaf:Person a owl:Class ."
    assert chosen(ontology_of(text)) == ["Glaze", "Kiln", "Potter", "Slip", "Tool"]
    assert {"Agent", "Person"} < set(chosen(ontology_of(text, imported=True)))


@pytest.mark.parametrize(
    "text",
    [
        f"{OWN} foaf:Person a owl:Class ; rdfs:label 'person' .",
        f"{OWN} foaf:Person a owl:Class . foaf: a owl:Ontology .",
        ":Kiln a owl:Class . :Pot a owl:Class . foaf:Person a owl:Class .",
        ":ann a foaf:Person ; rdfs:label 'Ann' . :bob a foaf:Person ; rdfs:label 'Bob' .",
    ],
    ids=["described", "its own", "nothing is described", "plain data"],
)
def test_a_second_namespace_alone_does_not_make_a_term_foreign(text):
    ontology = ontology_of(FOAF + text)
    assert len(chosen(ontology)) == len(entities(ontology))
