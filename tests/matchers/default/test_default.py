import random
from dataclasses import replace
from unittest.mock import patch

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import storematch
from storematch.features.ontology import Ontology
from storematch.features.task import Task
from storematch.matchers.default.matcher import Default
from storematch.model import Relation, Scope
from storematch.model.similarity import Similarity
from tests.matchers.default.helpers import aligned, classes, pairs, people, random_schema
from tests.support import REFERENCE, SHOP, WORKSHOP, A, B, ontology_of, scores_by_name, task_of


def test_the_quality_floor_on_the_fixtures():
    scores = storematch.evaluate(storematch.match(WORKSHOP, SHOP), REFERENCE)
    assert scores.precision >= 0.95
    assert scores.recall >= 0.9


@pytest.mark.parametrize(
    ("first", "second"),
    [
        ("Gear_Box", "gearbox"),
        ("hub of the wheel", "wheel hubs"),
        ("colour centre", "color center"),
        ("second gear", "gear II"),
        ("HR manager", "human resources manager"),
        ("Steinkreise", "Steinkreis"),
        ("Café", "cafe\u0301"),
        ("ＡＢＣ会議", "abc会議"),
        ("पुस्तकालय", "पुस्तकालय"),
        ("maintenance schedule", "maintenence schedule"),
        ("oesophagus", "esophagus"),
        ("valves, rotary", "rotary valve"),
        ("γ' phase", "gamma′ phase"),
        ("Mark X locomotive", "Mark 10 locomotive"),
        ("Retail trade (44-45)", "retail trade"),
        ("theft (§§ 242–248)", "theft"),
    ],
)
def test_one_name_in_two_spellings(first, second):
    assert pairs(classes(first, "anvil"), classes("zither", second)) == {(first, second)}


@pytest.mark.parametrize(
    ("first", "second"),
    [
        ("upper front engine mounting bracket", "lower front engine mounting bracket"),
        ("engine mounting bracket type 1", "engine mounting bracket type 2"),
        ("non ferrous engine mounting bracket", "ferrous engine mounting bracket"),
        ("painted engine mounting bracket", "unpainted engine mounting bracket"),
        ("vitamin A", "vitamin"),
        ("hepatitis B virus vaccine", "hepatitis C virus vaccine"),
        ("C++", "C"),
        ("route 3 to 4", "route 4 to 3"),
        ("θ precipitate", "θ′ precipitate"),
        ("α′ titanium martensite", "α″ titanium martensite"),
        ("(+)-menthol", "menthol"),
        ("template strand (–)", "template strand"),
        ("plastics (other)", "plastics"),
        ("effect of wind on waves", "effect of waves on wind"),
        ("claim against insurer by owner", "claim against owner by insurer"),
        ("forearm", "forest"),
        ("pendant", "pendulum"),
        ("kilobit per second", "kilobyte per second"),
    ],
)
def test_near_names_of_different_things_under_one_parent(first, second):
    found = pairs(classes("stock", f"{first} < stock"), classes("stock", f"{second} < stock"))
    assert found == {("stock", "stock")}


def test_equal_opaque_local_names_are_no_evidence():
    assert pairs(classes("anvil", "bellows"), classes("zither", "lute")) == set()


def test_a_short_code_in_an_iri_is_no_name_beside_a_label():
    assert pairs(':lid a owl:Class ; rdfs:label "linear drive" .', classes("lid")) == set()
    assert pairs(':lid a owl:Class ; rdfs:label "lid of a jar" .', classes("lid")) == {
        ("lid of a jar", "lid")
    }


def test_a_synonym_of_one_entity_serves_others():
    source, target = classes("lorry|truck", "lorry driver"), classes("truck", "truck driver", "bus driver")
    assert ("lorry driver", "truck driver") in pairs(source, target)
    assert ("lorry driver", "truck driver") not in pairs(source, target, {"default.synonyms": False})


def test_a_swap_that_recurs_is_learned():
    parts = ("lid", "handle", "spout", "base", "lining", "label")
    found = pairs(classes(*(f"jug {p}" for p in parts)), classes(*(f"pitcher {p}" for p in parts)))
    assert found == {(f"jug {p}", f"pitcher {p}") for p in parts}


def test_neighbours_choose_among_namesakes():
    source = classes("bird", "machine") + ':x rdfs:label "crane" ; rdfs:subClassOf :C00001 .'
    target = classes("bird", "machine") + "".join(
        f':y{n} rdfs:label "crane" ; rdfs:subClassOf :C0000{n} .' for n in (0, 1)
    )
    assert (A + "x", B + "y1") in aligned(source, target).pairs()


def test_a_property_needs_its_domain_and_range():
    declared = ":Ship a owl:Class . :Port a owl:Class . :Poem a owl:Class . :Word a owl:Class ."
    one = declared + ":contains a owl:ObjectProperty ; rdfs:domain :Port ; rdfs:range :Ship ."
    other = declared + ":contains a owl:ObjectProperty ; rdfs:domain :Poem ; rdfs:range :Word ."
    assert ("contains", "contains") in pairs(one, one)
    assert ("contains", "contains") not in pairs(one, other)


@pytest.mark.parametrize(
    ("source", "target"),
    [
        (f":C00000 skos:exactMatch <{B}C00000> .", ""),
        (':C00000 oio:hasDbXref "XY:1" .', ":C00000 skos:exactMatch obo:XY_1 ."),
        (':C00000 rdfs:comment "A block that metal is hammered on." .',) * 2,
    ],
)
def test_what_the_inputs_say_themselves(source, target):
    assert pairs(classes("anvil") + source, classes("stithy") + target) == {("anvil", "stithy")}


def test_a_cross_reference_that_many_share_is_no_evidence():
    cited = "".join(f':C0000{n} oio:hasDbXref "BOOK:1" .' for n in range(3))
    assert pairs(classes("a", "b", "c") + cited, classes("x", "y", "z") + cited) == set()


def test_individuals_by_their_values_and_then_their_classes_and_properties():
    source, target = (
        people(range(30), "surname", "phone", "Client"),
        people(range(39, 9, -1), "called", "tel", "Buyer"),
    )
    expected = {(f"I{k:05}", f"I{39 - k:05}") for k in range(10, 30)}
    assert pairs(source, target) == expected | {("Client", "Buyer"), ("surname", "called"), ("phone", "tel")}


def test_a_key_that_differs_parts_two_individuals():
    shared = ":code a owl:DatatypeProperty , owl:InverseFunctionalProperty ." + "".join(
        f':K{n:05} :code "k{n}{n}{n}" .' for n in range(9)
    )
    ann = ':I00001 rdfs:label "Ann Lee" ; :town "Leeds" ; :code "{}" .'
    assert ("Ann Lee", "Ann Lee") in pairs(shared + ann.format("111"), shared + ann.format("111"))
    assert ("Ann Lee", "Ann Lee") not in pairs(shared + ann.format("111"), shared + ann.format("987"))


def test_concepts_meet_in_any_language_that_they_share():
    source = ':c1 a skos:Concept ; skos:prefLabel "Mühlen"@de , "mills"@en .'
    [found] = aligned(source, ':c2 a skos:Concept ; skos:prefLabel "Mühle"@de , "moulin"@fr .')
    assert (found.evidence[0].source_name, found.evidence[0].target_name) == ("Mühlen", "Mühle")


def test_shape_matches_a_renamed_copy_but_not_a_stranger():
    source, renamed = random_schema(1, "X{:05}".format), lambda n: f"Y{n * 37 % 61:05}"
    found = pairs(source, random_schema(1, renamed))
    assert len(found) >= 50
    assert found <= {(f"X{n:05}", renamed(n)) for n in range(60)}
    assert pairs(source, random_schema(2, renamed)) == set()


@pytest.mark.parametrize("seed", range(4))
def test_two_unrelated_trees_give_no_pairs(seed):
    def tree(seed, letter):
        draw = random.Random(seed)
        return "".join(
            f":{letter}{n:05} rdfs:subClassOf :{letter}{draw.randrange(n):05} ." for n in range(1, 40)
        )

    assert pairs(tree(seed, "X"), tree(seed + 10, "Y")) == set()


def test_a_prefix_whose_identifiers_lead_elsewhere_than_equal_names_is_no_evidence():
    def side(last, order):
        return classes(*["anvil", "bellows", "chisel", "drill", "easel"], last) + "".join(
            f':C0000{n} oio:hasDbXref "SHELF:{shelf}" .' for n, shelf in enumerate(order)
        )

    assert ("file", "rasp") in pairs(side("file", "012345"), side("rasp", "012345"))
    assert ("file", "rasp") not in pairs(side("file", "012345"), side("rasp", "123405"))


def test_a_name_of_several_words_meets_its_equal_in_any_language():
    source = ':c1 a skos:Concept ; skos:prefLabel "oak"@en ; skos:altLabel "Quercus robur"@de .'
    assert len(aligned(source, ':c2 a skos:Concept ; skos:prefLabel "Quercus robur"@en .')) == 1


def test_cardinality_lets_a_second_partner_through():
    source, target = classes("tower crane"), classes("tower crane", "tower cranes")
    assert (
        pairs(source, target)
        == pairs(source, target, {"selection.cardinality": "n:1"})
        == {("tower crane", "tower crane")}
    )
    assert pairs(source, target, {"selection.cardinality": "1:n"}) == {
        ("tower crane", "tower crane"),
        ("tower crane", "tower cranes"),
    }


def test_an_entity_that_both_sides_have_is_left_out():
    common = "<http://example.org/upper#Agent> a owl:Class ."
    assert pairs(common + classes("anvil"), common + classes("anvil")) == {("anvil", "anvil")}


def test_two_ontologies_in_one_graph():
    both = ontology_of(f":Anvil a owl:Class . <{B}Anvil> a owl:Class .")
    sides = (Ontology(both.store, Scope((A,), prefix=prefix)) for prefix in (A, B))
    assert aligned(*sides).pairs() == {(A + "Anvil", B + "Anvil")}


def test_subsumptions_on_request():
    source = classes("tool", "saw < tool", "coping saw < tool", "mallet < tool")
    target = classes("tool", "saw < tool", "hacksaw < saw")
    found = aligned(source, target, subsumptions=True)
    assert {
        (c.source.name, c.relation.symbol, c.target.name)
        for c in found
        if c.relation is not Relation.EQUIVALENT
    } == {
        ("coping saw", "<", "saw"),
        ("mallet", "<", "tool"),
        ("saw", ">", "hacksaw"),
    }


names = st.lists(
    st.sampled_from(["left", "of", "saw", "saws", "II", "2", "HR", "é", "会", "-", "+", "handle"]), max_size=3
).map(" ".join)
ontologies = st.lists(names, min_size=1, max_size=5, unique=True)


@settings(max_examples=40)
@given(ontologies, ontologies)
def test_any_names_give_probabilities_whatever_the_threads(first, second):
    task = task_of(classes(*first), classes(*second))
    found = scores_by_name(task, Default().match(task))
    assert all(0 < score <= 1 for score in found.values())
    again = replace(Task.of(ontology_of(classes(*first)), ontology_of(classes(*second), B)), jobs=3)
    with patch("storematch.measures.threads.PAIRS_AT_ONCE", 4):
        assert scores_by_name(again, Default().match(again)) == found


@pytest.mark.parametrize("language", ["@en", "@de"])
def test_a_hint_loses_nothing_for_documents_that_share_no_word(language):
    def confidence(documents):
        task = task_of(classes("Hund", "radio", language="@de"), classes("dog", "radio", language=language))
        hinted = replace(task, found=Similarity.of(task.shape, [0], [0], 0.9))
        return Default(documents=documents).match(hinted).at([0], [0])[0]

    assert confidence(True) == confidence(False) > 0.5
