"""Matching through a third ontology, which knows names and links that the two sides lack."""

from dataclasses import replace

import numpy as np

from storematch.features.ontology import Ontology
from storematch.features.structure import disjoints, links, parents
from storematch.features.task import Task
from storematch.measures.linkage import entries
from storematch.measures.reach import ones, reachable
from storematch.measures.vectors import scale_columns, scale_rows
from storematch.model import Relation
from storematch.model.similarity import RELATIONS, Similarity, Sparse
from storematch.runtime.progress import stage
from storematch.selection.selector import Cardinality
from storematch.workflow.alignments.composition import TABLE
from storematch.workflow.recipes.recipe import Recipe
from storematch.workflow.recipes.running import score, select

EVIDENCE = "background"

_CODE = {relation: code for code, relation in enumerate(RELATIONS)}
_COMPOSED = np.array([[_CODE[TABLE[a, b]] if (a, b) in TABLE else -1 for b in RELATIONS] for a in RELATIONS])
_INVERSE = np.array([_CODE[relation.inverse] for relation in RELATIONS])


def through_background(task: Task, background: Ontology, recipe: Recipe) -> Similarity:
    """Both sides are matched to the background by the recipe, and the two results are composed.

    An entity that so finds no equivalent is related to the nearest one above it in the background's
    hierarchy. Classes are disjoint where the background says so of theirs.
    """
    with stage(EVIDENCE):
        inward = _anchors(task.source, background, recipe, task.jobs)
        outward = _reversed(_anchors(task.target, background, recipe, task.jobs))

        def by_way_of(between: Sparse, relation: Relation) -> Similarity:
            edges = between.tocoo()
            middle = Similarity.of(edges.shape, edges.row, edges.col, 1.0, _CODE[relation])
            found = _composed(_composed(inward, middle), outward)
            return found.keep(task.allowed(found.rows, found.columns))

        same = reachable(links(background)["equivalent"])
        direct = by_way_of(same, Relation.EQUIVALENT)
        settled = direct.keep(direct.relations == 0).union(task.given, task.shared())
        upward = ones(parents(background) @ same)
        narrower = by_way_of(_nearest_above(same, upward, inward, _reversed(outward)), Relation.NARROWER)
        broader = by_way_of(_nearest_above(same, upward, _reversed(outward), inward).T, Relation.BROADER)
        others = by_way_of(same @ disjoints(background) @ same, Relation.DISJOINT).union(
            narrower.keep(~np.isin(narrower.rows, settled.rows)),
            broader.keep(~np.isin(broader.columns, settled.columns)),
        )
        found = direct.union(others.keep(direct.find(others.rows, others.columns) < 0))
    return found.with_evidence({EVIDENCE: found})


def _anchors(side: Ontology, background: Ontology, recipe: Recipe, jobs: int) -> Similarity:
    """Several entities of a side may meet in one of the background; the final selection decides."""
    task = Task.of(side, background, jobs=jobs)
    chosen = select(replace(recipe, cardinality=Cardinality.MANY_TO_ONE), score(recipe, task), task)
    return replace(task.shared().union(chosen), evidence={})


def _nearest_above(same: Sparse, upward: Sparse, lower: Similarity, upper: Similarity) -> Sparse:
    """From the background entities that one side reaches to the first above them that the other does."""
    starts, stops = (same @ side.best_of_columns() > 0 for side in (lower, upper))
    passed = reachable(scale_rows(upward, ~stops), scale_rows(same @ upward, starts))
    return scale_columns(passed, stops)


def _composed(first: Similarity, second: Similarity) -> Similarity:
    ours, theirs = entries(second.matrix, first.columns)
    relations = _COMPOSED[first.relations[ours], second.relations[theirs]]
    scores = np.where(relations >= 0, first.scores[ours] * second.scores[theirs], 0)
    shape = first.shape[0], second.shape[1]
    return Similarity.of(shape, first.rows[ours], second.columns[theirs], scores, relations)


def _reversed(found: Similarity) -> Similarity:
    shape = found.shape[1], found.shape[0]
    return Similarity.of(shape, found.columns, found.rows, found.scores, _INVERSE[found.relations])
