import pytest

from storematch.model import Correspondence, Entity, Kind
from storematch.reasoning.conflicts import fast
from storematch.reasoning.conflicts.coherence import judge_by_hermit, judge_fast
from storematch.reasoning.conflicts.fast import FastSearch
from storematch.reasoning.deadline import Deadline, OutOfTime
from storematch.reasoning.merged_ontology import MergedOntology
from storematch.reasoning.repair.complete import mend
from storematch.reasoning.repair.fast import resolve_fast
from storematch.store.opening import open_store
from storematch.workflow.coherence.checking import stored_union
from tests.reasoning.cases import CLASH, case, declared, stored
from tests.support import A, B, ontology_of

# X is broken in the source, and passes that on to the target's X and Y. The pairs of A and B conflict anyway.
BROKEN = (":X < :P , :Q . :P % :Q . :A < :B .", ":Y < :X . :A % :B .", "X = X 0.1, A = A 0.9, B = B 0.5")


def merged_case(*texts):
    *sides, alignment = case(*texts)
    return MergedOntology(sides, list(alignment))


def test_a_conflict_runs_through_three_ontologies():
    spaces = A, B, "http://example.org/c#"
    ontologies = [
        ontology_of(declared(body), space)
        for body, space in zip((":A < :B .", "", ":A % :B ."), spaces, strict=True)
    ]
    pairs = [
        Correspondence(
            Entity(spaces[n] + name, Kind.CLASS), Entity(spaces[n + 1] + name, Kind.CLASS), confidence=c
        )
        for n, name, c in ((0, "A", 0.9), (0, "B", 0.8), (1, "A", 0.5), (1, "B", 0.7))
    ]
    resolution, _ = resolve_fast(MergedOntology(ontologies, pairs), range(4))
    assert {number: conflict.members for number, conflict in resolution.removed.items()} == {2: {0, 1, 2, 3}}


def test_an_inputs_fault_costs_no_pair_and_hides_no_conflict():
    *sides, alignment = case(*BROKEN)
    mended = mend(sides, alignment, False, Deadline())
    assert [pair.source.iri for pair in mended.removed] == [A + "B"]


def test_what_an_inputs_fault_is_passed_on_to_is_not_laid_on_the_alignment():
    merged = merged_case(*BROKEN)
    by_fast = judge_fast(merged)
    for judgement in (by_fast, judge_by_hermit(merged, by_fast, Deadline())):
        assert {entity.name for entity in judgement.caused} == {A + "A", B + "A"}
        assert {e.name for e in judgement.joined.unsatisfiable - judgement.caused} == {
            A + "X",
            B + "X",
            B + "Y",
        }


def test_an_inputs_faults_are_searched_for_once(tmp_path, monkeypatch):
    name, _, folder = stored(tmp_path, *BROKEN)
    asked, set_aside = [], FastSearch._set_aside
    monkeypatch.setattr(
        fast.FastSearch,
        "_set_aside",
        lambda self, goals, pairs: asked.append(len(goals)) or set_aside(self, goals, pairs),
    )
    store, found = open_store(folder), []
    for _ in range(2):
        search = FastSearch(stored_union(store, name)[1])
        found.append((list(search(set())), search.inherited))
    store.close()
    assert asked == [5, 1] and found[0] == found[1]


def test_the_time_limit_stops_the_fast_pass():
    merged = merged_case(*CLASH)
    assert judge_fast(merged, Deadline(1e-9)).timed_out
    with pytest.raises(OutOfTime, match="The fast reasoner did not finish"):
        resolve_fast(merged, range(3), Deadline(1e-9))


def test_sound_inputs_are_not_searched_on_their_own(monkeypatch):
    monkeypatch.delattr(FastSearch, "_set_aside")
    merged = merged_case(
        ":A % :B . :C < [ on :p someValuesFrom :A ] .",
        ":C < [ on :p allValuesFrom :B ] .",
        "B = B 0.9, C = C 0.6, p = p 0.8",
    )
    assert [merged.correspondences[n].source.iri for n in resolve_fast(merged, range(3))[0].removed] == [
        A + "C"
    ]
