"""The state of two ontologies with their bridge axioms and without, by HermiT or by the fast pass."""

from dataclasses import dataclass, replace

from storematch.owl.terms import ASSERTIONS
from storematch.reasoning.conflicts.complete import gaps_in, hermit_gaps
from storematch.reasoning.conflicts.conflict import Conflict, Fault
from storematch.reasoning.conflicts.conservativity import stated_parents
from storematch.reasoning.conflicts.fast import FastSearch
from storematch.reasoning.hermit.process import Answer, Deadline, classify
from storematch.reasoning.merged_ontology import AllBut, MergedOntology, witness_of


@dataclass(frozen=True)
class Judgement:
    joined: Answer
    apart: Answer  # without the bridge axioms
    conflicts: list[Conflict]
    gaps: list[str]


def judge_by_hermit(merged: MergedOntology, deadline: Deadline) -> Judgement:
    """With the fast pass beside it, which knows values that HermiT is not told. A fault of either stands."""
    theories = [merged.without(AllBut()), merged.axioms]
    apart, joined = classify(theories, deadline, growing=True)
    gaps = hermit_gaps(merged, joined.left_out)
    if not joined.consistent:  # then every class is empty; without the individuals, the guilty ones show
        schemas = [[axiom for axiom in axioms if axiom.op not in ASSERTIONS] for axioms in theories]
        of_apart, of_joined = classify(schemas, deadline, growing=True)
        apart = apart if apart.consistent else replace(of_apart, consistent=False)
        joined = replace(of_joined, consistent=False)
    fast = judge_fast(merged)
    joined, apart, conflicts = _both(joined, fast.joined), _both(apart, fast.apart), fast.conflicts
    explained = {conflict.subject for conflict in conflicts}
    conflicts += [
        Conflict(Fault.OVERLAP, witness_of(pair), frozenset([number]))
        for number, pair in enumerate(merged.correspondences if joined.unsatisfiable else ())
        if witness_of(pair) in joined.unsatisfiable - explained
    ]
    return Judgement(joined, apart, conflicts, gaps)


def _both(hermit: Answer, fast: Answer) -> Answer:
    empty = hermit.unsatisfiable | fast.unsatisfiable
    valueless = hermit.valueless | fast.valueless if fast.consistent else hermit.valueless
    return replace(
        hermit,
        consistent=hermit.consistent and fast.consistent,
        unsatisfiable=empty,
        valueless=valueless - empty,
    )


def judge_fast(merged: MergedOntology) -> Judgement:
    conflicts, search = all_conflicts(merged)
    joined = _answer(search, merged, set())
    everything = set(range(len(merged.correspondences)))
    if conflicts:
        list(search(everything))
    return Judgement(joined, _answer(search, merged, everything), conflicts, search.gaps + gaps_in(merged))


def all_conflicts(merged: MergedOntology) -> tuple[list[Conflict], FastSearch]:
    """Enough of them to account for every fault that the fast pass can find."""
    search = FastSearch(merged)
    conflicts = list(search(set()))
    if conflicts and not search.is_whole:
        search = FastSearch(merged, whole=True)
        conflicts = list(search(set()))
    return conflicts, search


def _answer(search: FastSearch, merged: MergedOntology, removed: set[int]) -> Answer:
    failed = search.failed
    empty = {
        entity
        for entity, conflict in failed.items()
        if entity.op != "individual" and conflict.fault is not Fault.INCONSISTENCY
    }
    valueless = frozenset(search.valueless(removed)) - empty
    return Answer(
        len(empty) == len(failed), frozenset(empty), stated_parents(merged.without(removed)), valueless
    )
