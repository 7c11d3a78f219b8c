from itertools import permutations
from random import Random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from storematch.measures.elh import TOP, DirectedSimilarity, Reducer, Some
from storematch.owl.terms import THING, Term, joined, term
from storematch.reasoning.hermit.process import classify
from tests.elh_concepts import NAMES, ROLES, concept, padded, random_concept, random_rbox, weakened

randoms = st.integers(0, 10**6).map(Random)
B, D, E, R, S = 0, 1, 2, 10, 11


def test_the_lectures_example():
    measure = DirectedSimilarity({D: {B: 0.8}, S: {R: 0.9}}, beta=0.4)
    found = measure(concept(Some(R, concept(B))), concept(Some(S, concept(D))))
    assert found == pytest.approx(0.9 * (0.4 + 0.6 * 0.8))


def test_the_cases_of_the_directed_similarity():
    partners = {D: {B: 0.8, E: 0.5}, E: {B: 0.2}}
    measure = DirectedSimilarity(partners, beta=0.4)
    assert measure(concept(B), TOP) == measure(TOP, TOP) == 1
    assert measure(TOP, concept(D)) == measure(concept(B), concept(Some(S, TOP))) == 0
    assert measure(concept(B, E), concept(D)) == 0.8
    assert measure(concept(B), concept(D, E)) == 0.2
    assert DirectedSimilarity(partners, beta=0.4, average=True)(concept(B), concept(D, E)) == 0.5


def test_reduction_drops_the_weaker_restriction():
    strong, weak = Some(R, concept(B, D)), Some(S, concept(B))
    assert Reducer({R: {S}}).reduced(concept(strong, weak)) == concept(strong)
    assert Reducer({}).reduced(concept(strong, weak)) == concept(strong, weak)


@given(randoms)
def test_concepts_are_equivalent_exactly_if_their_reduced_forms_are_equal(random):
    rbox, first = random_rbox(random), random_concept(random)
    reducer = Reducer(rbox)
    assert reducer.reduced(padded(random, first, rbox)) == reducer.reduced(first)
    for second in (weakened(random, first, rbox), random_concept(random), reducer.reduced(first)):
        equivalent = reducer.subsumed(first, second) and reducer.subsumed(second, first)
        assert equivalent == (reducer.reduced(first) == reducer.reduced(second))


@given(randoms)
def test_the_directed_similarity_is_one_exactly_for_a_subsumption(random):
    rbox, first = random_rbox(random), random_concept(random)
    partners = {name: {name: 1.0} for name in NAMES} | {
        s: {r: 1.0 for r in ROLES if s in rbox[r]} for s in ROLES
    }
    for second in (weakened(random, first, rbox), random_concept(random)):
        score = DirectedSimilarity(partners, beta=0.5)(first, second)
        assert 0 <= score <= 1
        assert (score == 1) == Reducer(rbox).subsumed(first, second)


def in_owl(written):
    atoms = [
        term("some", role(a.role), in_owl(a.filler))
        if isinstance(a, Some)
        else Term("class", (), f"urn:x:N{a}")
        for a in written
    ]
    return joined("and", atoms) if atoms else THING


def role(number):
    return Term("object", (), f"urn:x:r{number}")


def test_structural_subsumption_agrees_with_hermit():
    """C is subsumed by D just if C and not D is unsatisfiable. One run answers for all pairs."""
    random, theories, expected = Random(1), [], []
    for _ in range(8):
        rbox = random_rbox(random)
        axioms = [term("subproperty", role(r), role(s)) for r in ROLES for s in rbox[r] - {r}]
        subsumed = set()
        for number in range(15):
            original = random_concept(random, depth=3)
            concepts = original, weakened(random, original, rbox), random_concept(random)
            for (i, first), (j, second) in permutations(enumerate(concepts), 2):
                probe = Term("class", (), f"urn:x:probe{number}-{i}-{j}")
                axioms.append(
                    term("subclass", probe, term("and", in_owl(first), term("not", in_owl(second))))
                )
                if Reducer(rbox).subsumed(first, second):
                    subsumed.add(probe)
        assert 15 < len(subsumed) < 75
        theories.append(axioms)
        expected.append(subsumed)
    assert [answer.unsatisfiable for answer in classify(theories)] == expected
