"""Types for the settings of matchers and selectors. A recipe is checked against them before any work.

A number of a plain type must be finite, and not negative unless its default is.
"""

from dataclasses import dataclass
from math import inf
from typing import Annotated


@dataclass(frozen=True)
class Bounds:
    """Both ends are allowed."""

    lowest: float = 0
    highest: float = inf


@dataclass(frozen=True)
class FileText:
    """A value with this ending names a file, whose text becomes the setting and is so kept with the run."""

    ending: str


Share = Annotated[float, Bounds(0, 1)]
Count = Annotated[int, Bounds(1)]
QueryText = Annotated[str, FileText(".rq")]
