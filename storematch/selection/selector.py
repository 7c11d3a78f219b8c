"""The interface of a selector: a frozen dataclass whose fields are its settings.

`BUILT_IN` in this package offers one to recipes.
"""

from enum import StrEnum
from typing import Protocol

from storematch.features.task import Task
from storematch.model.similarity import Similarity


class Cardinality(StrEnum):
    """Source to target: under 1:n a source may have several targets, but a target has one source."""

    ONE_TO_ONE = "1:1"
    ONE_TO_MANY = "1:n"
    MANY_TO_ONE = "n:1"
    MANY_TO_MANY = "n:m"

    @property
    def one_target_each(self) -> bool:
        return self.endswith("1")

    @property
    def one_source_each(self) -> bool:
        return self.startswith("1")


class Selector(Protocol):
    def select(self, similarity: Similarity, task: Task, cardinality: Cardinality) -> Similarity:
        """Choose among pairs that are allowed and have passed the threshold."""
