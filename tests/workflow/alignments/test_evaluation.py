import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

from storematch.formats.alignments.io import read_alignment, write_alignment
from storematch.model import Alignment, Relation
from storematch.workflow.alignments.evaluation import compare
from tests.formats.alignments.helpers import pair
from tests.support import REFERENCE, SHOP, WORKSHOP


def of(*records):
    return Alignment(records)


def test_the_scores():
    result = compare(of(pair("a"), pair("a"), pair("b")), of(pair("a"), pair("c"), pair("d"), pair("e")))
    assert (result.precision, result.recall, result.f1) == (1 / 2, 1 / 4, pytest.approx(1 / 3))
    assert (result.wrong, len(result.missed)) == ((pair("b"),), 3)


def test_what_does_not_count():
    found = of(pair("a"), pair("open"), pair("sub", relation=Relation.NARROWER), pair("no", negated=True))
    result = compare(found, of(pair("a"), pair("open", relation=Relation.OTHER, predicate="?").reversed()))
    assert (result.found, result.expected, result.f1, result.unscored) == (1, 1, 1, 2)


def test_all_relations_minds_the_direction():
    narrower, broader = pair(relation=Relation.NARROWER), pair(relation=Relation.BROADER)
    assert compare(of(narrower), of(narrower.reversed()), all_relations=True).f1 == 1
    assert compare(of(narrower), of(broader), all_relations=True).f1 == 0


def test_nothing_found_scores_zero():
    result = compare(of(), of())
    assert (result.precision, result.recall, result.f1) == (0, 0, 0)


alignments = st.lists(st.builds(pair, st.sampled_from("abc"), st.sampled_from("xy"))).map(lambda c: of(*c))


@given(alignments, alignments)
def test_swapping_the_two_swaps_precision_and_recall(first, second):
    assert compare(first, second).precision == compare(second.reversed(), first).recall


def test_a_reversed_reference_is_noticed(cli, tmp_path):
    write_alignment(read_alignment(REFERENCE).reversed(), reverse := tmp_path / "reverse.rdf")
    outcome = cli("evaluate", REFERENCE, reverse, "--json")
    assert json.loads(outcome.out).items() >= {"f1": 1.0, "reference_reversed": True}.items()
    assert "from target to source" in outcome.err


def test_missed_pairs_are_listed_with_labels(cli, tmp_path):
    reference = read_alignment(REFERENCE)
    write_alignment(reference.with_records(reference.records[1:]), found := tmp_path / "found.csv")
    arguments = "evaluate", found, REFERENCE, "--details", "--source", WORKSHOP, "--target", SHOP
    [missed] = json.loads(cli(*arguments, "--json").out)["missed"]
    assert (missed["source"], missed["target"]) == reference.records[0].pair
    assert missed["target_label"] not in missed["target"]
    assert missed["target_label"] in cli(*arguments).out


def test_a_stored_alignment_and_a_plot(cli, kb, tmp_path):
    cli("import", REFERENCE, "--store", kb, "--name", "a", "--source", "workshop", "--target", "shop")
    outcome = cli("evaluate", "a", REFERENCE, "--store", kb, "--plot", plot := tmp_path / "curve.svg")
    assert "F1         1.000" in outcome.out
    assert "Best F1 1.000" in plot.read_text()


def test_alignments_of_other_ontologies_are_noticed(cli, tmp_path):
    write_alignment(of(pair()), other := tmp_path / "other.rdf")
    assert "no entity in common" in cli("evaluate", other, REFERENCE).err
