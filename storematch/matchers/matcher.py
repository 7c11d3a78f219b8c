"""The interface of a matcher: a frozen dataclass whose fields are its settings.

`BUILT_IN` in this package offers one to recipes.
"""

from typing import Protocol

from storematch.features.task import Task
from storematch.model.similarity import Similarity


class Matcher(Protocol):
    def match(self, task: Task) -> Similarity:
        """Scores from 0 to 1, in the shape of the task."""
