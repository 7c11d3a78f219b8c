"""Best pair first."""

from dataclasses import dataclass

import numpy as np

from storematch.features.task import Task
from storematch.model.similarity import Similarity
from storematch.selection.selector import Cardinality


def greedy(similarity: Similarity, cardinality: Cardinality = Cardinality.ONE_TO_ONE) -> Similarity:
    """Of equal scores, the pair with the earlier IRIs wins. Only equivalences compete for an entity."""
    competing = np.flatnonzero(similarity.relations == 0)
    order = competing[np.argsort(-similarity.scores[competing].round(9), kind="stable")]
    row_taken, column_taken = bytearray(similarity.shape[0]), bytearray(similarity.shape[1])
    one_target, one_source = cardinality.one_target_each, cardinality.one_source_each
    chosen = similarity.relations != 0
    pairs = zip(
        order.tolist(), similarity.rows[order].tolist(), similarity.columns[order].tolist(), strict=True
    )
    for place, row, column in pairs:
        if not (row_taken[row] or column_taken[column]):
            chosen[place] = True
            row_taken[row], column_taken[column] = one_target, one_source
    return similarity.keep(chosen)


@dataclass(frozen=True)
class Greedy:
    def select(self, similarity: Similarity, task: Task, cardinality: Cardinality) -> Similarity:
        return greedy(similarity, cardinality)
