"""A user's reference, split into a part to tune on and a part held out, and how each judges a result."""

from dataclasses import dataclass

import numpy as np
from scipy.sparse.csgraph import connected_components

from storematch.features.task import Task, as_similarity
from storematch.measures.vectors import incidence
from storematch.model import Alignment, Correspondence, InputError, Relation
from storematch.model.errors import warn
from storematch.model.similarity import Indices, Mask, Similarity

FEWEST_PAIRS = 4


@dataclass(frozen=True)
class Score:
    found: int
    correct: int
    expected: int

    @property
    def precision(self) -> float:
        return self.correct / (self.found or 1)

    @property
    def recall(self) -> float:
        return self.correct / (self.expected or 1)

    @property
    def f1(self) -> float:
        return 2 * self.correct / (self.found + self.expected or 1)


@dataclass(frozen=True)
class Judge:
    """One part of a reference."""

    right: Similarity
    wrong: Similarity  # pairs that the reference denies
    sources: Mask  # the entities whose partners this part knows
    targets: Mask
    complete: bool

    def score(self, found: Similarity) -> Score:
        denied = self.wrong.find(found.rows, found.columns) >= 0
        judged = self.sources[found.rows] | self.targets[found.columns] | denied
        correct = self.right.find(found.rows, found.columns) >= 0
        return Score(int(judged.sum()), int(correct.sum()), len(self.right))

    def merit(self, found: Similarity) -> float:
        """What tuning raises.

        A partial reference cannot object to pairs of entities that it does not know, so its F1 favours a
        threshold of 0. Recall squared over the size of the result is proportional to the true precision
        times recall, however small a sample the reference is (Lee and Liu, 2003).
        """
        score = self.score(found)
        return score.f1 if self.complete else score.recall**2 / (len(found) or 1)


def split(
    task: Task, reference: Alignment, held_out: float, seed: int, complete: bool
) -> tuple[Judge, Judge]:
    """Pairs that share an entity stay together, or one part would give away the other."""
    equivalences = [record for record in reference.records if record.relation is Relation.EQUIVALENT]
    holding = [record for record in equivalences if record.holds]
    right = _placed(task, holding)
    wrong = _placed(task, [record for record in equivalences if not record.holds and record.removed is None])
    if left_out := max(0, len({frozenset(record.pair) for record in holding}) - len(right)):
        warn(f"Left out {left_out} of the reference's equivalences, whose entities cannot be matched here.")

    height, size = task.shape[0], sum(task.shape)
    _, groups = connected_components(
        incidence(right.rows, right.columns + height, (size, size)), directed=False
    )
    known = np.unique(groups[right.rows])
    if len(known) < FEWEST_PAIRS:
        raise InputError(
            f"Tuning needs at least {FEWEST_PAIRS} separate equivalences between the two ontologies, "
            f"and the reference has {len(known)}."
        )
    held = _held(known, groups.max() + 1, held_out, seed)[groups]

    def judge(part: Mask) -> Judge:
        own, denied = (pairs.keep(part[pairs.rows]) for pairs in (right, wrong))
        if complete:
            return Judge(own, denied, part[:height], np.zeros(task.shape[1], bool), complete)
        sources, targets = own.best_of_rows() > 0, own.best_of_columns() > 0
        return Judge(own, denied, sources, targets, complete)

    return judge(~held), judge(held)


def _held(known: Indices, groups: int, share: float, seed: int) -> Mask:
    random = np.random.default_rng(seed)
    held = random.random(groups) < share
    count = min(max(round(share * len(known)), 1), len(known) - 1)
    held[known] = random.permutation(len(known)) < count
    return held


def _placed(task: Task, records: list[Correspondence]) -> Similarity:
    """Whichever way they are written."""
    pairs = as_similarity(task.source, task.target, [*records, *(record.reversed() for record in records)])
    shared = task.shared().find(pairs.rows, pairs.columns) >= 0
    return pairs.keep(task.allowed(pairs.rows, pairs.columns) & ~shared)
