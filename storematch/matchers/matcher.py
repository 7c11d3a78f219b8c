"""The interface of a matcher: a frozen dataclass whose fields are its settings.

The module `storematch.matchers.NAME` offers one to recipes by calling it `MATCHER`.
"""

from typing import Protocol

from storematch.features.task import Task
from storematch.model.similarity import Similarity


class Matcher(Protocol):
    def match(self, task: Task) -> Similarity:
        """Scores from 0 to 1, in the shape of the task."""
