import pytest

from storematch.model import Alignment, InputError
from storematch.workflow.alignments.exchange import import_alignment
from storematch.workflow.query.querying import run_query
from storematch.workflow.query.saved_queries import bind_saved, saved_queries
from storematch.workflow.review.deciding import accept, reject
from tests.reviewing import aligned, pair, short
from tests.support import ROOT

SOURCE = """
:Animal a owl:Class ; rdfs:subClassOf owl:Thing . :Bird a owl:Class ; rdfs:subClassOf :Animal .
:Owl a owl:Class ; rdfs:subClassOf :Bird ; rdfs:label "owl" . :Fish a owl:Class ; rdfs:subClassOf :Animal .
:Dodo a owl:Class ; owl:deprecated true . :eats a owl:ObjectProperty .
"""
TARGET = """
:Beast a owl:Class . :Fowl a owl:Class . :Strix a owl:Class . :Whale a owl:Class .
:Top a skos:Concept . :Low a skos:Concept ; skos:broader :Top .
"""
PAIRS = [
    pair("Animal", "Beast", confidence=0.5),
    pair("Bird", "Fowl", confidence=0.95),
    pair("Owl", "Strix", confidence=0.6),
    pair("Owl", "Fowl", confidence=0.7),
    pair("Fish", "Whale", confidence=0.3, removed="Whales are no fish."),
    pair("Fish", "Fowl", confidence=0.2),
]
# For each saved query: its parameters, some of its columns, and all its rows.
EXPECTED = {
    "partners": ({"term": "owl"}, "target status", ["b:Fowl proposed", "b:Strix accepted"]),
    "unmatched": (
        {},
        "side term",
        ["source a:Fish", "source a:eats", "target b:Low", "target b:Top", "target b:Whale"],
    ),
    "low-confidence": ({"below": "0.9"}, "source target", ["a:Animal b:Beast", "a:Owl b:Fowl"]),
    "one-to-many": ({}, "term partner", ["a:Owl b:Fowl", "a:Owl b:Strix", "b:Fowl a:Bird", "b:Fowl a:Owl"]),
    "coverage": (
        {},
        "branch terms matched percent",
        [
            *("a:Animal 4 3 75", "a:Bird 2 2 100", "a:Dodo 1 0 0", "a:Fish 1 0 0", "b:Top 2 0 0"),
            *("b:Beast 1 1 100", "b:Fowl 1 1 100", "b:Low 1 0 0", "b:Strix 1 1 100", "b:Whale 1 0 0"),
        ],
    ),
    "removed": ({}, "source why", ["a:Fish Whales are no fish."]),
    "verdicts": ({}, "source verdict who", ["a:Fish rejected Ann", "a:Owl accepted Ann"]),
    "disagreements": (
        {"other": "second"},
        "source relation target onlyIn",
        [
            *("a:Animal equivalent b:Beast alignment", "a:Animal narrower b:Beast other"),
            *("a:Fish equivalent b:Fowl other", "a:Owl equivalent b:Fowl alignment"),
        ],
    ),
}


def reviewed(store=None):
    store = aligned(SOURCE, TARGET, PAIRS, store)
    accept(store, "ab", "Owl", "Strix", who="Ann")
    reject(store, "ab", "Fish", "Fowl", who="Ann")
    second = [pair("Animal", "Beast", "narrower"), *PAIRS[1:3], PAIRS[5]]
    import_alignment(store, Alignment(tuple(second)), "second", "a", "b")
    return store


@pytest.fixture(scope="module")
def store():
    return reviewed()


def answer(store, name, parameters, columns):
    header, rows = run_query(store, bind_saved(store, name, {"alignment": "ab", **parameters})).table()
    return [" ".join(row[header.index(column)] for column in columns.split()) for row in short(rows)]


@pytest.mark.parametrize("name", EXPECTED)
def test_answers(store, name):
    parameters, columns, expected = EXPECTED[name]
    found = answer(store, name, parameters, columns)
    assert sorted(found) == sorted(expected) if name == "verdicts" else found == expected


def test_provenance_has_one_pair_and_the_run(store):
    found = answer(store, "provenance", {"source": "owl", "target": "Strix"}, "about value")
    assert {"pair accepted", "pair Ann", "pair 0.6", "run import"} <= set(found)
    assert "pair 0.7" not in found
    assert answer(store, "provenance", {"source": "owl", "target": "Beast"}, "about") == []


def test_every_saved_query_is_tested_and_in_the_manual():
    assert set(saved_queries()) == {*EXPECTED, "provenance", "clusters", "gaps", "path"}  # see ../network
    manual = (ROOT / "docs" / "querying.md").read_text()
    assert [name for name in saved_queries() if f"saved/{name}.rq" not in manual] == []


@pytest.mark.parametrize("below", ["high", "80", "0,8", "1 } DROP ALL"])
def test_a_confidence_is_a_number(store, below):
    with pytest.raises(InputError, match="from 0 to 1"):
        bind_saved(store, "low-confidence", {"alignment": "ab", "below": below})
