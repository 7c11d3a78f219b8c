"""The largest parts of two ontologies that have the same shape and similar nodes."""

from dataclasses import dataclass

import numpy as np

from storematch.features.task import Task
from storematch.matchers.structural.edges import Edge, aligned_roles, graph_pairs
from storematch.matchers.structural.refining import preliminary, with_other_relations
from storematch.measures.subgraph import EXACT_UP_TO, conflicts, largest_compatible
from storematch.model.errors import warn
from storematch.model.settings import Count, Share
from storematch.model.similarity import Indices, Similarity


@dataclass(frozen=True)
class CommonSubgraph:
    """A pair's score is the mean of its own similarity and the whole subgraph's."""

    edges: tuple[Edge, ...] = (Edge.HIERARCHY, Edge.EXISTENTIAL, Edge.UNIVERSAL, Edge.DISJOINT)
    mean: Share = 0.8  # the similarity that the subgraph's pairs must have on average
    lowest: Share = 0.0  # and that each must have
    role_threshold: Share = 0.6
    candidates: Count = 3  # for each entity, unless the graphs are so small that all pairs are tried
    steps: Count = 200_000

    def match(self, task: Task) -> Similarity:
        before = preliminary(task)
        rows, columns = self._candidates(task, before)
        scores = before.at(rows, columns)
        graphs = graph_pairs(task, self.edges, aligned_roles(task, before, self.role_threshold))
        chosen, complete = largest_compatible(
            scores, conflicts(graphs, rows, columns, task.shape), self.mean, self.steps
        )
        if not complete:
            warn(
                f"common-subgraph stopped its search among {len(rows):,} candidates at its limit. "
                f"It found {len(chosen):,} pairs, and a larger common subgraph may exist."
            )
        whole = scores[chosen].sum() / max(len(chosen), 1)
        found = Similarity.of(task.shape, rows[chosen], columns[chosen], (scores[chosen] + whole) / 2)
        return with_other_relations(found, task)

    def _candidates(self, task: Task, before: Similarity) -> tuple[Indices, Indices]:
        small = task.shape[0] * task.shape[1] <= EXACT_UP_TO
        pairs = Similarity.from_matrix(np.ones(task.shape)) if small else before.top(self.candidates)
        rows, columns = pairs.rows, pairs.columns
        kept = task.allowed(rows, columns) & (before.at(rows, columns) >= self.lowest)
        settled = task.given.union(task.shared())
        taken = np.isin(rows, settled.rows) | np.isin(columns, settled.columns)
        kept &= ~taken | (settled.find(rows, columns) >= 0)
        return rows[kept], columns[kept]
