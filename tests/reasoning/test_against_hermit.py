"""Seeded random ontologies. They are judged together, as one Java process for each would be slow."""

import random

import pytest

from storematch.model import Alignment
from storematch.owl.modules import module
from storematch.reasoning.conflicts.coherence import judge_fast
from storematch.reasoning.conflicts.conflict import Fault
from storematch.reasoning.conflicts.inherited import passes_on
from storematch.reasoning.deadline import Deadline
from storematch.reasoning.hermit.process import classify
from storematch.reasoning.merged_ontology import MergedOntology
from storematch.reasoning.repair.complete import mend
from storematch.reasoning.repair.fast import resolve_fast
from tests.reasoning.oracle import INCONSISTENT, REFUSED, faults_of, joined
from tests.reasoning.random_ontologies import random_case

SEEDS = range(24)
FATAL = 2  # conflicts that end the Java process, and so cost one each


def merged_cases(coherent):
    cases = (random_case(random.Random(seed), coherent=coherent) for seed in SEEDS)
    return [MergedOntology((source, target), list(alignment)) for source, target, alignment in cases]


@pytest.fixture(scope="module")
def unions():
    return merged_cases(coherent=True)


@pytest.fixture(scope="module")
def faulty():
    """Cases whose inputs are consistent, with what is unsatisfiable in those."""
    inputs = ((merged, judge_fast(merged).apart) for merged in merged_cases(coherent=False))
    return [(merged, apart.unsatisfiable) for merged, apart in inputs if apart.consistent]


def graph(merged, numbers):
    return joined(*merged.ontologies, [merged.correspondences[number] for number in numbers])


def class_faults(graphs):
    """Without the data properties, as a clash of datatypes alone is no fault."""
    return [{iri for iri in faults if iri[-2:] not in ("#d", "#e")} for faults in faults_of(graphs)]


def resolution_of(merged):
    return resolve_fast(merged, range(len(merged.correspondences)))[0]


def test_each_conflict_of_the_fast_pass_is_one_for_hermit(unions, faulty):
    cases = [*unions, *(merged for merged, _ in faulty)]
    found = [(merged, conflict) for merged in cases for conflict in resolution_of(merged).removed.values()]
    empty = [(u, c) for u, c in found if c.fault in (Fault.CLASS, Fault.PROPERTY)]
    fatal = [(u, c) for u, c in found if c.fault in (Fault.INCONSISTENCY, Fault.NOT_SIMPLE)][:FATAL]
    assert len(empty) > 20 and fatal
    answers = faults_of([graph(merged, conflict.members) for merged, conflict in empty + fatal])
    for (_, conflict), faults in zip(empty + fatal, answers, strict=True):
        assert faults & {conflict.subject.name, INCONSISTENT, REFUSED}


def test_after_repair_hermit_finds_only_the_faults_of_the_inputs(unions):
    graphs = [graph(merged, ()) for merged in unions]
    graphs += [graph(u, set(range(len(u.correspondences))) - set(resolution_of(u).removed)) for u in unions]
    answers = class_faults(graphs)
    assert answers[len(unions) :] == answers[: len(unions)]


def test_after_repair_every_fault_comes_from_one_of_the_inputs(faulty):
    broken = [(merged, faults) for merged, faults in faulty if faults]
    theories = [
        [axiom for axiom in merged.without(resolution_of(merged).removed) if not passes_on(axiom, faults)]
        for merged, faults in broken
    ]
    assert any(resolution_of(merged).removed for merged, _ in broken)
    for (_, faults), answer in zip(broken, classify(theories), strict=True):
        assert answer.consistent and answer.unsatisfiable <= faults


def test_the_complete_repair_leaves_nothing_either(unions):
    merged = next(merged for merged in unions if resolution_of(merged).removed)
    source, target = merged.ontologies
    mended = mend(merged.ontologies, Alignment(tuple(merged.correspondences)), True, Deadline())
    before, after = class_faults([joined(source, target, ()), joined(source, target, mended.alignment)])
    assert mended.removed and before == after


def test_hermit_reads_our_axioms_as_it_reads_the_rdf(unions):
    kept = [(u, set(range(len(u.correspondences))) - set(list(resolution_of(u).removed)[1:])) for u in unions]
    kept = [(u, numbers) for u, numbers in kept if _is_survivable(u, numbers)]
    ours = classify([u.without(set(range(len(u.correspondences))) - numbers) for u, numbers in kept])
    theirs = faults_of([graph(merged, numbers) for merged, numbers in kept])
    assert sum(map(bool, theirs)) > 5
    assert [{entity.name for entity in a.unsatisfiable | a.valueless} for a in ours] == theirs


def _is_survivable(merged, numbers):
    judgement = judge_fast(
        MergedOntology(merged.ontologies, [merged.correspondences[n] for n in sorted(numbers)])
    )
    return judgement.joined.consistent and all(c.fault is not Fault.NOT_SIMPLE for c in judgement.conflicts)


def test_a_module_keeps_every_fault_and_is_smaller(unions):
    faults = [
        (u, e) for u in unions for e in sorted(judge_fast(u).joined.unsatisfiable)[:1] if e.op == "class"
    ]
    faults = [(u, e) for u, e in faults if _is_survivable(u, range(len(u.correspondences)))]
    modules = [[merged.axioms[place] for place in module(merged.axioms, entity)] for merged, entity in faults]
    assert any(len(part) < len(merged.axioms) for part, (merged, _) in zip(modules, faults, strict=True))
    assert all(
        entity in answer.unsatisfiable for (_, entity), answer in zip(faults, classify(modules), strict=True)
    )
