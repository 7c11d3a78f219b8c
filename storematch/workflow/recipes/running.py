"""Running a recipe on a task."""

from dataclasses import replace

import numpy as np

from storematch.features.task import Task
from storematch.model.progress import stage
from storematch.model.similarity import Similarity
from storematch.workflow.recipes.recipe import Recipe


def score(recipe: Recipe, task: Task) -> Similarity:
    """All allowed candidates, with each matcher's scores as evidence."""
    evidence: dict[str, Similarity] = {}
    for name, matcher in recipe.matchers.items():
        with stage(name):
            found = matcher.match(task)
        found = found.keep(task.like_kinds(found.rows, found.columns))
        evidence |= found.evidence or {name: found}
        task = replace(task, found=found)
    return task.found.keep(task.allowed(task.found.rows, task.found.columns)).with_evidence(evidence)


def select(recipe: Recipe, candidates: Similarity, task: Task) -> Similarity:
    """The given pairs come first. An entity that both sides share is its own partner, and is left out."""
    settled = task.given.union(task.shared())
    passing = candidates.scores.round(9) >= recipe.threshold
    equivalent = candidates.relations == 0
    if recipe.cardinality.one_target_each:
        passing &= ~(equivalent & np.isin(candidates.rows, settled.rows))
    if recipe.cardinality.one_source_each:
        passing &= ~(equivalent & np.isin(candidates.columns, settled.columns))
    passing &= settled.find(candidates.rows, candidates.columns) < 0
    with stage("selection"):
        return recipe.selector.select(candidates.keep(passing), task, recipe.cardinality)
