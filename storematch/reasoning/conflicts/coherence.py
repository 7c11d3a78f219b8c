"""The state of ontologies with their bridge axioms and without, by the fast reasoner and by HermiT."""

from dataclasses import dataclass, replace

from storematch.owl.terms import ASSERTIONS, Term
from storematch.reasoning.conflicts.complete import gaps_in, hermit_gaps
from storematch.reasoning.conflicts.conflict import Conflict, Fault
from storematch.reasoning.conflicts.conservativity import stated_parents
from storematch.reasoning.conflicts.fast import FastSearch
from storematch.reasoning.conflicts.inherited import passes_on
from storematch.reasoning.deadline import Deadline, OutOfTime
from storematch.reasoning.hermit.process import Answer, classify
from storematch.reasoning.merged_ontology import AllBut, MergedOntology, witness_of
from storematch.reasoning.tableau.prover import THOROUGH
from storematch.runtime.collector import collector_paused


@dataclass(frozen=True)
class Judgement:
    joined: Answer
    apart: Answer  # without the bridge axioms
    caused: frozenset[Term]  # what is unsatisfiable even when the inputs' own faults are set aside
    conflicts: list[Conflict]
    gaps: list[str]
    timed_out: bool = False


def judge_by_hermit(merged: MergedOntology, fast: Judgement, deadline: Deadline) -> Judgement:
    """The fast reasoner knows values that HermiT is not told, so a fault of either stands."""
    theories = [merged.without(AllBut()), merged.axioms]
    apart, joined = classify(theories, deadline, growing=True)
    gaps = hermit_gaps(merged, joined.left_out)
    if not joined.consistent:  # then every class is empty; without the individuals, the guilty ones show
        theories = [[axiom for axiom in axioms if axiom.op not in ASSERTIONS] for axioms in theories]
        of_apart, of_joined = classify(theories, deadline, growing=True)
        apart = apart if apart.consistent else replace(of_apart, consistent=False)
        joined = replace(of_joined, consistent=False)
    joined, apart = _both(joined, fast.joined), _both(apart, fast.apart)
    caused = joined.unsatisfiable - apart.unsatisfiable
    if apart.unsatisfiable and caused:
        [rest] = classify([[a for a in theories[1] if not passes_on(a, apart.unsatisfiable)]], deadline)
        caused &= rest.unsatisfiable | fast.caused if rest.consistent else caused
    explained = {conflict.subject for conflict in fast.conflicts}
    overlaps = [
        Conflict(Fault.OVERLAP, witness_of(pair), frozenset([number]))
        for number, pair in enumerate(merged.correspondences if caused else ())
        if witness_of(pair) in caused and witness_of(pair) not in explained
    ]
    return Judgement(joined, apart, caused, fast.conflicts + overlaps, gaps)


def _both(hermit: Answer, fast: Answer) -> Answer:
    empty = hermit.unsatisfiable | fast.unsatisfiable
    valueless = hermit.valueless | fast.valueless if fast.consistent else hermit.valueless
    return replace(
        hermit,
        consistent=hermit.consistent and fast.consistent,
        unsatisfiable=empty,
        valueless=valueless - empty,
    )


def judge_fast(merged: MergedOntology, deadline: Deadline | None = None) -> Judgement:
    """After a time-out, with what was found until then."""
    search, conflicts = FastSearch(merged, whole=True, deadline=deadline, effort=THOROUGH), list[Conflict]()
    spreading = FastSearch(merged, whole=True, excusing=False, deadline=deadline)
    valueless, timed_out = [frozenset[Term]()] * 2, False
    try:
        with collector_paused():
            for conflict in search(set()):
                conflicts.append(conflict)
            if search.inherited:
                list(spreading(set()))
            last = spreading if search.inherited else search
            valueless = [frozenset(last.valueless(removed)) for removed in ((), AllBut())]
    except OutOfTime:
        timed_out = True
    joined = _answer(spreading.failed | search.failed, merged.axioms, valueless[0])
    apart = _answer(search.inherited, merged.without(AllBut()), valueless[1])
    caused = joined.unsatisfiable.intersection(search.failed).difference(search.inherited)
    return Judgement(joined, apart, caused, conflicts, search.gaps + gaps_in(merged), timed_out)


def all_conflicts(
    merged: MergedOntology, deadline: Deadline | None = None
) -> tuple[list[Conflict], FastSearch]:
    """Enough of them to account for every fault that the fast reasoner can find."""
    search = FastSearch(merged, whole=True, deadline=deadline, effort=THOROUGH)
    with collector_paused():
        return list(search(set())), search


def _answer(failed: dict[Term, Conflict], axioms: list[Term], valueless: frozenset[Term]) -> Answer:
    empty = frozenset(
        entity
        for entity, conflict in failed.items()
        if entity.op != "individual" and conflict.fault is not Fault.INCONSISTENCY
    )
    return Answer(len(empty) == len(failed), empty, stated_parents(axioms), valueless - empty)
