"""What the searches for a mapping of high coincidence weight have in common."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Annotated, Literal

import numpy as np

from storematch.features.equal_names import equal_names
from storematch.features.task import Task
from storematch.features.typed_graph import typed_edges
from storematch.model.settings import Bounds, Count
from storematch.model.similarity import Mask, Similarity
from storematch.selection.genetic.coincidence import Coincidence
from storematch.selection.greedy import greedy
from storematch.selection.selector import Cardinality


@dataclass(frozen=True)
class Extraction(ABC):
    start: Literal["labels", "random"] = "labels"
    seed: int = 0
    span: Annotated[float, Bounds(0, 100)] = 10.0  # the distance that a score of 0 stands for
    closeness: Annotated[float, Bounds(0, 1000)] = 3.0  # or one preserved edge would outweigh any name
    candidates: Count = 10

    @abstractmethod
    def search(self, model: Coincidence, seeds: Mask) -> Mask:
        """One mapping."""

    def select(self, similarity: Similarity, task: Task, cardinality: Cardinality) -> Similarity:
        """Where the cardinality allows more than one to one, the best of the other pairs are added."""
        if not len(similarity):
            return similarity
        pairs, model, seeds = self.problem(similarity, task)
        best = pairs.keep(self.search(model, seeds))
        extracted = best.find(similarity.rows, similarity.columns) >= 0
        if cardinality is Cardinality.ONE_TO_ONE:
            return similarity.keep(extracted)
        wider = greedy(similarity.with_scores(similarity.scores + extracted), cardinality)
        return similarity.keep(similarity.find(wider.rows, wider.columns))

    def problem(self, similarity: Similarity, task: Task) -> tuple[Similarity, Coincidence, Mask]:
        """The candidates, their weights and the seeds. Settled pairs take part, for their edges."""
        pairs = similarity.top(self.candidates).union(task.given, task.shared())
        edges = typed_edges(task.source), typed_edges(task.target)
        model = Coincidence.of(
            pairs.rows, pairs.columns, self.span * (1 - pairs.scores), edges, self.closeness
        )
        if self.start == "random":
            return pairs, model, np.zeros(len(pairs), bool)
        return pairs, model, equal_names(task).find(pairs.rows, pairs.columns) >= 0
