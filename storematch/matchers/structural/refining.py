"""What matchers of structure share: they build on a preliminary similarity."""

import numpy as np

from storematch.features.task import Task
from storematch.matchers.lexical.words import Words
from storematch.model.similarity import Scores, Similarity


def preliminary(task: Task) -> Similarity:
    """The equivalences of the step before, and for certain the given pairs and the shared entities.

    Where nothing was found before, the names' words stand in.
    """
    found = task.found.keep(task.found.relations == 0) if len(task.found) else Words().match(task)
    certain = task.given.union(task.shared())
    joined = found.union(certain.with_scores(np.ones(len(certain))))
    rows, columns = joined.rows, joined.columns
    kept = task.like_kinds(rows, columns) & (task.forbidden.find(rows, columns) < 0)
    return Similarity.of(task.shape, rows[kept], columns[kept], joined.scores[kept])


def blended(before: Scores, opinions: list[Scores], weight: float) -> Scores:
    """The mean of the opinions gets this share. NaN is no opinion, and with none the score before stands."""
    table = np.array(opinions).reshape(len(opinions), len(before))
    count = (~np.isnan(table)).sum(axis=0)
    mean = np.nansum(table, axis=0) / np.maximum(count, 1)
    return np.where(count > 0, (1 - weight) * before + weight * mean, before).clip(0, 1)


def with_other_relations(found: Similarity, task: Task) -> Similarity:
    """Relations other than equivalence that earlier steps found pass through."""
    return found.union(task.found.keep(task.found.relations != 0))
