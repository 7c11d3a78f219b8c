"""The interface of a selector: a frozen dataclass whose fields are its settings.

`BUILT_IN` in this package offers one to recipes.
"""

from enum import StrEnum
from typing import Protocol

from storematch.features.task import Task
from storematch.model.similarity import Similarity

DUPLICATES = "duplicates"  # a matcher's evidence of this name holds the pairs that repeat a better one


class Cardinality(StrEnum):
    """Source to target: under 1:n a source may have several targets, but a target has one source."""

    ONE_TO_ONE = "1:1"
    ONE_TO_MANY = "1:n"
    MANY_TO_ONE = "n:1"
    MANY_TO_MANY = "n:m"
    AUTO = "auto"  # 1:1, but duplicates share a partner. A selector is never given it.

    @property
    def for_selectors(self) -> "Cardinality":
        return Cardinality.ONE_TO_ONE if self is Cardinality.AUTO else self

    @property
    def one_target_each(self) -> bool:
        return self.for_selectors.endswith("1")

    @property
    def one_source_each(self) -> bool:
        return self.for_selectors.startswith("1")


class Selector(Protocol):
    def select(self, similarity: Similarity, task: Task, cardinality: Cardinality) -> Similarity:
        """Choose among pairs that are allowed and have passed the threshold."""
