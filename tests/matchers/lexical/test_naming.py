"""The matchers of names: strings and words."""

from typing import get_args, get_type_hints

import pytest

from storematch.matchers.lexical.strings import Strings
from storematch.matchers.lexical.words import Words
from storematch.measures.phrases import WordForm
from storematch.measures.strings import MEASURES
from tests.support import task_of
from tests.toolbox import classes, scores_of


def test_every_string_measure_is_a_setting():
    assert set(get_args(get_type_hints(Strings)["measure"])) == set(MEASURES)


@pytest.mark.parametrize("measure", MEASURES)
def test_names_are_normalised_and_then_measured(measure):
    found = scores_of(Strings(measure=measure), task_of(classes("Colour_Wheel"), classes("colorWheel")))
    assert found == {
        ("Colour_Wheel", "colorWheel"): pytest.approx(MEASURES[measure]("colourwheel", "colorwheel"))
    }


def test_settings_of_strings():
    task = task_of(classes("Night"), classes("nacht"))
    assert scores_of(Strings(measure="ngram", n=2), task) == {("Night", "nacht"): 0.25}
    assert scores_of(Strings(measure="hamming", normalise=False), task) == {("Night", "nacht"): 0.4}


def test_term_extraction_puts_words_in_one_order():
    task = task_of(classes("AnimalWithWarmBlood"), classes("Warm-BloodedAnimal"))
    assert list(scores_of(Strings(WordForm.LEMMA, extract_terms=True, measure="hamming"), task).values()) == [
        1
    ]


def test_the_best_pair_of_names_counts_and_is_the_evidence():
    task = task_of(
        ':C1 a owl:Class ; rdfs:label "bike" ; skos:altLabel "push bicycles" .', classes("PushBicycle")
    )
    found = Words().match(task)
    assert found.scores.tolist() == pytest.approx([0.95])
    assert found.names_met(0, 0) == ("push bicycles", "PushBicycle")


def test_comments_join_the_bag():
    task = task_of(':Ox a owl:Class ; rdfs:comment "A draught animal." .', classes("DraughtAnimal"))
    assert scores_of(Words(measure="jaccard"), task) == {}
    assert scores_of(Words(measure="jaccard", comments=True), task) == {("Ox", "DraughtAnimal"): 2 / 3}


@pytest.mark.parametrize("matcher", [Strings(candidates=1), Words(candidates=1)])
@pytest.mark.parametrize("budget", [0, 100])
def test_the_index_finds_the_partner_of_the_same_kind(matcher, budget, monkeypatch):
    monkeypatch.setattr("storematch.matchers.lexical.naming.ALL_NAMES_UP_TO", budget)
    monkeypatch.setattr("storematch.matchers.lexical.naming.ALL_PAIRS_UP_TO", 0)
    task = task_of(
        classes("FrontWheel Saddle") + ":frontWheels a owl:ObjectProperty .",
        classes("FrontWheels Saddle") + ":frontWheel a owl:ObjectProperty .",
    )
    expected = {("FrontWheel", "FrontWheels"), ("Saddle", "Saddle"), ("frontWheels", "frontWheel")}
    assert set(scores_of(matcher, task)) == expected
