"""Entities are similar if their neighbours are."""

from collections.abc import Callable
from dataclasses import dataclass
from enum import StrEnum

import numpy as np

from storematch.features.task import Task
from storematch.matchers.structural.edges import Edge, aligned_roles, graph_pairs
from storematch.matchers.structural.refining import blended, preliminary, with_other_relations
from storematch.measures.linkage import Linkage, linked_by_matrix, sizes
from storematch.measures.nearest import nearest
from storematch.measures.reach import descendants, leaves, ones
from storematch.measures.vectors import unit_rows
from storematch.model.settings import Count, Share
from storematch.model.similarity import Indices, Scores, Similarity, Sparse


class Neighbourhood(StrEnum):
    SUCCESSORS = "successors"
    DESCENDANTS = "descendants"
    LEAVES = "leaves"
    PREDECESSORS = "predecessors"
    ANCESTORS = "ancestors"


_MEMBERS: dict[Neighbourhood, Callable[[Sparse], Sparse]] = {
    Neighbourhood.SUCCESSORS: ones,
    Neighbourhood.DESCENDANTS: descendants,
    Neighbourhood.LEAVES: leaves,
    Neighbourhood.PREDECESSORS: lambda edges: ones(edges.T),
    Neighbourhood.ANCESTORS: lambda edges: descendants(ones(edges.T)),
}

Sets = list[tuple[Sparse, Sparse]]


@dataclass(frozen=True)
class Neighbours:
    """The mean over every relation and neighbourhood in which both entities have neighbours."""

    edges: tuple[Edge, ...] = tuple(Edge)
    sets: tuple[Neighbourhood, ...] = (Neighbourhood.SUCCESSORS, Neighbourhood.PREDECESSORS)
    linkage: Linkage = Linkage.BEST_MATCH
    weight: Share = 1.0  # the rest of the score is the preliminary one
    role_threshold: Share = 0.6  # from here on, two roles count as one relation
    candidates: Count = 10

    def match(self, task: Task) -> Similarity:
        before = preliminary(task)
        sets = self._sets(task, before)
        anchors = before.top(1).matrix
        proposed = (
            nearest(unit_rows(ours @ anchors), unit_rows(theirs), self.candidates, task.jobs)
            for ours, theirs in sets
        )
        pairs = before.union(*(Similarity.of(task.shape, *pairs) for pairs in proposed))
        pairs = pairs.keep(task.like_kinds(pairs.rows, pairs.columns))
        found = pairs.with_scores(self._scores(before, sets, pairs.rows, pairs.columns))
        # Earlier pairs always stay: in an iteration, those near the cut would come and go for ever.
        earlier = found.keep(before.find(found.rows, found.columns) >= 0)
        return with_other_relations(earlier.union(found.top(self.candidates)), task)

    def score(self, task: Task, rows: Indices, columns: Indices) -> Scores:
        before = preliminary(task)
        return self._scores(before, self._sets(task, before), rows, columns)

    def _sets(self, task: Task, before: Similarity) -> Sets:
        graphs = graph_pairs(task, self.edges, aligned_roles(task, before, self.role_threshold))
        return [
            (_MEMBERS[name](ours), _MEMBERS[name](theirs))
            for ours, theirs in graphs
            if ours.nnz and theirs.nnz
            for name in self.sets
        ]

    def _scores(self, before: Similarity, sets: Sets, rows: Indices, columns: Indices) -> Scores:
        opinions = []
        for ours, theirs in sets:
            both = (sizes(ours)[rows] > 0) & (sizes(theirs)[columns] > 0)
            opinion = np.full(len(rows), np.nan)
            opinion[both] = linked_by_matrix(
                self.linkage, ours, theirs, rows[both], columns[both], before.matrix
            )
            opinions.append(opinion)
        return blended(before.at(rows, columns), opinions, self.weight)
