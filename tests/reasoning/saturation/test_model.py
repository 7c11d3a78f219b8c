"""Saturation against the tableau, which `test_against_hermit` holds against HermiT."""

import random
from collections import Counter

import pytest

from storematch.reasoning.conflicts.fast import FastSearch
from storematch.reasoning.merged_ontology import MergedOntology
from storematch.reasoning.rules.compiling import compiled
from storematch.reasoning.saturation.closure import Closure
from storematch.reasoning.saturation.doubts import mark_doubts
from storematch.reasoning.saturation.index import RuleIndex
from storematch.reasoning.saturation.model import Choices, Model
from storematch.reasoning.saturation.tracing import Tracer
from storematch.reasoning.tableau.prover import Effort, Prover
from tests.reasoning.cases import case
from tests.reasoning.random_ontologies import random_case
from tests.reasoning.repair.test_repair import CONFLICTS

NO_TABLEAU = Effort(tableau=-1)  # but for a trace's module


def merged_case(*texts):
    *sides, alignment = case(*texts)
    return MergedOntology(sides, list(alignment))


def saturated(prover, off):
    closure = Closure(prover.rules, prover.saturation_steps)
    closure.switch_off(off)
    model = Model(closure, RuleIndex(closure, all_links=True), Choices(10**6))
    nodes = {goal: model.node_of(goal) for goal in prover.goals}
    model.saturate(prover.saturation_steps, None)
    mark_doubts(model)
    return model, nodes


def test_a_trace_without_choices_is_a_proof_and_a_node_without_doubt_has_a_model():
    seen = Counter()
    for seed in range(120):
        chance = random.Random(seed)
        *sides, alignment = random_case(chance, chance.choice((4, 6, 8, 10)))
        merged = MergedOntology(sides, list(alignment))
        prover = Prover(compiled(merged.axioms, merged.owners), Effort(goal=5000))
        off = {number for number in range(len(alignment)) if chance.random() < 0.3}
        model, nodes = saturated(prover, off)
        facts_hold = not any(nodes[one].failed or nodes[one].doubtful for one in prover.individuals)
        for goal, node in nodes.items():
            if node.failed and not (trace := Tracer(model, off).trace(goal)).guessed:
                alone = Prover(
                    compiled([merged.axioms[n] for n in trace.axioms], [-1] * len(trace.axioms)), Effort()
                )
                assert alone.refute(alone.concept(prover.goals[goal]), ()), seed
                assert off.isdisjoint(merged.owners[n] for n in trace.axioms), seed
                seen["proved"] += 1
            elif facts_hold and not (node.failed or node.doubtful):
                assert not prover.refute(goal, off if node.spared or prover.individuals else ()), seed
                seen["cleared"] += 1
    assert seen["proved"] > 100 and seen["cleared"] > 2000


@pytest.mark.parametrize(
    "name",
    [
        *("definition", "range", "inverse", "universal", "existential on the left", "transitive", "chain"),
        *("functional", "inverse functional", "covering", "union in a domain", "datatypes", "two values"),
        *("hasValue", "sameAs", "facts", "AllDisjointClasses"),
    ],
)
def test_common_conflicts_need_no_tableau_over_the_whole(name):
    merged = merged_case(*CONFLICTS[name])
    blamed = {
        member for conflict in FastSearch(merged, effort=NO_TABLEAU)(set()) for member in conflict.members
    }
    assert 0.5 in {merged.correspondences[member].confidence for member in blamed}


def test_a_conflict_at_the_end_of_a_model_that_is_exponential_as_a_tree():
    source = "".join(
        f":N{n} < [ on :p someValuesFrom :N{n + 1} ] , [ on :q someValuesFrom :N{n + 1} ] ."
        for n in range(40)
    )
    source += ":N40 < :B . :B % :C . :N0 < :A . :q rdfs:range :D ."
    target = ":A < [ on :p allValuesFrom :C ] . :p a owl:TransitiveProperty ."
    search = FastSearch(merged_case(source, target, "A = A, C = C, p = p"), effort=NO_TABLEAU)
    assert [conflict.members for conflict in search(set())] == [{0, 1, 2}]
    assert not search.undecided


def test_a_choice_that_misleads_is_made_anew():
    source = ":A < [ owl:unionOf ( :B :C ) ] . :B < [ on :p someValuesFrom :X ] ."
    source += ":A < [ on :p allValuesFrom :Y ] . :X % :Y ."
    search = FastSearch(merged_case(source, "", "A = A"), effort=NO_TABLEAU)
    assert not list(search(set())) and not search.undecided


def test_a_pair_that_comes_back_is_tested_again():
    search = FastSearch(merged_case(*CONFLICTS["range"]))
    assert not list(search({1}))
    assert [conflict.members for conflict in search(set())] == [{0, 1}]


def test_what_outgrows_the_saturation_goes_to_the_tableau():
    search = FastSearch(
        merged_case(*CONFLICTS["universal"]), effort=Effort(saturation=0, saturation_per_concept=0)
    )
    assert any(conflict.members for conflict in search(set()))


def test_a_chain_whose_labels_outgrow_the_limit_is_still_tested_all_along():
    source = "".join(f":N{n + 1} < :N{n} , [ on :p someValuesFrom :F{n} ] ." for n in range(400))
    merged = merged_case(source + ":F250 % :C .", ":p rdfs:range :C .", "C = C, p = p")
    search = FastSearch(merged, effort=Effort(saturation=20_000, saturation_per_concept=0, tableau=-1))
    assert {conflict.members for conflict in search(set())} == {frozenset([0, 1])}
