"""The cosine of virtual documents."""

from dataclasses import dataclass

from storematch.features.documents import DocumentWeights, document_vectors
from storematch.features.task import Task
from storematch.measures.nearest import nearest
from storematch.measures.vectors import paired_products
from storematch.model.similarity import Similarity


@dataclass(frozen=True)
class Documents(DocumentWeights):
    candidates: int = 10

    def match(self, task: Task) -> Similarity:
        source, target = document_vectors(task.source, task.target, self)
        rows, columns = nearest(source, target, self.candidates, task.jobs)
        return Similarity.of(
            task.shape, rows, columns, paired_products(source, target, rows, columns).clip(0, 1)
        )


MATCHER = Documents
