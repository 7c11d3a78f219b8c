"""Running a recipe on a task."""

from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np

from storematch.features.entities import KINDS
from storematch.features.matchable import matchable
from storematch.features.task import Task
from storematch.model import InputError
from storematch.model.similarity import Indices, Scores, Similarity
from storematch.runtime.progress import stage
from storematch.selection.selector import DUPLICATES, Cardinality
from storematch.selection.thresholds import THRESHOLDS, percentage
from storematch.workflow.recipes.combining import Combination, Sequence
from storematch.workflow.recipes.recipe import Recipe


def score(recipe: Recipe, task: Task) -> Similarity:
    """All allowed candidates, with each matcher's scores as evidence."""
    runner, limits = _Runner(recipe), recipe.cardinality
    task = replace(task, one_target_each=limits.one_target_each, one_source_each=limits.one_source_each)
    found = Sequence(recipe.steps).combine(task, runner)
    return found.keep(task.allowed(found.rows, found.columns)).with_evidence(runner.evidence)


def select(recipe: Recipe, candidates: Similarity, task: Task) -> Similarity:
    """The given pairs come first. An entity that both sides share is its own partner, and is left out.

    Only equivalences compete for an entity: other relations need only pass the threshold.
    """
    settled = task.given.union(task.shared())
    unsettled = candidates.keep(settled.find(candidates.rows, candidates.columns) < 0)
    competing = unsettled.relations == 0
    others = unsettled.keep(~competing)
    if recipe.cardinality.one_target_each:
        competing &= ~np.isin(unsettled.rows, settled.rows)
    if recipe.cardinality.one_source_each:
        competing &= ~np.isin(unsettled.columns, settled.columns)
    passing = THRESHOLDS[recipe.threshold_kind]
    if passing is percentage:
        passing = partial(percentage, possible=_possible_pairs(task))
    with stage("selection"):
        equivalences = passing(unsettled.keep(competing), recipe.threshold)
        chosen = recipe.selector.select(equivalences, task, recipe.cardinality.for_selectors)
    if recipe.cardinality is Cardinality.AUTO and (copies := candidates.evidence.get(DUPLICATES)):
        repeating = unsettled.keep(copies.find(unsettled.rows, unsettled.columns) >= 0)
        chosen = chosen.union(passing(repeating, recipe.threshold))
    return passing(others, recipe.threshold).union(chosen) if len(others) else chosen


def _possible_pairs(task: Task) -> int:
    sources, targets = (
        np.bincount(kinds[matchable(side)], minlength=len(KINDS))
        for side, kinds in zip((task.source, task.target), task.kinds, strict=True)
    )
    return int(sources @ targets)


@dataclass
class _Runner:
    recipe: Recipe
    evidence: dict[str, Similarity] = field(default_factory=dict)

    def run(self, step: str, task: Task) -> Similarity:
        matcher = self.recipe.matchers[step]
        with stage(step):
            if isinstance(matcher, Combination):
                return matcher.combine(task, self)
            found = matcher.match(task)
        if not isinstance(found, Similarity) or tuple(found.shape) != task.shape:
            raise InputError(f"The matcher '{step}' must return a Similarity in the shape of the task.")
        found = found.keep(task.like_kinds(found.rows, found.columns))
        # A matcher that builds on the step before also hands on that step's evidence.
        own = {
            name: part for name, part in found.evidence.items() if task.found.evidence.get(name) is not part
        }
        self.evidence |= own or {step: replace(found, evidence={})}
        return found

    def rescore(self, step: str, task: Task, rows: Indices, columns: Indices) -> Scores | None:
        scorer = getattr(self.recipe.matchers[step], "score", None)
        if not callable(scorer):
            return None
        if not len(rows):
            return np.zeros(0)
        with stage(step):
            scores = np.asarray(scorer(task, rows, columns), np.float64)
        late = Similarity.of(task.shape, rows, columns, scores)
        if earlier := self.evidence.get(step):
            late = replace(earlier.union(late), names_met=earlier.names_met)
        self.evidence[step] = late
        return scores
