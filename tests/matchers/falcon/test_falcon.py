import pytest

from storematch.matchers.falcon.lmo import Lmo
from storematch.matchers.falcon.matcher import Falcon
from storematch.model import StorematchWarning
from tests.support import scores_by_name, task_of

THRESHOLD = 0.6


def passing(matcher, task):
    return {pair for pair, score in scores_by_name(task, matcher.match(task)).items() if score >= THRESHOLD}


def test_lmo_weighs_edit_distance_and_documents():
    task = task_of(":Colour a owl:Class .", ":Color a owl:Class .")
    assert scores_by_name(task, Lmo(optimism=0).match(task)) == {
        ("Colour", "Color"): pytest.approx(0.4 * (5 / 6) ** 2)
    }


def test_lmo_pairs_unlike_names_by_their_comments():
    body = ':{} a owl:Class ; rdfs:comment "cuts wood with teeth" . :{} a owl:Class ; rdfs:comment "bores" .'
    task = task_of(body.format("C10001", "C10002"), body.format("K70002", "K70001"))
    assert passing(Lmo(), task) == {("C10001", "K70002"), ("C10002", "K70001")}


def test_lmo_keeps_the_names_that_met():
    task = task_of(':Auto a owl:Class ; skos:altLabel "Motor car" .', ":MotorCars a owl:Class .")
    assert Lmo().match(task).evidence["edit-distance"].names_met(0, 0) == ("Motor car", "MotorCars")


def test_individuals_do_not_crowd_out_a_class():
    crowd = " ".join(f':s{letter} a :Item ; rdfs:label "saws" .' for letter in "abcdef")
    task = task_of(f":Saws a owl:Class . {crowd}", f":Saw a owl:Class . {crowd}")
    assert ("Saws", "Saw") in scores_by_name(task, Lmo(candidates=1).match(task))


def test_falcon_needs_both_words_and_structure():
    body = """:Saw rdfs:subClassOf :Tool . :Drill rdfs:subClassOf :Tool .
        :{} rdfs:subClassOf :Saw . :{} rdfs:subClassOf :Drill ."""
    task = task_of(body.format("Fret", "Auger"), body.format("Zyx", "Qwv"))
    by_words = {(name, name) for name in ("Saw", "Drill", "Tool")}
    assert passing(Lmo(), task) == by_words
    assert passing(Falcon(), task) == by_words | {("Fret", "Zyx"), ("Auger", "Qwv")}
    assert set(Falcon().match(task).evidence) == {"edit-distance", "documents", "gmo"}


def test_structure_has_little_say_where_the_graphs_differ():
    common = ":Saw rdfs:subClassOf :Tool . :{} rdfs:subClassOf :Saw . "
    first = common.format("Fret") + " ".join(f":{name} a owl:Class ." for name in ("Oak", "Elm", "Ash"))
    second = common.format("Zyx") + " ".join(f":{name} a owl:Class ." for name in ("Tin", "Iron", "Gold"))
    task = task_of(first, second)
    assert ("Fret", "Zyx") in passing(Falcon(comparable=0), task) - passing(Falcon(), task)


def test_falcon_falls_back_on_words_where_gmo_has_no_room():
    first, second = (
        " ".join(f":{letter}{10000 + n} rdfs:subClassOf :{letter}{10000 + n // 2} ." for n in range(1, 400))
        for letter in "CK"
    )
    task = task_of(first + " :Colour a owl:Class .", second + " :Color a owl:Class .")
    with pytest.warns(StorematchWarning, match="only LMO"):
        assert set(scores_by_name(task, Falcon(megabytes=1).match(task))) == {("Colour", "Color")}
