"""Falcon-AO: LMO's confident pairs are GMO's input, and structure settles what words left open."""

from dataclasses import dataclass

import numpy as np

from storematch.features.matchable import matchable
from storematch.features.task import Task
from storematch.matchers.falcon.gmo import Gmo, TooLarge
from storematch.matchers.falcon.lmo import Lmo
from storematch.model.errors import warn
from storematch.model.settings import Count, Share
from storematch.model.similarity import Similarity
from storematch.runtime.progress import stage


@dataclass(frozen=True)
class Falcon(Lmo, Gmo):
    comparable: Share = 0.6  # from this structural comparability up, GMO has its full say
    megabytes: Count = 400

    def match(self, task: Task) -> Similarity:
        with stage("lmo"):
            words = Lmo.match(self, task)
        seeds = self.seeds(task, words)
        try:
            with stage("gmo"):
                structure = self.similarity(task, seeds)
        except TooLarge:
            warn("These ontologies are too large for GMO without known pairs, so only LMO's result is given.")
            return words
        trust = min(1.0, _comparability(task, seeds, structure) / (self.comparable or np.finfo(float).tiny))
        pairs = words.union(structure)
        by_words, by_structure = (part.at(pairs.rows, pairs.columns) for part in (words, structure))
        scores = 1 - (1 - by_words) * (1 - trust * by_structure)
        return pairs.with_scores(scores).with_evidence({"gmo": structure})


def _comparability(task: Task, seeds: Similarity, structure: Similarity) -> float:
    """How well the entities that are left find a partner by structure, on the side where they do best."""
    settled = seeds.union(task.given, task.shared())
    means = [0.0]
    for ontology, best, taken in (
        (task.source, structure.best_of_rows(), settled.best_of_rows()),
        (task.target, structure.best_of_columns(), settled.best_of_columns()),
    ):
        if (left := matchable(ontology) & (taken == 0)).any():
            means.append(float(best[left].mean()))
    return max(means)
