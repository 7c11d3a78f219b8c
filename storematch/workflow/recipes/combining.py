"""The steps that combine other steps. They name those in `steps`, and reach them through a runner."""

from dataclasses import dataclass, replace
from typing import Annotated, Protocol

import numpy as np

from storematch.features.task import Task
from storematch.model import InputError
from storematch.model.errors import did_you_mean, warn
from storematch.model.settings import Bounds, Count, Share
from storematch.model.similarity import Indices, Scores, Similarity


class Runner(Protocol):
    def run(self, step: str, task: Task) -> Similarity: ...

    def rescore(self, step: str, task: Task, rows: Indices, columns: Indices) -> Scores | None:
        """None if the step can only propose pairs of its own."""


@dataclass(frozen=True)
class Sequence:
    """Each step sees the result of the one before; the last one's is the result."""

    steps: tuple[str, ...]

    def __post_init__(self) -> None:
        if not self.steps:
            raise InputError("steps must name at least one matcher.")

    def combine(self, task: Task, runner: Runner) -> Similarity:
        for step in self.steps:
            task = replace(task, found=runner.run(step, task))
        return task.found


@dataclass(frozen=True)
class Fixpoint(Sequence):
    """A sequence that is fed its own result until no score moves by more than the tolerance."""

    start_weight: Share = 0.0  # the share that the scores from before the first round keep in every round
    tolerance: Share = 0.001
    rounds: Count = 50

    def combine(self, task: Task, runner: Runner) -> Similarity:
        start = before = task.found
        for _ in range(self.rounds):
            found = self._anchored(super().combine(replace(task, found=before), runner), start)
            both = found.union(before)
            change = found.at(both.rows, both.columns) - before.at(both.rows, both.columns)
            if np.all(abs(change) <= self.tolerance):
                return found
            before = found
        warn(f"The fixpoint of {', '.join(self.steps)} had not settled after {self.rounds} rounds.")
        return before

    def _anchored(self, found: Similarity, start: Similarity) -> Similarity:
        if not self.start_weight:
            return found
        both = found.union(start)
        new, old = found.at(both.rows, both.columns), start.at(both.rows, both.columns)
        return both.with_scores(new + self.start_weight * (old - new))


@dataclass(frozen=True)
class Parallel(Sequence):
    """All steps see the same input. Their equivalences are aggregated; other relations pass as they are."""

    aggregation: str = "weighted-sum"
    weights: tuple[float, ...] = ()  # one for each step, or none for equal ones; only their ratios count
    exponent: Annotated[float, Bounds(1, 100)] = 2.0  # Minkowski's

    def __post_init__(self) -> None:
        from storematch.measures.aggregation import AGGREGATIONS

        super().__post_init__()
        if self.aggregation not in AGGREGATIONS:
            advice = did_you_mean(self.aggregation, AGGREGATIONS)
            raise InputError(f"aggregation cannot be '{self.aggregation}'.{advice}")
        object.__setattr__(self, "weights", self.weights or (1.0,) * len(self.steps))
        if len(self.weights) != len(self.steps) or not any(self.weights):
            raise InputError(f"weights must be {len(self.steps)} numbers, one for each step, and not all 0.")

    def combine(self, task: Task, runner: Runner) -> Similarity:
        from storematch.measures.aggregation import AGGREGATIONS

        parts = [runner.run(step, task) for step in self.steps]
        equivalences = [part.keep(part.relations == 0) for part in parts]
        union = equivalences[0].union(*equivalences[1:])
        scores = np.array([part.at(union.rows, union.columns) for part in equivalences])
        for step, part, row in zip(self.steps, parts, scores, strict=True):
            missing = part.find(union.rows, union.columns) < 0
            if (late := runner.rescore(step, task, union.rows[missing], union.columns[missing])) is not None:
                row[missing] = late
        weights = np.array(self.weights) / sum(self.weights)
        blend = union.with_scores(AGGREGATIONS[self.aggregation](scores, weights, self.exponent).clip(0, 1))
        return blend.union(*(part.keep(part.relations != 0) for part in parts))


@dataclass(frozen=True)
class Filter:
    """Keeps the equivalences found so far, with their scores, that every step scores high enough.

    With no steps, their own scores decide.
    """

    steps: tuple[str, ...] = ()
    threshold: Share = 0.5

    def combine(self, task: Task, runner: Runner) -> Similarity:
        found = task.found
        opinions = [self._opinion(step, task, runner) for step in self.steps] or [found.scores]
        return found.keep((np.min(opinions, axis=0).round(9) >= self.threshold) | (found.relations != 0))

    def _opinion(self, step: str, task: Task, runner: Runner) -> Scores:
        rows, columns = task.found.rows, task.found.columns
        if (scores := runner.rescore(step, task, rows, columns)) is not None:
            return scores
        proposed = runner.run(step, task)
        return proposed.keep(proposed.relations == 0).at(rows, columns)


@dataclass(frozen=True)
class Previous:
    """What was found so far, for a parallel step to blend with others."""

    def combine(self, task: Task, runner: Runner) -> Similarity:
        return task.found


Combination = Sequence | Filter | Previous

COMBINATIONS: dict[str, type] = {
    "sequence": Sequence,
    "parallel": Parallel,
    "fixpoint": Fixpoint,
    "filter": Filter,
    "previous": Previous,
}


def steps_of(matcher: object) -> tuple[str, ...]:
    return matcher.steps if isinstance(matcher, Sequence | Filter) else ()
