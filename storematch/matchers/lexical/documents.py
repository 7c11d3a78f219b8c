"""The cosine of virtual documents."""

from dataclasses import dataclass

from storematch.features.documents import DocumentWeights, document_vectors
from storematch.features.task import Task
from storematch.measures.nearest import nearest
from storematch.measures.vectors import paired_products
from storematch.model.settings import Count
from storematch.model.similarity import Indices, Scores, Similarity


@dataclass(frozen=True)
class Documents(DocumentWeights):
    candidates: Count = 10

    def match(self, task: Task) -> Similarity:
        vectors = document_vectors(task.source, task.target, self)
        rows, columns = nearest(*vectors, self.candidates, task.jobs)
        return Similarity.of(task.shape, rows, columns, paired_products(*vectors, rows, columns).clip(0, 1))

    def score(self, task: Task, rows: Indices, columns: Indices) -> Scores:
        return paired_products(*document_vectors(task.source, task.target, self), rows, columns).clip(0, 1)
