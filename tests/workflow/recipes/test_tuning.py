import json

import numpy as np
import pytest

from storematch.model import Alignment, Correspondence, Entity
from storematch.model.similarity import Similarity
from storematch.workflow.alignments.curves import Point, plot_threshold_curve, threshold_curve
from storematch.workflow.recipes.recipe import load_recipe
from storematch.workflow.recipes.tuning.reference import Score, split
from tests.support import REFERENCE, SHOP, WORKSHOP, A, B, task_of
from tests.toolbox import classes

MISWEIGHTED = """
[matchers.strings]
[matchers.noise]
use = "query"
query = "SELECT ?entity (STRLEN(REPLACE(MD5(STR(?entity)), '[0-9]', '')) AS ?value) { ?entity a ?type }"
[matchers.blend]
use = "parallel"
steps = ["strings", "noise"]
weights = [0.5, 0.5]
"""


def pair(source, target, confidence=1.0, **others):
    return Correspondence(Entity(f"{A}{source}"), Entity(f"{B}{target}"), confidence=confidence, **others)


@pytest.fixture(scope="module")
def task():
    letters = classes(" ".join("abcdefghijkl"))
    return task_of(letters, letters)


def test_the_parts_share_no_entity_and_a_backward_reference_will_do(task):
    reference = Alignment((*(pair(c, c) for c in "abcdefgh"), pair("a", "i"), pair("j", "b")))
    for seed in range(10):
        seen, unseen = split(task, reference.reversed(), 0.25, seed, complete=False)
        assert len(seen.right) + len(unseen.right) == 10 and 2 <= len(unseen.right) <= 4
        assert not (seen.sources & unseen.sources).any() and not (seen.targets & unseen.targets).any()


@pytest.mark.parametrize(("complete", "judged"), [(False, 4), (True, 5)])
def test_a_partial_reference_judges_only_what_it_knows(task, complete, judged):
    reference = Alignment((*(pair(c, c) for c in "abcd"), pair("k", "k", negated=True)))
    found = Similarity.of(task.shape, [0, 1, 2, 10, 11], [0, 1, 8, 10, 11])
    first, second = (judge.score(found) for judge in split(task, reference, 0.5, 0, complete))
    total = Score(
        first.found + second.found, first.correct + second.correct, first.expected + second.expected
    )
    assert total == Score(judged, 2, 4)


def test_pairs_that_a_partial_reference_cannot_judge_still_cost(task):
    seen, _ = split(task, Alignment(tuple(pair(c, c) for c in "abcd")), 0.25, 0, complete=False)
    few, many = (Similarity.of(task.shape, np.arange(n), np.arange(n)) for n in (4, 12))
    assert seen.score(few) == seen.score(many) and seen.merit(few) > seen.merit(many)


def test_tuning_lowers_a_threshold_that_is_too_high_and_writes_the_recipe(cli, tmp_path):
    arguments = "tune", WORKSHOP, SHOP, REFERENCE, "--method", "documents", "--set", "threshold=0.99"
    report = json.loads(cli(*arguments, "--vary", "threshold", "-o", tmp_path / "tuned.toml", "--json").out)
    assert report["after"]["held_out"]["f1"] > report["before"]["held_out"]["f1"] + 0.2
    assert report["settings"] == {"selection.threshold": load_recipe(tmp_path / "tuned.toml").threshold}
    matched = cli("match", WORKSHOP, SHOP, "--method", tmp_path / "tuned.toml", "--no-repair")
    assert len(matched.out.splitlines()) - 1 == report["after"]["correspondences"]
    assert "held out" in cli(*arguments, "--trials", 2).out


def test_tuning_takes_weight_from_a_useless_matcher(cli, tmp_path):
    (tmp_path / "mine.toml").write_text(MISWEIGHTED)
    options = "--method", tmp_path / "mine.toml", "--complete", "--trials", 6, "--json"
    report = json.loads(cli("tune", WORKSHOP, SHOP, REFERENCE, *options).out)
    useful, useless = report["settings"]["matchers.blend.weights"]
    assert useful > useless and report["after"]["held_out"]["f1"] > report["before"]["held_out"]["f1"]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (("--held-out", 1), "--held-out"),
        (("--vary", "cardinality"), "not a threshold or a weight"),
        (("--vary", "treshold"), "Did you mean 'threshold'"),
        (("-o", "tuned.rdf"), "must end in .toml"),
        (("--kinds", "concept"), "at least 4"),
    ],
)
def test_refusals(cli, options, message):
    outcome = cli("tune", WORKSHOP, SHOP, REFERENCE, "--method", "documents", *options)
    assert outcome.status == 2 and message in outcome.err


FOUND = Alignment((pair("a", "a", 0.9), pair("b", "x", 0.6), pair("c", "c", 0.6), pair("d", "x", 0.2)))
EXPECTED = Alignment(tuple(pair(c, c) for c in "abcd"))


def test_the_curve_has_a_point_for_each_confidence():
    assert threshold_curve(FOUND, EXPECTED.reversed()) == [
        Point(0.2, 2 / 4, 2 / 4, 4 / 8),
        Point(0.6, 2 / 3, 2 / 4, 4 / 7),
        Point(0.9, 1, 1 / 4, 2 / 5),
    ]


@pytest.mark.parametrize(
    ("found", "title"), [(FOUND, "Best F1 0.571, at 0.6"), (Alignment(), "No equivalences")]
)
def test_the_plot_names_the_best_threshold(tmp_path, found, title):
    plot_threshold_curve(found, EXPECTED, tmp_path / "curve.svg")
    assert title in (tmp_path / "curve.svg").read_text()
