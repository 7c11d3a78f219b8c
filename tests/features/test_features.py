"""One test for each query of `queries/features` that the core features run."""

import numpy as np
import pytest

from storematch.features import structure
from storematch.features.documents import DocumentWeights, document_vectors, virtual_documents
from storematch.features.entities import entities
from storematch.features.matchable import matchable
from storematch.features.names import Role, labels, names, notes, stated_names
from storematch.features.ontology import Ontology
from storematch.features.records import records, traits
from storematch.model import InputError, Kind, Scope
from storematch.model.entity import local_name
from tests.support import A, B, ontology_of, task_of


def short(ontology):
    return [local_name(iri) for iri in entities(ontology).iris]


def kinds(ontology):
    return {name: entities(ontology).kind(n).value for n, name in enumerate(short(ontology))}


def edges(ontology, matrix):
    return {f"{short(ontology)[r]} {short(ontology)[c]}" for r, c in zip(*matrix.nonzero(), strict=True)}


def chosen(ontology):
    return [name for name, keep in zip(short(ontology), matchable(ontology), strict=True) if keep]


def test_entities_are_declared_or_evident_from_use():
    assert kinds(
        ontology_of("""
        <http://example.org/a> a owl:Ontology .  :note a owl:AnnotationProperty .
        :scheme a skos:ConceptScheme .
        :Cat a owl:Class ; rdfs:subClassOf :Animal , [ a owl:Restriction ] ; :note "x" .  :Dog a rdfs:Class .
        :eats a owl:ObjectProperty .  :age a owl:DatatypeProperty .  :nick a rdf:Property ;
            rdfs:range xsd:string .
        :tom a :Cat .  :pets a skos:Concept , owl:NamedIndividual ; skos:broader :things .
    """)
    ) == {
        "Cat": "class",
        "Animal": "class",
        "Dog": "class",
        "eats": "object-property",
        "age": "data-property",
        "nick": "data-property",
        "tom": "individual",
        "pets": "concept",
        "things": "concept",
    }


def test_plain_data_has_entities_too():
    found = kinds(ontology_of(':ann a :Person ; :knows :bob ; :born "1990" . :bob :born "1991" .'))
    assert found == {
        "Person": "class",
        "ann": "individual",
        "bob": "individual",
        "born": "data-property",
        "knows": "object-property",
    }


def test_a_punned_iri_takes_the_kind_that_is_asked_for():
    text = ":Eagle a owl:Class , skos:Concept , :Species ."
    assert kinds(ontology_of(text))["Eagle"] == "class"
    assert kinds(ontology_of(text, kinds=frozenset({Kind.CONCEPT})))["Eagle"] == "concept"


def test_names_in_every_form():
    ontology = ontology_of(
        """
        :C00123 a owl:Class ; rdfs:label "heart"@en-GB ; skos:prefLabel "Herz"@de ; skos:altLabel "cor" ;
            skosxl:altLabel [ skosxl:literalForm "cœur"@fr ] ; oio:hasRelatedSynonym :s ;
            oio:hasBroadSynonym "organ" ; oio:hasNarrowSynonym "left heart" ; :code "ticker" .
        :s a oio:Synonym ; rdfs:label "pump" .  :code a owl:AnnotationProperty .
    """,
        name_properties=(A + "code",),
    )
    stated = stated_names(ontology)
    assert set(zip(map(Role, stated.roles), stated.texts, stated.languages, strict=True)) == {
        (Role.LABEL, "heart", "en"),
        (Role.LABEL, "Herz", "de"),
        (Role.EXACT, "cor", ""),
        (Role.EXACT, "cœur", "fr"),
        (Role.EXACT, "ticker", ""),
        (Role.RELATED, "pump", ""),
        (Role.BROAD, "organ", ""),
        (Role.NARROW, "left heart", ""),
    }
    assert set(names(ontology).texts) == {"heart", "Herz", "cor", "cœur", "ticker", "pump"}
    assert labels(ontology) == ["heart"]


def test_a_language_choice_keeps_untagged_names():
    ontology = ontology_of(
        ':C00123 a owl:Class ; rdfs:label "heart"@en , "Herz"@de-AT , "cor" .', languages=("DE",)
    )
    assert set(names(ontology).texts) == {"Herz", "cor"}
    assert labels(ontology) == ["Herz"]


@pytest.mark.parametrize("name", ["C12345", "GO_0009987", "Q42", "c-9804348-4921383", "1234", "a3f9b2c17d"])
def test_an_identifier_is_no_name(name):
    assert name not in names(ontology_of(f"<{A}{name}> a owl:Class .")).texts


def test_local_names_are_split_into_words_unless_they_are_serial_numbers():
    serial = "".join(f":Person{n} a :LEDFloorLamp ." for n in range(30))
    found = names(ontology_of(serial + ":rib_2 a owl:Class . :caf%C3%A9 a owl:Class ."))
    assert set(found.normalised) == {"led floor lamp", "rib 2", "cafe"}


def test_notes_may_be_resources():
    ontology = ontology_of("""
        :X a owl:Class ; rdfs:comment "one" ; obo:IAO_0000115 "two" ;
            oio:hasDefinition [ rdfs:label "three" ] .
    """)
    assert set(notes(ontology).texts) == {"one", "two", "three"}


def test_hierarchy():
    ontology = ontology_of("""
        :A rdfs:subClassOf :B , owl:Thing , :A .  :B rdfs:subClassOf :A .  :p rdfs:subPropertyOf :q .
        :c skos:broader :d .  :d skos:narrower :e .
        :I a owl:Class ; owl:equivalentClass [ owl:intersectionOf ( :A [ a owl:Restriction ] ) ] .
        :U a owl:Class ; owl:equivalentClass [ owl:unionOf ( :A :I ) ] .
    """)
    assert edges(ontology, structure.parents(ontology)) == {
        "A B",
        "B A",
        "p q",
        "c d",
        "e d",
        "I A",
        "A U",
        "I U",
    }


def test_domains_and_ranges():
    ontology = ontology_of("""
        :A a owl:Class .  :B a owl:Class .
        :p rdfs:domain [ owl:unionOf ( :A :B ) ] ; rdfs:range :B .  :n rdfs:domain :A ; rdfs:range xsd:int .
    """)
    assert edges(ontology, structure.domains(ontology)) == {"p A", "p B", "n A"}
    assert edges(ontology, structure.ranges(ontology)) == {"p B"}
    assert [(short(ontology)[p], local_name(t)) for p, [t] in structure.datatypes(ontology).items()] == [
        ("n", "int")
    ]


def test_restrictions():
    ontology = ontology_of("""
        :p a owl:ObjectProperty .  :B a owl:Class .
        :A rdfs:subClassOf [ owl:onProperty :p ; owl:someValuesFrom :B ] , [ owl:onProperty :p ;
            owl:maxCardinality 2 ] .
        :C a owl:Class ; owl:equivalentClass [
            owl:intersectionOf ( :A [
                owl:onProperty :p ; owl:minQualifiedCardinality 3 ; owl:onClass :B ] ) ] .
    """)
    found = structure.restrictions(ontology)
    assert list(zip(found.quantifiers, found.values, strict=True)) == [
        ("maxCardinality", "2"),
        ("someValuesFrom", A + "B"),
        ("minQualifiedCardinality", "3"),
    ]
    assert edges(ontology, structure.fillers(ontology)) == {"A B", "C B"}


def test_disjointness_is_symmetric():
    ontology = ontology_of(
        "".join(f":{name} a owl:Class ." for name in "ABCDEF")
        + ":A owl:disjointWith :B . [] a owl:AllDisjointClasses ; owl:members ( :C :D ) ."
        + ":E rdfs:subClassOf [ owl:complementOf :F ] ."
    )
    assert edges(ontology, structure.disjoints(ontology)) == {"A B", "B A", "C D", "D C", "E F", "F E"}


def test_instances_and_neighbours():
    ontology = ontology_of("""
        :tom a :Cat , owl:NamedIndividual ; :likes :ann .  :ann a :Person .
        :likes owl:inverseOf :likedBy .  :likedBy a owl:ObjectProperty .
    """)
    assert edges(ontology, structure.classes_of(ontology)) == {"tom Cat", "ann Person"}
    one_way = {"tom Cat", "ann Person", "tom ann", "likes likedBy"}
    assert edges(ontology, structure.neighbours(ontology)) == one_way | {
        " ".join(e.split()[::-1]) for e in one_way
    }


def test_facts_become_records_with_comparable_values():
    ontology = ontology_of("""
        :x :size "1.50"^^xsd:double ; :in :y .  :y :town "St. Ives"@en .
        :size a owl:FunctionalProperty .  :K owl:hasKey ( :town ) .
    """)
    found, name = records(ontology), short(ontology)
    paths = ["/".join(name[p] for p in found.paths[field]) for field in found.fields]
    assert set(zip((name[o] for o in found.owners), paths, found.values, strict=True)) == {
        ("x", "size", "1.5"),
        ("y", "town", "st ives"),
        ("x", "in/town", "st ives"),
    }
    assert {name[p]: trait for p, trait in traits(ontology).items()} == {"size": "functional", "town": "key"}


def test_deprecated_entities_are_wanted_only_on_request():
    text = ":A a owl:Class ; owl:deprecated true . :B a owl:Class ; owl:deprecated false ."
    text += ":C a owl:DeprecatedClass ."
    assert chosen(ontology_of(text)) == ["B"]
    assert chosen(ontology_of(text, deprecated=True)) == ["A", "B", "C"]


def test_a_root_or_a_prefix_limits_what_is_wanted():
    whole = ontology_of(
        f":B rdfs:subClassOf :A . :C rdfs:subClassOf :B . :B rdfs:subClassOf :C . <{B}D> a owl:Class ."
    )
    assert chosen(Ontology(whole.store, Scope((A,), root=A + "B"))) == ["B", "C"]
    assert chosen(Ontology(whole.store, Scope((A,), prefix=B))) == ["D"]
    with pytest.raises(InputError, match="is no entity"):
        matchable(Ontology(whole.store, Scope((A,), root=A + "Z")))


def test_the_header_and_the_statements():
    ontology = ontology_of(':o a owl:Ontology ; owl:imports :other ; rdfs:label "o"@en .')
    assert list(ontology.table("header").rows("ontology", "import")) == [(A + "o", A + "other")]
    statements = {
        (local_name(o), local_name(t)) for o, t in ontology.table("statements").rows("object", "datatype")
    }
    assert statements == {("Ontology", ""), ("other", ""), ("o", "langString")}
    assert ontology.table("described")["entity"] == [A + "o"]


def test_a_virtual_document_has_the_papers_weights():
    ontology = ontology_of(':Cat rdfs:subClassOf :Pet ; rdfs:label "cat" ; rdfs:comment "It purrs." .')
    bags = virtual_documents(ontology, DocumentWeights())
    assert dict(zip(bags.tokens, bags.matrix.toarray()[0], strict=True)) == {
        "cat": 1.5,
        "it": 0.25,
        "purrs": 0.25,
        "pet": 0.1,
    }


def test_document_vectors_give_cosines():
    first, second = document_vectors(
        ontology_of(":RedCar a owl:Class ."), ontology_of(":Car a owl:Class .", B), DocumentWeights()
    )
    car, red = np.log(2), np.log(3)
    assert (first @ second.T)[0, 0] == pytest.approx(car / np.hypot(car, red))


def test_object_and_data_properties_pair_only_where_many_namesakes_cross():
    def paired(names):
        task = task_of(
            *("".join(f":{n} a owl:{kind}Property ." for n in names) for kind in ("Object", "Datatype"))
        )
        return task.like_kinds(np.array([0]), np.array([0]))[0]

    assert not paired(["author"])
    assert paired(["author", "editor", "journal", "school", "series"])
