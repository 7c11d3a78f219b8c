import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

import storematch
from storematch import InputError, Workspace
from storematch.model import Candidate
from storematch.workflow.search.hierarchy import Hierarchy
from storematch.workflow.search.index import CERTAIN, TermIndex
from tests.reviewing import aligned, declared, pair
from tests.support import SHOP, A, B, ontology_of

LABELS = {
    "T1": "kiln",
    "T2": "kiln shelf",
    "T3": "potter's wheel",
    "T4": "colour chart",
    "T5": "type II glaze",
    "T6": "type III glaze",
    "T7": "slipware",
    "T8": "clay to water ratio",
    "T9": "water to clay ratio",
    "T10": "Co",
    "T11": "CO",
    "T12": "theca",
    "T13": "kiln door",
    "T14": "kiln brick",
    "T15": "kiln lid",
    "T16": "窯",
}
POTTERY = (
    " ".join(f':{name} a owl:Class ; rdfs:label "{label}" .' for name, label in LABELS.items())
    + """
:T1 skos:altLabel "furnace" ; rdfs:label "Brennofen"@de .
:T1 skos:notation "666.3" ; oio:hasDbXref "AAT:300022798" .
:T13 skos:altLabel "oven door" . :T14 skos:altLabel "oven brick" .
:Old a owl:Class ; rdfs:label "kiln" ; owl:deprecated true .
obo:POT_0000007 a owl:Class ; rdfs:label "saggar" ; oio:hasBroadSynonym "container" .
:hasGlazeColour a owl:ObjectProperty .
"""
)


@pytest.fixture(scope="module")
def index():
    return TermIndex(ontology_of(POTTERY), {"pot": A})


@pytest.mark.parametrize(
    ("text", "label"),
    [
        ("kiln", "kiln"),
        ("KILNS", "kiln"),
        ("kil", "kiln"),
        ("kiln sh", "kiln shelf"),
        ("pot wh", "potter's wheel"),
        ("klin", "kiln"),
        ("Saggerkapsel", "saggar"),
        ("poters weel", "potter's wheel"),
        ("shelf of the kiln", "kiln shelf"),
        ("the", "theca"),
        ("furnace", "kiln"),
        ("brennofen", "kiln"),
        ("container", "saggar"),
        ("oven lid", "kiln lid"),
        ("color chart", "colour chart"),
        ("type 3 glaze", "type III glaze"),
        ("slip ware", "slipware"),
        ("kilnshelf", "kiln shelf"),
        ("water to clay ratio", "water to clay ratio"),
        ("CO", "CO"),
        ("Co", "Co"),
        ("窯", "窯"),
        ("glaze colour", "hasGlazeColour"),
        (A + "T3", "potter's wheel"),
        ("pot:T3", "potter's wheel"),
        ("POT:0000007", "saggar"),
        ("pot_0000007", "saggar"),
        ("POT:0000", "saggar"),
        ("666.3", "kiln"),
        ("AAT:300022798", "kiln"),
    ],
)
def test_the_meant_term_comes_first_and_alone(index, text, label):
    first, *others = index.search(text, 5)
    assert (first.label, first.deprecated) == (label, False)
    assert all(hit.score < first.score for hit in others)


@pytest.mark.parametrize(
    "text", ["kil", "klin", "type 4 glaze", "ratio water clay", "container", "AAT:300022798", "x:T3"]
)
def test_only_a_terms_own_name_or_identifier_is_certain(index, text):
    assert 0 < index.search(text, 1)[0].score < CERTAIN


def test_nothing_is_found_for_what_is_like_no_name(index):
    assert index.search("xyzzy", 5) == index.search("?!", 5) == []


@given(st.text(max_size=12) | st.sampled_from(sorted(LABELS.values())), st.integers(1, 4))
def test_hits_are_distinct_ranked_and_the_start_of_a_longer_list(index, text, top):
    hits, more = index.search(text, top), index.search(text, 20)
    assert hits == more[:top]
    assert len({hit.iri for hit in more}) == len(more)
    assert [hit.score for hit in more] == sorted(
        (hit.score for hit in more if 0 <= hit.score <= 1), reverse=True
    )


def test_an_ontology_with_no_names_is_searched_by_identifier():
    index = TermIndex(ontology_of("obo:POT_0000007 a owl:Class ."), {})
    assert ([hit.score for hit in index.search("POT:0000007", 5)], index.search("kiln", 5)) == ([1], [])


def test_the_command_and_the_function_search_a_file_or_the_store(cli, kb):
    hits = json.loads(cli("search", "wrenc", "--in", SHOP, "--top", "1", "--json").out)
    assert (
        [hit["label"] for hit in hits]
        == ["wrench"]
        == [hit.label for hit in storematch.search("wrenc", SHOP, top=1)]
    )
    for _ in ("computed", "cached"):
        assert (
            json.loads(cli("search", "wrenc", "--in", "shop", "--store", kb, "--top", "1", "--json").out)
            == hits
        )
    assert "No name or identifier" in cli("search", "wrench", "--in", SHOP, "--kinds", "individual").err
    assert cli("search", " ", "--in", SHOP).status == cli("search", "a" * 1001, "--in", SHOP).status == 2


def test_a_hierarchy_has_parts_and_cycles_under_its_roots():
    part = "[ a owl:Restriction ; owl:onProperty :partOf ; owl:someValuesFrom :A ]"
    body = f""":partOf a owl:ObjectProperty . :B rdfs:subClassOf {part} . :C rdfs:subClassOf :D, {part} .
        :D rdfs:subClassOf :E . :E rdfs:subClassOf :D ."""
    tree = Hierarchy(ontology_of(declared("Class", "A B C D E") + body))
    assert (tree.roots.tolist(), tree.children(0).tolist(), tree.path(2)) == ([0, 3, 5], [1], [3, 2])
    assert tree.counts(tree.branch(3)).tolist() == [0, 0, 1, 3, 3, 0]


@pytest.fixture
def pots():
    source = (
        declared("Class", "Vessel Cup Bowl Jug Lid Spoon")
        + """
        :Cup rdfs:subClassOf :Vessel . :fires a owl:ObjectProperty .
        :Urn a owl:Class ; owl:deprecated true ."""
    )
    target = (
        declared("Class", "Container CupA CupB BowlA BowlB Pitcher Cover")
        + """
        :CupA rdfs:label "cup" . :CupB rdfs:label "cup" ; rdfs:subClassOf :Container .
        :cupOf a owl:DatatypeProperty .
        :BowlA rdfs:label "bowl" . :BowlB rdfs:label "deep bowl" ."""
    )
    lost = (Candidate(A + "Jug", B + "Container", 0.4),)
    pairs = [pair("Vessel", "Container", runners_up=lost), pair("Lid", "Cover", removed="It clashes.")]
    return Workspace(aligned(source, target, pairs))


def test_candidates_are_of_the_terms_kind_and_near_its_parents_partner(pots):
    assert [hit.iri for hit in pots.candidates("ab", A + "Cup")] == [B + "CupB", B + "CupA"]
    assert [hit.iri for hit in pots.candidates("ab", B + "BowlB", top=1)] == [A + "Bowl"]
    assert [(hit.label, hit.status) for hit in pots.candidates("ab", "Vessel")] == [("Container", "proposed")]


def test_candidates_follow_the_verdicts(pots):
    pots.accept("ab", "Spoon", B + "CupB")
    pots.reject("ab", A + "Bowl", B + "BowlA")
    assert [(hit.iri, hit.taken_by) for hit in pots.candidates("ab", A + "Cup")] == [
        (B + "CupA", ()),
        (B + "CupB", ("Spoon",)),
    ]
    assert [hit.label for hit in pots.candidates("ab", A + "Bowl")] == ["deep bowl"]


@pytest.mark.parametrize(
    ("term", "cause"),
    [
        ("Lid", "its pair with 'Cover' was removed (It clashes)"),
        ("Jug", "it scored 0.40 with 'Container', which went to 'Vessel' (0.90)"),
        ("Urn", "terms that are deprecated"),
        ("Spoon", "kim found that no match exists (Not sold)"),
        ("fires", "object-property, which the other ontology lacks"),
        (A + "Cup", "the imported alignment has no pair with it"),
        (A + "Bowl", "A candidate is 'bowl'"),
    ],
)
def test_explain_says_why_a_term_has_no_partner(pots, term, cause):
    pots.no_match("ab", "Spoon", who="kim", comment="Not sold.")
    explanation = pots.explain("ab", term, fast=True)
    assert "has no partner" in explanation.summary
    assert cause in " ".join((explanation.summary, *explanation.notes))


@pytest.mark.parametrize("terms", [("Vesel", "Pitcher"), ("Pitcher", "Vesel"), ("Vesel",)])
def test_a_mistyped_term_gets_a_suggestion(pots, terms):
    with pytest.raises(InputError, match=r"'Vesel'\. Did you mean 'Vessel'\?"):
        (pots.accept if terms[1:] else pots.explain)("ab", *terms)


def test_records_with_no_names_are_found_by_their_values():
    source = ':r10001 a :Item ; :code "KX-200" . :r10002 a :Item ; :code "Z9" .'
    target = ':p20001 a :Item ; :model "KX 200" . :p20002 a :Item ; :model "KX 300" .'
    kb = Workspace(aligned(source, target, []))
    assert [(hit.iri, hit.matched) for hit in kb.search("kx200", "a")] == [(A + "r10001", "KX-200")]
    assert [hit.label for hit in kb.candidates("ab", "r10001")] == ["p20001", "p20002"]
