"""From a pair of ontologies and its reference to examples for the fit."""

from dataclasses import replace
from functools import cache

import numpy as np

from benchmarks.fit.groups import Case, Group
from benchmarks.tracks import Pair
from storematch.features.entities import entities
from storematch.features.task import Task
from storematch.matchers.default.evidence import gather
from storematch.matchers.default.fitting import RIGHT, UNKNOWN, WRONG, Examples
from storematch.matchers.default.further_partners import further_signals
from storematch.matchers.default.matcher import Default, shape_signals
from storematch.matchers.default.model import Weights, log_odds
from storematch.matchers.default.signals import Signals
from storematch.matchers.lexical.embeddings.matcher import Embeddings
from storematch.model.similarity import Indices, Mask, Similarity

LEAST_ODDS = -9.0  # a wrong pair below these teaches nothing
MARGINS = {RIGHT: -2.5, WRONG: 1.5}  # a case must hold with room to spare, as its like will differ from it
JOBS = 2


def examples_of(group: Group, weights: Weights, hinted: bool = False) -> list[Examples]:
    found = (examples for pair in group.pairs for examples in _of_pair(pair, weights, hinted))
    return [replace(examples, importance=group.importance) for examples in found]


@cache
def hints(pair: Pair) -> Similarity:
    return Embeddings().match(Task.of(*pair.ontologies, jobs=JOBS))


def _of_pair(pair: Pair, weights: Weights, hinted: bool) -> list[Examples]:
    matcher, task = Default(), Task.of(*pair.ontologies, jobs=JOBS)
    task = replace(task, found=hints(pair)) if hinted else task
    weighed = matcher.weigh(task, gather(task, matcher, matcher.rules, weights), weights)
    pairs, labels = weighed.pairs, _labels(pair, task, weighed.pairs)
    offsets = weighed.odds - log_odds(weighed.signals, weights)  # where both sides have one entity
    if isinstance(pair, Case):
        offsets += MARGINS[RIGHT] * (labels == RIGHT) + MARGINS[WRONG] * (labels == WRONG) * (not hinted)
    chosen = (weighed.odds > LEAST_ODDS) | (labels == RIGHT)
    competing = Examples.of(pairs.rows, pairs.columns, weighed.signals, labels, chosen)
    found = [replace(competing, offsets=offsets[chosen])]
    if hinted or isinstance(pair, Case):
        return found
    beaten, signals = further_signals(pairs, weighed.odds, weighed.belief)
    found.append(_each_alone(signals, labels, beaten))
    if shaped := matcher.by_shape(task, weighed):
        found.append(_each_alone(shape_signals(shaped), _labels(pair, task, shaped), shaped.scores > 0))
    return found


def _each_alone(signals: Signals, labels: Indices, chosen: Mask) -> Examples:
    numbers = np.arange(len(labels))
    return Examples.of(numbers, numbers, signals, labels, chosen & (labels != UNKNOWN))


def _labels(pair: Pair, task: Task, pairs: Similarity) -> Indices:
    sources, targets = entities(task.source).iris, entities(task.target).iris
    links = (
        (sources[r], targets[c]) for r, c in zip(pairs.rows.tolist(), pairs.columns.tolist(), strict=True)
    )
    codes = {True: RIGHT, False: WRONG, None: UNKNOWN}
    labels = [codes[pair.opinion(pair.link(link)) if link[0] != link[1] else None] for link in links]
    return np.array(labels, np.int64) * task.allowed(pairs.rows, pairs.columns)
