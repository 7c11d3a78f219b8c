import json
import random
from itertools import combinations

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pyoxigraph import parse

import storematch
from storematch.formats.bridge import bridge_triples
from storematch.model import Alignment, Correspondence, Entity, Kind, Relation
from storematch.reasoning.deadline import Deadline
from storematch.reasoning.repair.complete import mend
from storematch.store.embedded.store import EmbeddedStore
from storematch.workflow.network.reading import pooled
from tests.networks import TRIANGLE, TRIANGLE_PAIRS, fill, iri, short, stored, words
from tests.reasoning.oracle import faults_of
from tests.reasoning.random_ontologies import NAMES
from tests.support import FIXTURES, ontology_of

FILES = [FIXTURES / "network" / f"{name}.ttl" for name in ("library", "press", "archive")]


@pytest.fixture
def triangle(tmp_path):
    with storematch.open() as kb:
        yield fill(kb, tmp_path, TRIANGLE, TRIANGLE_PAIRS)


def test_a_fault_of_the_whole_is_found_explained_and_repaired(cli, tmp_path, any_store):
    store = stored(tmp_path, location=any_store)
    assert cli("check", "ab", "bc", "--fast", *store).status == 0
    check = cli("check", "--all", "--fast", "--json", *store)
    assert (check.status, json.loads(check.out)["caused"]) == (1, [iri("b:D"), iri("c:D")])
    [cause] = json.loads(cli("explain", "ab", "ac", "bc", "b:D", "--fast", "--json", *store).out)["causes"]
    assert sorted(step["name"] for step in cause["steps"]) == ["a", "ab", "ac", "b", "bc", "c"]
    assert cli("merge", "--all", "--fast", "-o", tmp_path / "all.ttl", *store).status == 1
    [gone] = json.loads(cli("repair", "--all", "--fast", "--json", *store).out)["removed"]
    assert (gone["alignment"], gone["source"]) == ("bc", iri("b:D"))
    assert gone["reason"].endswith("Other alignments involved: ab, ac.")
    assert cli("merge", "--all", "--fast", "-o", tmp_path / "all.ttl", *store).status == 0
    assert cli("store", "verify", *store).status == 0


def test_a_contradiction_of_the_whole_is_repaired(tmp_path):
    with storematch.open() as kb:
        fill(kb, tmp_path, TRIANGLE | {"c": ":D < :B . :i a :D ."}, TRIANGLE_PAIRS)
        assert kb.check(all=True, fast=True).consistent is False
        assert words(kb.repair(all=True, fast=True).removed) == {"b:D = c:D"}


def test_accepted_pairs_stay_and_the_write_is_one(tmp_path, monkeypatch):
    pairs = "a:A = b:A 0.9, a:B = c:B 0.8, b:D = c:D 0.1 accepted, a:A = b:C 0.5, a:B = b:C 0.2"
    with storematch.open() as kb:
        fill(kb, tmp_path, TRIANGLE, pairs)
        writes, write = [], EmbeddedStore.write
        monkeypatch.setattr(EmbeddedStore, "write", lambda *given: writes.append(write(*given)))
        assert words(kb.repair(all=True, fast=True).removed) == {"a:B = c:B", "a:B = b:C"}
        assert (len(writes), len(kb.alignment("ab")), len(kb.alignment("ac"))) == (1, 2, 0)
        assert not kb.repair(all=True, fast=True).written


def test_only_a_repair_that_sees_the_conflict_puts_a_pair_back(triangle):
    triangle.repair(all=True, fast=True)
    triangle.accept("bc", iri("b:D"), iri("c:D"))
    triangle.undo("bc", iri("b:D"), iri("c:D"))
    for names in ("bc", ["ab", "bc"]):
        with pytest.warns(storematch.StorematchWarning, match="stay removed"):
            assert not triangle.repair(names, fast=True).restored
    triangle.reject("ab", iri("a:A"), iri("b:A"))
    assert words(triangle.repair(all=True, fast=True).restored) == {"b:D = c:D"}


def test_the_safe_half_goes_to_the_alignment_of_its_pair(tmp_path):
    with storematch.open() as kb:
        fill(kb, tmp_path, TRIANGLE, "a:A = b:A 0.5, a:B = c:B 0.8, b:D = c:D 0.6")
        kb.repair(all=True, fast=True, weaken=True)
        assert words(kb.alignment("ab")) == {"a:A < b:A"}


def test_two_terms_are_explained_by_their_record_or_their_chain(tmp_path):
    with storematch.open() as kb:
        fill(kb, tmp_path, TRIANGLE, TRIANGLE_PAIRS + ", a:C = b:C 0.9")
        kb.repair(all=True, fast=True)
        removed = kb.explain(None, "c:D", "b:D", all=True, fast=True)
        assert (removed.status, len(removed.causes[0].pairs)) == ("removed", 3)
        assert "explain --all" in kb.explain("bc", "b:D", "c:D", fast=True).notes[-1]
        implied = kb.explain(None, "a:C", "c:C", all=True, fast=True)
        assert (implied.status, [pair.alignment for pair in implied.pairs]) == ("implied", ["ab", "bc"])
        assert kb.explain(None, "c:A", "a:B", all=True, fast=True).status == "lost"


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["check"], "Give the names of alignments, or --all."),
        (["repair", "ab", "--all"], "not both"),
        (["check", "ab", "cb"], "no alignment named 'cb'"),
        (["explain", "--all", "D"], "names 2 terms"),
        (["explain", "ab", "ac", "bd", "b:D", "c:D"], "'bd' is no alignment"),
        (["merge", "--all", "-o", "all.ttl", "--collapse", "source"], "They join a, b, c."),
    ],
)
def test_bad_usage_names_its_cause(cli, tmp_path, monkeypatch, arguments, message):
    monkeypatch.chdir(tmp_path)
    outcome = cli(*arguments, *stored(tmp_path), "--fast")
    assert outcome.status == 2 and message in outcome.err


def test_a_new_subsumption_through_a_chain_is_listed_without_those_that_follow(tmp_path):
    ontologies = {"a": ":B < :C . :D < :A .", "b": "", "c": ":A < :B ."}
    with storematch.open() as kb:
        fill(kb, tmp_path, ontologies, "a:A = b:A 0.9, b:A = c:A 0.9, a:B = c:B 0.9")
        [new] = kb.check(all=True, fast=True).new_subsumptions
    assert (short(new.narrower), short(new.broader), new.ontology) == ("a:A", "a:B", "a")


def test_collapsing_follows_the_order_of_ontologies(tmp_path):
    with storematch.open() as kb:
        fill(kb, tmp_path, dict.fromkeys("abc", ""), "a:A = b:A 0.9, b:A = c:A 0.9, a:B = b:B 0.9")
        kb.merge(path=tmp_path / "all.nt", all=True, collapse=["c", "b"], fast=True)
    replaced = {
        (short(t.object.value), short(t.subject.value))
        for t in parse(path=tmp_path / "all.nt")
        if t.predicate.value.endswith("replaces")
    }
    assert replaced == {("a:A", "c:A"), ("b:A", "c:A"), ("a:B", "b:B")}


def test_match_all_warns_also_of_files_that_are_current(cli, tmp_path):
    for _ in range(2):
        assert "faults that none has alone" in cli("match-all", *FILES, "-o", tmp_path).err
    assert "faults" not in cli("match-all", *FILES, "-o", tmp_path, "--no-check-network").err


def test_match_all_repairs_and_a_new_match_keeps_the_removal(cli, tmp_path):
    store = "--store", tmp_path / "kb"
    assert (
        "together removed: 1;"
        in cli("match-all", *FILES, *store, "-o", tmp_path / "out", "--repair-network").err
    )
    with storematch.open(store[1]) as kb:
        names = "library-press", "library-archive", "press-archive"
        [(name, gone)] = [(n, c) for n in names for c in kb.alignment(n).records if c.removed]
    assert gone.conflict_in == tuple(sorted(names))
    assert gone.pair not in storematch.read_alignment(tmp_path / "out" / f"{name}.rdf").pairs()
    for again in (["rematch", name], ["match", *reversed(name.split("-")), "--name", name]):
        assert "stay removed" in cli(*again, *store).err
        assert cli("check", "--all", "--fast", *store).status == 0


def test_match_all_fills_gaps_once(cli, tmp_path):
    command = "match-all", *FILES, "--store", tmp_path / "kb", "-o", tmp_path / "out", "--fill-gaps"
    assert ["implies them: 1." in cli(*command).err for _ in range(2)] == [True, False]
    assert "press:Author = archive:Writer" in words(
        storematch.read_alignment(tmp_path / "out/press-archive.rdf")
    )


CLASSES = "ABCDE"


def random_network(chance):
    """Hierarchies with one disjointness each, which are coherent alone."""
    names = "abcd"[: chance.randint(3, 4)]
    below = [
        (f"{n}:{low}", f"{n}:{chance.choice('AB')}") for n in names for low in "CDE" if chance.random() < 0.7
    ]
    pairs = [
        (
            f"{first}:{chance.choice(CLASSES)}",
            chance.choice("===<>"),
            f"{second}:{term}",
            chance.randint(1, 99),
        )
        for first, second in combinations(names, 2)
        for term in chance.sample(CLASSES, 2)
    ]
    return names, below, pairs


def is_coherent(names, below, pairs):
    edges = [*below, *((s, t) for s, r, t in pairs if r in "=<"), *((t, s) for s, r, t in pairs if r in "=>")]
    for start in {low for low, _ in edges}:
        above = {start}
        while more := {high for low, high in edges if low in above} - above:
            above |= more
        if any({f"{name}:A", f"{name}:B"} <= above for name in names):
            return False
    return True


@settings(max_examples=20)
@given(st.integers(0, 10**6))
def test_after_repair_there_is_no_fault_and_no_pair_could_come_back(tmp_path_factory, seed):
    names, below, pairs = random_network(random.Random(seed))
    bodies = {
        name: ":A % :B . :D a owl:Class . :E a owl:Class . "
        + " ".join(f"{low[1:]} < {high[1:]} ." for low, high in below if low[0] == name)
        for name in names
    }
    with storematch.open() as kb:
        fill(
            kb,
            tmp_path_factory.mktemp("n"),
            bodies,
            ",".join(f"{s} {r} {t} {c / 100}" for s, r, t, c in pairs),
        )
        kb.repair(all=True, fast=True)
        kept = [
            w.split() for first, second in combinations(names, 2) for w in words(kb.alignment(first + second))
        ]
    assert is_coherent(names, below, kept)
    assert not any(is_coherent(names, below, [*kept, p[:3]]) for p in pairs if list(p[:3]) not in kept)


def test_hermit_agrees_on_networks_with_properties():
    chance, unions, expected = random.Random(1), [], []
    body = """:C0 owl:disjointWith :C1 . :p rdfs:domain :C{} ; rdfs:range :C{} . :C4 rdfs:subClassOf :C{} .
        :C5 rdfs:subClassOf [ a owl:Restriction ; owl:onProperty :q ; owl:someValuesFrom :C{} ] ."""
    terms = {Kind.CLASS: NAMES[Kind.CLASS][:6], Kind.OBJECT_PROPERTY: ["p", "q"]}
    declarations = " ".join(f":{name} a owl:Class ." for name in terms[Kind.CLASS])
    declarations += " :p a owl:ObjectProperty . :q a owl:ObjectProperty ."
    for _ in range(3):
        sides = [
            ontology_of(declarations + body.format(*chance.choices("01", k=4)), iri(f"{n}:")) for n in "abc"
        ]
        alignments = {
            first + second: Alignment(
                tuple(
                    Correspondence(
                        Entity(iri(f"{first}:{source}"), kind),
                        Entity(iri(f"{second}:{target}"), kind),
                        Relation.EQUIVALENT,
                        chance.random(),
                    )
                    for kind, names in terms.items()
                    for source, target in zip(names, chance.sample(names, len(names)), strict=True)
                )
            )
            for first, second in combinations("abc", 2)
        }
        mended = mend(sides, pooled(alignments), False, Deadline(), fast=True)
        union = [t for side in sides for t in side.store.triples(side.scope.graphs[0])]
        union += [t for pair in mended.alignment for t in bridge_triples(pair)]
        unions += [
            union,
            *(union + bridge_triples(Correspondence(c.source, c.target)) for c in mended.removed),
        ]
        expected += [False, *[True] * len(mended.removed)]
    assert sum(expected) > 5 and [bool(faults) for faults in faults_of(unions)] == expected
