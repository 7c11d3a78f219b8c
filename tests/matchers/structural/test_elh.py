from random import Random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from storematch.features.elh_axioms import DEEPEST
from storematch.features.entities import entities
from storematch.features.terminology import terminology
from storematch.matchers.structural.elh import Elh
from storematch.measures.elh import Some
from storematch.model import StorematchWarning
from tests.elh_concepts import NAMES, ROLES, declarations, expression, padded, random_concept, random_rbox
from tests.support import ontology_of, task_of
from tests.toolbox import after, classes, relations_by_name, scores_of, some

ROLE = ":r a owl:ObjectProperty . :s a owl:ObjectProperty ."


def expansions(axioms):
    ontology = ontology_of(ROLE + classes("A B C D") + axioms)
    names = [iri.partition("#")[2] for iri in entities(ontology).iris]

    def spelled(concept):
        atoms = (
            f"{names[a.role]}({spelled(a.filler)})" if isinstance(a, Some) else names[a] for a in concept
        )
        return " ".join(sorted(atoms))

    read = terminology(ontology)
    return {names[name]: spelled(concept) for name, concept in read.concepts.items()}, read


@pytest.mark.parametrize(
    ("axioms", "expanded", "cyclic", "outside"),
    [
        (
            f":A owl:equivalentClass {some('r', 'B')} . :B owl:intersectionOf (:C :D owl:Thing) .",
            "r(C D)",
            0,
            0,
        ),
        (f":A rdfs:subClassOf :B, owl:Thing . :B rdfs:subClassOf {some('r', 'C')} .", "A B r(C)", 0, 0),
        (
            f":A rdfs:subClassOf {some('r', 'B')}, {some('s', 'B')} . :r rdfs:subPropertyOf :s .",
            "A r(B)",
            0,
            0,
        ),
        (f":A rdfs:subClassOf {some('s', 'B')} . :s owl:equivalentProperty :r .", "A r(B)", 0, 0),
        (":A owl:equivalentClass :B . :B owl:equivalentClass :A ; rdfs:subClassOf :C .", "A C", 0, 0),
        (f"{some('r', 'B')} owl:equivalentClass :A .", "r(B)", 0, 0),
        (f":A owl:equivalentClass {some('r', 'A')} ; rdfs:subClassOf :B .", "A B", 1, 0),
        (f":A rdfs:subClassOf :B, :C . :B rdfs:subClassOf {some('r', 'A')} .", "A C", 2, 0),
        (
            ":A rdfs:subClassOf :B, [ owl:unionOf (:C :D) ], [ owl:onProperty :r ; owl:allValuesFrom :C ] .",
            "A B",
            0,
            2,
        ),
        (
            f":A owl:disjointWith :B . :r a owl:TransitiveProperty . {some('r', 'B')} rdfs:subClassOf :A .",
            "A",
            0,
            3,
        ),
        (f":A owl:equivalentClass {some('s', 'B')}, {some('r', 'B')} ; rdfs:subClassOf :C .", "r(B)", 0, 2),
        (":A rdfs:subClassOf _:x . _:x owl:onProperty :r ; owl:someValuesFrom _:x .", "A", 0, 1),
        (":A owl:intersectionOf _:list . _:list rdf:first :B ; rdf:rest _:list .", "A", 0, 1),
    ],
)
def test_expansion_and_what_it_skips(axioms, expanded, cyclic, outside):
    concepts, read = expansions(axioms)
    assert (concepts["A"], read.cyclic, read.outside_elh) == (expanded, cyclic, outside)


def test_skipped_axioms_are_reported():
    task = task_of(ROLE + f":A rdfs:subClassOf {some('r', 'A')} ; owl:disjointWith :B, :C .", classes("A"))
    with pytest.warns(StorematchWarning, match="skipped 1 cyclic and 2 non-ELH axioms"):
        Elh().match(task)


def test_a_terminology_whose_expansion_doubles_at_each_of_many_levels():
    levels = range(2 * DEEPEST + 10)
    both = ROLE + "".join(
        f":L{n + 1} rdfs:subClassOf {some('r', f'L{n}')}, {some('s', f'L{n}')} ." for n in levels
    )
    both += classes("L0")
    same = {(name, name): 1 for name in ("r", "s", "L0", *(f"L{n + 1}" for n in levels))}
    with pytest.warns(StorematchWarning, match="4 non-ELH"):
        assert scores_of(Elh(), after(task_of(both, both), same))[f"L{DEEPEST}", f"L{DEEPEST}"] == 1


@pytest.mark.parametrize("all_pairs_up_to", [0, 100])
@pytest.mark.parametrize("weight", [1, 0.3])
def test_the_lectures_example(monkeypatch, all_pairs_up_to, weight):
    monkeypatch.setattr("storematch.matchers.structural.elh.ALL_PAIRS_UP_TO", all_pairs_up_to)
    source = ROLE + classes("A B") + f":A owl:equivalentClass {some('r', 'B')} ."
    target = ROLE + classes("C D") + f":C owl:equivalentClass {some('s', 'D')} ."
    task = after(task_of(source, target), {("B", "D"): 0.8, ("r", "s"): 0.9})
    expected = {("A", "C"): 0.9 * (0.5 + 0.5 * 0.8), ("B", "D"): 0.8, ("r", "s"): 0.9}
    assert scores_of(Elh(beta=0.5, weight=weight), task) == pytest.approx(expected)


def test_the_directed_similarity_gives_inclusions():
    task = after(task_of(":Tandem rdfs:subClassOf :Bike .", classes("Cycle")), {("Bike", "Cycle"): 0.9})
    assert relations_by_name(task, Elh(relation="narrower").match(task))["Tandem", "Cycle"] == "narrower"
    assert relations_by_name(task, Elh(relation="broader").match(task)) == {("Bike", "Cycle"): "broader"}
    assert scores_of(Elh(), task)["Tandem", "Cycle"] == 0.45
    assert ("Tandem", "Cycle") not in scores_of(Elh(aggregation="product"), task)


@settings(max_examples=25)
@given(st.integers(0, 10**6).map(Random), st.sampled_from([Elh(), Elh(atoms="mean", weight=0.3)]))
def test_the_measure_is_equivalence_invariant_and_symmetric(random, matcher):
    def terminology_with_twins():
        rbox, concept = random_rbox(random), random_concept(random)
        twins = {"X": concept, "Y": padded(random, concept, rbox)}
        definitions = (
            f":{name} a owl:Class ; owl:equivalentClass {expression(c)} ." for name, c in twins.items()
        )
        return declarations(rbox) + " ".join(definitions)

    source, target = terminology_with_twins(), terminology_with_twins()
    groups = ["X", "Y", *(f"N{name}" for name in NAMES)], [f"r{role}" for role in ROLES]
    before = {(ours, theirs): random.random() for group in groups for ours in group for theirs in group}
    found = scores_of(matcher, after(task_of(source, target), before))
    turned = scores_of(matcher, after(task_of(target, source), {pair[::-1]: s for pair, s in before.items()}))
    for other in groups[0]:
        assert found.get(("X", other)) == found.get(("Y", other))
        assert found.get((other, "X")) == found.get((other, "Y"))
    assert {pair[::-1]: score for pair, score in turned.items()} == pytest.approx(found)
    assert all(0 < score <= 1 for score in found.values())
