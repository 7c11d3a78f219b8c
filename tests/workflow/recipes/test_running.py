from dataclasses import dataclass, replace

import numpy as np
import pytest

from storematch.model import InputError, Relation, StorematchWarning
from storematch.model.similarity import RELATIONS, Similarity
from storematch.workflow.recipes.combining import Filter, Fixpoint, Parallel, Previous, Sequence
from storematch.workflow.recipes.recipe import load_recipe
from storematch.workflow.recipes.running import score, select
from tests.support import task_of
from tests.toolbox import classes

NARROWER = RELATIONS.index(Relation.NARROWER)


@pytest.fixture(scope="module")
def task():
    return task_of(classes("A B") + " :p a owl:ObjectProperty .", classes("X Y"))


@dataclass(frozen=True)
class Fixed:
    pairs: dict
    relation: int = 0

    def match(self, task):
        rows, columns = zip(*self.pairs, strict=True)
        return Similarity.of(task.shape, rows, columns, list(self.pairs.values()), self.relation)


class Rescoring(Fixed):
    def score(self, task, rows, columns):
        return np.full(len(rows), 0.2)


class Halving:
    def match(self, task):
        return task.found.with_scores(task.found.scores / 2)


def recipe_of(matchers, **selection):
    return replace(load_recipe("documents", selection), matchers=matchers)


def scores(similarity):
    return dict(zip(zip(similarity.rows, similarity.columns, strict=True), similarity.scores, strict=True))


def test_a_sequence_hands_on_its_result_and_keeps_each_steps_evidence(task):
    matchers = {
        "first": Fixed({(0, 0): 0.8, (2, 0): 1}),
        "half": Halving(),
        "twice": Sequence(("half", "half")),
    }
    found = score(recipe_of(matchers), task)
    assert scores(found) == {(0, 0): 0.2}
    assert {name: part.scores.tolist() for name, part in found.evidence.items()} == {
        "first": [0.8],
        "half": [0.2],
    }


def test_parallel_asks_for_the_scores_that_a_matcher_did_not_propose(task):
    matchers = {
        "a": Rescoring({(0, 0): 1.0}),
        "b": Fixed({(1, 1): 0.6}),
        "c": Parallel(("a", "b"), weights=(3, 1)),
    }
    found = score(recipe_of(matchers), task)
    assert scores(found) == pytest.approx({(0, 0): 0.75, (1, 1): 0.75 * 0.2 + 0.25 * 0.6})
    assert scores(found.evidence["a"]) == {(0, 0): 1, (1, 1): 0.2}


def test_parallel_blends_with_the_step_before_and_lets_other_relations_pass(task):
    matchers = {
        "first": Fixed({(0, 0): 0.8}),
        "before": Previous(),
        "half": Halving(),
        "product": Parallel(("before", "half"), "product"),
        "below": Fixed({(1, 0): 0.9}, NARROWER),
        "all": Parallel(("product", "below")),
    }
    found = score(recipe_of(matchers), task)
    assert scores(found) == pytest.approx({(0, 0): 0.8 * 0.4 / 2, (1, 0): 0.9})
    assert found.relations.tolist() == [0, NARROWER]


@pytest.mark.parametrize(
    ("judge", "threshold", "kept"),
    [
        (Fixed({(0, 0): 0.1, (1, 1): 0.5, (0, 1): 1}), 0.5, {(1, 1): 0.4}),
        (Rescoring({(0, 0): 0.2}), 0.2, {(0, 0): 0.9, (1, 1): 0.4}),
        (None, 0.5, {(0, 0): 0.9}),
    ],
)
def test_a_filter_only_takes_pairs_away(task, judge, threshold, kept):
    judges = {"judge": judge} if judge else {}
    matchers = {
        "first": Fixed({(0, 0): 0.9, (1, 1): 0.4}),
        **judges,
        "filter": Filter(tuple(judges), threshold),
    }
    assert scores(score(recipe_of(matchers), task)) == kept


def test_a_fixpoint_is_reached_or_warned_of(task):
    matchers = {"first": Fixed({(0, 0): 0.9}), "half": Halving()}
    loop = Fixpoint(("half",), start_weight=0.5, tolerance=1e-6)
    # x = 0.5 * 0.9 + 0.5 * x / 2
    assert scores(score(recipe_of(matchers | {"loop": loop}), task)) == pytest.approx({(0, 0): 0.6}, abs=1e-5)
    with pytest.warns(StorematchWarning, match="had not settled after 2 rounds"):
        score(recipe_of(matchers | {"loop": replace(loop, rounds=2)}), task)


def test_a_matcher_that_returns_another_shape_is_named(task):
    class Wrong:
        def match(self, task):
            return Similarity.of((1, 1))

    with pytest.raises(InputError, match="'odd' must return"):
        score(recipe_of({"odd": Wrong()}), task)


@pytest.mark.parametrize("selector", ["greedy", "stable", "optimal", "genetic", "hill-climbing"])
def test_other_relations_pass_any_selector_but_not_the_threshold(task, selector):
    found = Similarity.of(task.shape, [0, 1, 1], [0, 0, 1], [0.8, 0.9, 0.3], [0, NARROWER, NARROWER])
    recipe = recipe_of({}, **{"selection.use": selector, "threshold": 0.5})
    assert scores(select(recipe, found, task)) == {(0, 0): 0.8, (1, 0): 0.9}


@pytest.mark.parametrize(
    ("kind", "threshold", "count"),
    [
        ("hard", 0.3, 2),
        ("delta", 0.3, 3),
        ("proportional", 0.9, 1),
        ("percentage", 0.5, 2),
        ("normalised", 1, 2),
    ],
)
def test_kinds_of_threshold(task, kind, threshold, count):
    found = Similarity.of(task.shape, [0, 1, 1], [0, 1, 0], [0.5, 0.4, 0.2])
    recipe = recipe_of({}, threshold_kind=kind, threshold=threshold, cardinality="n:m")
    assert len(select(recipe, found, task)) == count


def test_given_pairs_take_their_entities_first(task):
    known = replace(task, given=Similarity.of(task.shape, [0], [0]))
    found = Similarity.of(task.shape, [0, 0, 1], [0, 1, 1], [1, 0.9, 0.8])
    assert scores(select(recipe_of({}), found, known)) == {(1, 1): 0.8}
