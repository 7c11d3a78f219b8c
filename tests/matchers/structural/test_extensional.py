from dataclasses import replace

import pytest

from storematch.matchers.structural.extensional import Extensional
from storematch.measures.linkage import Linkage
from storematch.model import StorematchWarning
from tests.support import B, task_of
from tests.toolbox import after, classes, relations_by_name, scores_of, similarity_of


def members(**extensions):
    """Individuals that both sides know by one IRI."""
    return " ".join(f"<urn:x#{i}> a :{name} ." for name, found in extensions.items() for i in found)


def between_classes(matcher, task):
    found = matcher.match(task)
    scores = scores_of(matcher, task)
    return {
        p: (r, pytest.approx(scores[p]))
        for p, r in relations_by_name(task, found).items()
        if p[0][0].isupper()
    }


def test_all_five_relations():
    target = members(
        Same="abcd", Nearly="abcde", More="abcdefgh", Fewer="ab", Some="cdef", Other="yz", Unknown="q"
    )
    found = between_classes(
        Extensional("shared"), task_of(members(X="abcd") + "<urn:x#z> a owl:Thing .", target)
    )
    assert found == {
        ("X", "Same"): ("equivalent", 1),
        ("X", "Nearly"): ("equivalent", 4 / 5),
        ("X", "More"): ("narrower", 1),
        ("X", "Fewer"): ("broader", 1),
        ("X", "Some"): ("overlapping", 1),
    }
    found = between_classes(
        Extensional("shared"), task_of(members(X="ab", Z="z"), members(Y="ab", Other="yz"))
    )
    assert found["X", "Other"] == found["Z", "Y"] == ("disjoint", 1)


def test_settings():
    task = task_of(members(X="abc"), members(Y="cde"))
    assert between_classes(Extensional(disjoint_from=0.8), task) == {("X", "Y"): ("disjoint", 0.8)}
    assert between_classes(Extensional(cutoff=0.2), task) == {("X", "Y"): ("equivalent", 0.2)}
    assert between_classes(Extensional(relations=("equivalent",)), task) == {}
    assert between_classes(Extensional(fewest_instances=4), task) == {}


def test_instances_of_subclasses_count_and_two_names_of_one_individual_count_once():
    source = members(Sub="ab", X="cd") + ":Sub rdfs:subClassOf :X . <urn:x#d> owl:sameAs <urn:x#c> ."
    assert between_classes(Extensional(), task_of(source, members(Y="abc")))["X", "Y"] == ("equivalent", 1)


def test_individuals_are_identified_by_the_input_by_same_as_and_by_the_step_before():
    task = task_of(f":a a :X . :b a :X ; owl:sameAs <{B}q> . :c a :X .", ":p a :Y . :q a :Y . :r a :Y .")
    task = after(replace(task, given=similarity_of(task, {("a", "p"): 1})), {("c", "r"): 0.9, ("c", "q"): 1})
    assert scores_of(Extensional(), task) == {("X", "Y"): 1, ("a", "p"): 1, ("b", "q"): 1, ("c", "r"): 0.9}
    assert scores_of(Extensional("shared", cutoff=0.5), task)["X", "Y"] == 2 / 4
    assert scores_of(Extensional(same_from=0.95, cutoff=0.5), task)["X", "Y"] == 2 / 4


def test_a_similarity_of_individuals_is_extended_to_their_classes():
    task = after(task_of(":a a :X . :b a :X .", ":p a :Y . :q a :Y ."), {("a", "p"): 0.8, ("b", "q"): 0.4})
    assert scores_of(Extensional("similarity", linkage=Linkage.HAUSDORFF), task)["X", "Y"] == 0.4
    assert scores_of(Extensional("similarity", linkage=Linkage.AVERAGE), task)["X", "Y"] == pytest.approx(0.3)


def test_it_says_so_when_there_is_nothing_to_go_by():
    with pytest.warns(StorematchWarning, match="no individual that both"):
        assert scores_of(Extensional(), task_of(classes("X"), classes("X"))) == {}


def test_too_many_pairs_for_disjointness(monkeypatch):
    monkeypatch.setattr("storematch.matchers.structural.extensional.MOST_DISJOINT_PAIRS", 3)
    both = members(X="a", Y="b")
    with pytest.warns(StorematchWarning, match="left out disjointness"):
        assert set(between_classes(Extensional(), task_of(both, both))) == {("X", "X"), ("Y", "Y")}
