"""Stable marriage, by Gale and Shapley: no source and target both prefer each other to what they have."""

from dataclasses import dataclass

import numpy as np

from storematch.features.task import Task
from storematch.model.similarity import Similarity
from storematch.selection.greedy import greedy
from storematch.selection.selector import Cardinality


def stable(similarity: Similarity, cardinality: Cardinality = Cardinality.ONE_TO_ONE) -> Similarity:
    """Sources propose, and a target leaves its partner only for a better one. Only equivalences compete."""
    if cardinality is not Cardinality.ONE_TO_ONE:
        return greedy(similarity, cardinality)  # one side never refuses, so the other gets its first choice
    rounded = similarity.scores.round(9)
    competing = np.flatnonzero(similarity.relations == 0)
    worst_first = competing[np.argsort(-rounded[competing], kind="stable")][::-1]
    rows, columns, scores = similarity.rows.tolist(), similarity.columns.tolist(), rounded.tolist()
    untried: dict[int, list[int]] = {}
    for place in worst_first.tolist():
        untried.setdefault(rows[place], []).append(place)
    engaged: dict[int, int] = {}
    free = sorted(untried, reverse=True)
    while free:
        choices = untried[free.pop()]
        while choices:
            proposal = choices.pop()
            held = engaged.get(columns[proposal])
            if held is None or scores[proposal] > scores[held]:
                engaged[columns[proposal]] = proposal
                if held is not None:
                    free.append(rows[held])
                break
    chosen = similarity.relations != 0
    chosen[list(engaged.values())] = True
    return similarity.keep(chosen)


@dataclass(frozen=True)
class Stable:
    def select(self, similarity: Similarity, task: Task, cardinality: Cardinality) -> Similarity:
        return stable(similarity, cardinality)
