"""The pairs whose names are a few edits apart, for the selectors that weigh such distances."""

from dataclasses import dataclass, replace
from typing import Annotated

import numpy as np
from rapidfuzz.distance import Levenshtein
from rapidfuzz.process import cdist

from storematch.features.matchable import matchable
from storematch.features.names import Texts, names
from storematch.features.ontology import Ontology
from storematch.features.task import Task
from storematch.model import InputError
from storematch.model.settings import Bounds, Count, Share
from storematch.model.similarity import Mask, Similarity

SPAN = 10  # edits from a score of 1 to one of 0
PAIRS_AT_ONCE = 4_000_000
MOST_PAIRS = 2 * 10**10  # of names: some minutes


@dataclass(frozen=True)
class EditDistance:
    """Each edit takes a tenth off the score, however long the names are."""

    below: Annotated[int, Bounds(1, SPAN)] = 4
    edited_share: Share = 1.0  # the most edits for each letter of the longer name
    candidates: Count = 10

    def match(self, task: Task) -> Similarity:
        found = Similarity.of(task.shape)
        ours, theirs = task.kinds
        for code in np.intersect1d(ours[matchable(task.source)], theirs[matchable(task.target)]):
            found = found.union(
                self._near(task, _names(task.source, ours == code), _names(task.target, theirs == code))
            )
        return replace(found, names_met=lambda row, column: _nearest_names(task, row, column))

    def _near(self, task: Task, source: Texts, target: Texts) -> Similarity:
        if len(source) * len(target) > MOST_PAIRS:
            raise InputError(
                f"{len(source):,} by {len(target):,} names are too many to compare each with each. "
                "Take one branch with --source-root, or another method with --set selection.use=genetic."
            )
        found = Similarity.of(task.shape)
        lengths = [np.array(list(map(len, side.normalised))) for side in (source, target)]
        step = max(1, PAIRS_AT_ONCE // max(len(target), 1))
        for start in range(0, len(source), step):
            distances = cdist(
                source.normalised[start : start + step],
                target.normalised,
                scorer=Levenshtein.distance,
                score_cutoff=self.below - 1,
                dtype=np.uint8,
                workers=task.jobs,
            )
            ours, theirs = np.nonzero(distances < self.below)
            edits, longer = distances[ours, theirs], np.maximum(lengths[0][start + ours], lengths[1][theirs])
            scores = (1 - edits / SPAN) * (edits / longer <= self.edited_share)
            near = Similarity.of(task.shape, source.owners[start + ours], target.owners[theirs], scores)
            found = found.union(near).top(self.candidates)
        return found


def _names(ontology: Ontology, owners: Mask) -> Texts:
    named = names(ontology)
    worded = np.array([bool(name) for name in named.normalised], bool)
    return named.take(np.flatnonzero(worded & owners[named.owners]))


def _nearest_names(task: Task, row: int, column: int) -> tuple[str, str]:
    source, target = names(task.source), names(task.target)
    _, ours, theirs = min(
        (Levenshtein.distance(source.normalised[first], target.normalised[second]), first, second)
        for first in range(*np.searchsorted(source.owners, [row, row + 1]))
        for second in range(*np.searchsorted(target.owners, [column, column + 1]))
    )
    return source.texts[ours], target.texts[theirs]
