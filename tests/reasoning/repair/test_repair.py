import random
from itertools import combinations

import pytest

from storematch.model import Alignment, Correspondence, Entity, Kind, StorematchWarning
from storematch.reasoning.conflicts.fast import FastSearch
from storematch.reasoning.merged_ontology import MergedOntology
from storematch.reasoning.repair.fast import repair_fast
from storematch.reasoning.tableau.prover import Effort
from tests.reasoning.cases import CLASH, CONCEPTS, TOO_FEW_VALUES, case, removed
from tests.reasoning.oracle import faults_of, joined
from tests.support import A, B, ontology_of

pytestmark = pytest.mark.filterwarnings("error::storematch.model.errors.StorematchWarning")

BOTH = "A = A 0.9, B = B 0.5"
SOME = ":A < [ on :p someValuesFrom :B ] ."
WITH_P = "A = A 0.9, B = B 0.9, C = C 0.9, p = p 0.5"
WITH_D = "A = A 0.9, d = d 0.5"
# In each, the pair of confidence 0.5 has to go.
CONFLICTS = {
    "disjointWith": (":A < :B .", ":A % :B .", BOTH),
    "AllDisjointClasses": (":A < :B .", "[] a owl:AllDisjointClasses ; owl:members ( :A :C :B ) .", BOTH),
    "disjointUnionOf": (":A < :B .", ":C owl:disjointUnionOf ( :A :B ) .", BOTH),
    "complement": (":A < :B .", ":A < [ owl:complementOf :B ] .", BOTH),
    "named complement": (":A < :B .", ":A owl:complementOf :B .", BOTH),
    "empty intersection": (":A < :B .", "[ owl:intersectionOf ( :A :B ) ] < owl:Nothing .", BOTH),
    "definition": (
        ":X < :A , :B , :C .",
        ":C % :X . :X = [ owl:intersectionOf ( :A :B ) ] .",
        BOTH + ", C = C",
    ),
    "covering": (":A % :B , :C .", ":A < [ owl:unionOf ( :B :C ) ] .", BOTH + ", C = C 0.9"),
    "range": (SOME + ":B % :C .", ":p rdfs:range :C .", "C = C 0.9, p = p 0.5"),
    "union in a domain": (SOME + ":A % :B , :C .", ":p rdfs:domain [ owl:unionOf ( :B :C ) ] .", WITH_P),
    "subproperty": (SOME + ":A % :C .", ":p rdfs:subPropertyOf :q . :q rdfs:domain :C .", WITH_P),
    "inverse": (SOME + ":A % :C .", ":p owl:inverseOf :q . :q rdfs:range :C .", WITH_P),
    "symmetric": (SOME + ":p rdfs:domain :A . :A % :B .", ":p a owl:SymmetricProperty .", WITH_P),
    "universal": (SOME + ":B % :C .", ":A < [ on :p allValuesFrom :C ] .", WITH_P),
    "existential on the left": (SOME + ":A % :C .", ":C = [ on :p someValuesFrom :B ] .", WITH_P),
    "transitive": (
        SOME + ":B < [ on :p someValuesFrom :C ] . :B % :C .",
        ":p a owl:TransitiveProperty . :A < [ on :p allValuesFrom :B ] .",
        WITH_P,
    ),
    "chain": (
        SOME + ":B < [ on :p someValuesFrom :C ] . :A % :C .",
        ":q owl:propertyChainAxiom ( :p :p ) ; rdfs:domain :C .",
        WITH_P,
    ),
    "functional": (
        SOME + ":A < [ on :p someValuesFrom :C ] . :B % :C .",
        ":p a owl:FunctionalProperty .",
        WITH_P,
    ),
    "inverse functional": (
        SOME + ":q owl:inverseOf :p . :B < [ on :q someValuesFrom :C ] . :A % :C .",
        ":p a owl:InverseFunctionalProperty .",
        WITH_P,
    ),
    "cardinalities": (":A < [ on :p minCardinality 3 ] .", ":A < [ on :p maxCardinality 2 ] .", WITH_P),
    "qualified": (
        ":A < [ on :p minQualifiedCardinality 2 ; owl:onClass :B ] . :B < :C .",
        ":A < [ on :p maxQualifiedCardinality 1 ; owl:onClass :C ] .",
        WITH_P,
    ),
    "self": (":A < [ on :p hasSelf true ] .", ":p a owl:IrreflexiveProperty .", WITH_P),
    "asymmetric": (":p a owl:SymmetricProperty .", ":p a owl:AsymmetricProperty .", WITH_P),
    "domains alone": (":p rdfs:domain :A . :A % :B .", ":p rdfs:domain :B .", WITH_P),
    "data domains": (":d rdfs:domain :A . :A % :B .", ":d rdfs:domain :B .", "B = B 0.9, d = d 0.5"),
    "datatypes": (
        ":A < [ on :d cardinality 1 ] . :d rdfs:range xsd:int .",
        ":d rdfs:range xsd:string .",
        WITH_D,
    ),
    "number ranges": (":A < [ on :d hasValue 0 ] .", ":d rdfs:range xsd:positiveInteger .", WITH_D),
    "two values": (
        ':A < [ on :d hasValue "x" ] , [ on :d hasValue "y" ] .',
        ":d a owl:FunctionalProperty .",
        WITH_D,
    ),
    "booleans": (":A < [ on :d minCardinality 3 ] .", ":d rdfs:range xsd:boolean .", WITH_D),
    "hasValue": (":A < [ on :p hasValue :i ] . :i a :B . :B % :C .", ":p rdfs:range :C .", WITH_P),
    "oneOf": (
        ":A < :B . :A % :C .",
        ":B = [ owl:oneOf ( :i :j ) ] . :i a :C . :j a :C .",
        "C = C, B = B 0.5",
    ),
    "sameAs": (":i a :A . :A % :B .", ":i a :B .", "B = B 0.9, i = i 0.5"),
    "differentFrom": (":i owl:differentFrom :j .", "", "i = i 0.9, j = i 0.5"),
    "facts": (":i :d 1 . :d a owl:FunctionalProperty .", ":i :d 2 .", "d = d 0.9, i = i 0.5"),
    "a disjoint pair": (":A < :B .", "", "A = A 0.9, B % A 0.5"),
    "subsumptions": (":A % :B .", ":A < :B .", "A < A 0.9, B > B 0.5"),
    "overlap": (":A % :B .", "", "A = A 0.9, B overlapping A 0.5"),
    "overlap of properties": (":p owl:propertyDisjointWith :q .", "", "p = p 0.9, q overlapping p 0.5"),
    "counting along a transitive property": (
        ":p a owl:TransitiveProperty .",
        ":p a owl:FunctionalProperty .",
        WITH_P,
    ),
    "disjoint from a transitive property": (":p a owl:TransitiveProperty .", "", "p % p 0.5"),
}


@pytest.mark.parametrize("name", CONFLICTS)
def test_the_least_confident_pair_of_a_conflict_goes(name):
    source, target, alignment = case(*CONFLICTS[name])
    repaired = repair_fast(source, target, alignment)
    assert [pair.confidence for pair in repaired.records if pair.removed] == [0.5]


def test_hermit_confirms_each_conflict_and_each_repair():
    schemas = [name for name in CONFLICTS if name not in ("sameAs", "differentFrom", "facts", "overlap")]
    cases = [case(*CONFLICTS[name]) for name in schemas]
    assert all(faults_of([joined(*each) for each in cases]))
    cases = [case(*conflict) for conflict in CONFLICTS.values()]
    assert not any(faults_of([joined(a, b, repair_fast(a, b, pairs)) for a, b, pairs in cases]))


@pytest.mark.parametrize(
    "harmless",
    [
        (":A < :B .", ":A < :B . :A % :C .", BOTH),
        (":A % :B .", ":A < [ owl:unionOf ( :B :C ) ] .", BOTH),
        (":A % :B .", ":A < :B .", "A > A, B < B"),
        (":d rdfs:range xsd:int .", ":d rdfs:range xsd:string .", WITH_D),
        (":A < [ on :d someValuesFrom xsd:int ] .", ":d rdfs:range xsd:decimal .", WITH_D),
        (":A < [ on :d someValuesFrom xsd:date ] .", ":d rdfs:range xsd:string .", WITH_D),
        (":i :d 1 . :d a owl:FunctionalProperty .", ":i :d 1.0 .", "d = d, i = i"),
        (":A < [ on :p someValuesFrom :A ] .", ":p a owl:InverseFunctionalProperty .", WITH_P),
        (":A < :B . :B < :A . :A % :C .", ":A < :B . :B < :A .", BOTH),
    ],
)
def test_what_does_not_conflict_stays(harmless):
    source, target, alignment = case(*harmless)
    assert repair_fast(source, target, alignment) == alignment


def test_a_removed_pair_stays_a_record_with_a_reason_in_labels():
    [gone] = [
        r for r in repair_fast(*case(CLASH[0] + ':A rdfs:label "organ" .', *CLASH[1:])).records if r.removed
    ]
    assert gone.removed == (
        "With this pair and 'B' = 'B', the class 'C' can have no instance, as 'organ' and 'B' are disjoint."
    )


def test_one_sure_pair_goes_before_several_that_weigh_more_together():
    source, target = ":A < :Top . :B < :Top . :C < :Top .", ":Top % :A , :B , :C ."
    assert removed(repair_fast(*case(source, target, "Top = Top 0.9, A = A 0.5, B = B 0.5"))) == {"Top = Top"}
    assert removed(repair_fast(*case(source, target, "Top = Top 0.9, A = A 0.4, B = B 0.4"))) == {
        "A = A",
        "B = B",
    }


def test_the_total_confidence_removed_is_the_least_possible():
    chance = random.Random(5)
    for _ in range(20):
        edges = chance.sample(list(combinations(range(7), 2)), 9)
        confidences = [chance.randrange(1, 100) / 100 for _ in range(7)]
        source = "".join(f":N{a} < :N{b} . " for a, b in edges) + ":N0 < :N6 . "
        below = {(a, b) for a, b in edges} | {(0, 6)}
        for middle in range(7):
            below |= {(a, d) for a, b in below for c, d in below if b == c == middle}
        clashing = chance.sample(sorted(below), 5)
        named = "".join(f":N{n} a owl:Class . " for n in range(7))
        target = named + "".join(f":N{a} % :N{b} . " for a, b in clashing)
        pairs = ", ".join(f"N{n} = N{n} {confidence}" for n, confidence in enumerate(confidences))
        above = [{n} | {b for a, b in below if a == n} for n in range(7)]
        conflicts = [edge for edge in clashing if any(set(edge) <= ancestors for ancestors in above)]
        covers = (
            c for k in range(8) for c in combinations(range(7), k) if all(set(e) & set(c) for e in conflicts)
        )
        repaired = repair_fast(*case(named + source, target, pairs))
        least = min(sum(confidences[n] for n in cover) for cover in covers)
        assert sum(r.confidence for r in repaired.records if r.removed) == pytest.approx(least)


def test_an_accepted_pair_stays_and_the_next_weakest_goes():
    assert removed(repair_fast(*case(*CLASH[:2], "B = B 0.9, C = C 0.1 accepted"))) == {"B = B"}


def test_accepted_pairs_that_conflict_are_reported_and_nothing_else_is_blamed():
    with pytest.warns(StorematchWarning, match="Accepted pairs conflict.*'B' = 'B' and 'C' = 'C'"):
        assert not removed(
            repair_fast(*case(*CLASH[:2], "A = A 0.1, B = B 0.9 accepted, C = C 0.6 accepted"))
        )


def test_a_rejected_pair_is_no_part_of_a_conflict():
    source, target, alignment = case(*CLASH[:2], "B = B 0.9 rejected, C = C 0.6")
    assert repair_fast(source, target, alignment) == alignment


@pytest.mark.parametrize(
    "source",
    [
        ":X < :A , :B , :C . :A % :C .",
        ":X < :A , :B , [ on :p someValuesFrom :C ] . :p rdfs:range :Y . :Y % :C .",
        ":X < :A , :B , [ on :p someValuesFrom :Y ] . :Y < owl:Nothing .",
        ":i a :A , :B , :C . :A % :C .",
    ],
)
def test_what_an_input_breaks_alone_is_reported_and_not_blamed_on_the_alignment(source):
    with pytest.warns(StorematchWarning, match="Even without the alignment"):
        assert not removed(repair_fast(*case(source, ":A % :B .", BOTH + ", i = i")))


def test_a_pair_that_only_passes_an_inputs_fault_on_stays():
    with pytest.warns(StorematchWarning, match="Even without the alignment"):
        assert not removed(repair_fast(*case(SOME + ":B < owl:Nothing .", "", "A = A, C = C")))


def test_axioms_that_it_cannot_decide_name_repair():
    with pytest.warns(StorematchWarning, match="datatype facets. `storematch repair`"):
        assert not removed(repair_fast(*case(*TOO_FEW_VALUES)))


@pytest.mark.parametrize(
    ("pairs", "gone"),
    [
        ("top = low 0.9, low = top 0.5", "low = top"),
        ("top < low 0.5, low = top 0.9", "top < low"),
        ("mid = mid 0.9, mid < mid 0.5", "mid < mid"),
        ("mid = mid 0.9, mid related mid 0.5", "mid related mid"),
        ("mid = mid 0.9, other = mid 0.9, other = other 0.9, mid > other 0.5", "mid > other"),
        ("low < mid 0.9, low related top 0.5", "low related top"),
        ("top = top, mid = mid, low < mid, other related low", None),
    ],
)
def test_skos(pairs, gone):
    assert removed(repair_fast(*case(CONCEPTS, CONCEPTS, pairs))) == {gone} - {None}


def test_a_thesaurus_own_cycle_is_not_the_alignments():
    assert not removed(repair_fast(*case(CONCEPTS + ":top skos:broader :low .", CONCEPTS, "mid = mid")))


@pytest.mark.parametrize("parent", [lambda n: n - 1, lambda n: 0, lambda n: (n - 1) or 9_999])
def test_a_deep_a_flat_and_a_circular_hierarchy(parent):
    body = "".join(f":N{n} rdfs:subClassOf :N{parent(n)} ." for n in range(1, 10_000))
    body += ":N1 owl:disjointWith :Out . :Wrong rdfs:subClassOf :Out . :N0 owl:disjointWith :Out ."
    names = [(f"N{n}", f"N{n}", 0.9) for n in range(10_000)] + [("Out", "Out", 0.9), ("Wrong", "N9999", 0.5)]
    pairs = (
        Correspondence(Entity(A + a, Kind.CLASS), Entity(B + b, Kind.CLASS), confidence=c)
        for a, b, c in names
    )
    repaired = repair_fast(ontology_of(body, A), ontology_of(body, B), Alignment(tuple(pairs)))
    assert removed(repaired) == {"Wrong = N9999"}


def test_the_order_of_statements_changes_nothing():
    lines = [f":N{n} < :N{n // 2} ." for n in range(1, 12)] + [":N2 % :N3 .", ":N4 % :N5 ."]
    pairs = ", ".join(f"N{n} = N{n * 5 % 12}" for n in range(12))
    results = []
    for seed in range(3):
        random.Random(seed).shuffle(lines)
        results.append(repair_fast(*case(" ".join(lines), " ".join(lines), pairs)))
    assert removed(results[0]) and results[0] == results[1] == results[2]


def test_a_class_whose_model_is_too_large_is_still_tested_to_some_depth_and_reported():
    counter = "".join(
        f":N{n} < [ on :p someValuesFrom :N{n + 1} ] , [ on :q minCardinality 2 ] ." for n in range(60)
    )
    source = counter + ":A < [ on :p someValuesFrom :N0 ] , [ on :r someValuesFrom :B ] . :B % :C ."
    source += ":p rdfs:range :D . :q rdfs:range :D . :B < [ on :r someValuesFrom :B ] ."
    *sides, alignment = case(source, ":r rdfs:range :C .", "C = C 0.9, r = r 0.5")
    search = FastSearch(
        MergedOntology(sides, list(alignment)), effort=Effort(saturation=0, saturation_per_concept=0, goal=40)
    )
    assert {conflict.members for conflict in search(set())} == {frozenset([0, 1])}
    assert "within its limit of steps" in search.undecided[0]


def test_a_pair_that_others_hang_on_outlasts_a_surer_one():
    below = ":K < :A . :L < :A . "
    source, target, pairs = below + ":X < :A , :B .", below + ":A % :B .", "A = A 0.6, B = B 0.8"
    assert removed(repair_fast(*case(source, target, pairs))) == {"A = A"}
    assert removed(repair_fast(*case(source, target, pairs + ", K = K 0.9, L = L 0.9"))) == {"B = B"}
