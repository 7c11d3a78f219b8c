"""Matching on what a user's own query returns, such as an in-house code."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

from storematch.features.custom import check_query, custom_values
from storematch.features.ontology import Ontology
from storematch.features.task import Task
from storematch.measures.nearest import nearest
from storematch.measures.strings import ngrams, squeezed
from storematch.measures.text import words
from storematch.measures.vectors import Bags, paired_products, shared_columns, tf_idf
from storematch.model import InputError
from storematch.model.errors import warn
from storematch.model.settings import Count, QueryText
from storematch.model.similarity import Indices, Scores, Similarity, Sparse

_TOKENS: dict[str, Callable[[str], list[str]]] = {
    "exact": lambda value: [value],
    "normalised": lambda value: [squeezed(value) or value],
    "words": words,
    "trigrams": lambda value: ngrams(squeezed(value)),
}


@dataclass(frozen=True)
class Query:
    """The TF-IDF cosine of two entities' values, or of the values' words or trigrams."""

    query: QueryText
    target_query: QueryText | None = None  # where the target keeps its values in another way
    compare: Literal["exact", "normalised", "words", "trigrams"] = "exact"
    candidates: Count = 10

    def __post_init__(self) -> None:
        for name, text in (("query", self.query), ("target_query", self.target_query)):
            try:
                if text is not None:
                    check_query(text)
            except InputError as error:
                raise InputError(f"{name} {error}") from None

    def match(self, task: Task) -> Similarity:
        source, target = self._vectors(task)
        rows, columns = nearest(source, target, self.candidates, task.jobs)
        return Similarity.of(
            task.shape, rows, columns, paired_products(source, target, rows, columns).clip(0, 1)
        )

    def score(self, task: Task, rows: Indices, columns: Indices) -> Scores:
        return paired_products(*self._vectors(task), rows, columns).clip(0, 1)

    def _vectors(self, task: Task) -> tuple[Sparse, Sparse]:
        source = self._bags(task.source, self.query)
        return tf_idf(*shared_columns(source, self._bags(task.target, self.target_query or self.query)))

    def _bags(self, ontology: Ontology, query: str) -> Bags:
        values, tokens = custom_values(ontology, query), _TOKENS[self.compare]
        if not any(values):
            warn(f"The recipe's query gives no value for any entity of {ontology.title}.")
        return Bags.of([sorted({token for value in own for token in tokens(value)}) for own in values])
