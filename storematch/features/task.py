"""What a matcher or a selector is given."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from storematch.features.entities import entities
from storematch.features.kinds import pairing_kinds
from storematch.features.matchable import matchable
from storematch.features.ontology import Ontology
from storematch.model import Correspondence
from storematch.model.similarity import RELATIONS, Indices, Mask, Similarity


@dataclass(frozen=True)
class Task:
    source: Ontology
    target: Ontology
    given: Similarity  # equivalences known beforehand: `--input`, and pairs that a person accepted
    forbidden: Similarity  # pairs that a person rejected
    found: Similarity  # the result of the recipe's step before this one
    jobs: int = 1
    one_target_each: bool = True  # the cardinality that selection will ask for
    one_source_each: bool = True
    answered: Similarity | None = None  # of `given` and `forbidden`, those that a person judged one by one

    @classmethod
    def of(
        cls,
        source: Ontology,
        target: Ontology,
        given: Iterable[Correspondence] = (),
        forbidden: Iterable[Correspondence] = (),
        jobs: int = 1,
    ) -> "Task":
        known, refused, nothing = (as_similarity(source, target, pairs) for pairs in (given, forbidden, ()))
        return cls(source, target, known, refused, nothing, jobs)

    @property
    def shape(self) -> tuple[int, int]:
        return self.found.shape

    @cached_property
    def kinds(self) -> tuple[NDArray[np.int8], NDArray[np.int8]]:
        """A code for each entity of each side. Only entities with the same code are paired."""
        return pairing_kinds(self.source, self.target)

    def like_kinds(self, rows: Indices, columns: Indices) -> Mask:
        ours, theirs = self.kinds
        alike: Mask = ours[rows] == theirs[columns]
        return alike

    @property
    def groups(self) -> tuple[NDArray[np.int8], NDArray[np.int8]]:
        """Like `kinds`, with the unwanted apart: a deprecated term must not compete with a live one."""
        ours, theirs = self.kinds
        return (2 * ours + matchable(self.source)).astype(np.int8), (
            2 * theirs + matchable(self.target)
        ).astype(np.int8)

    def rivals(self, rows: Indices, columns: Indices) -> Mask:
        """Whether each pair is of one group."""
        ours, theirs = self.groups
        together: Mask = ours[rows] == theirs[columns]
        return together

    def allowed(self, rows: Indices, columns: Indices) -> Mask:
        """Whether each pair may be in the result. Other pairs of like kinds can still serve as context."""
        both_wanted = matchable(self.source)[rows] & matchable(self.target)[columns]
        return both_wanted & self.like_kinds(rows, columns) & (self.forbidden.find(rows, columns) < 0)

    def shared(self) -> Similarity:
        """The entities that both sides have, each paired with itself.

        One that only one side wants is that side's own: two ontologies in one graph see all of each other.
        """
        columns = entities(self.target).numbers(entities(self.source).iris)
        rows = np.flatnonzero(columns >= 0)
        rows = rows[matchable(self.source)[rows] == matchable(self.target)[columns[rows]]]
        return Similarity.of(self.shape, rows, columns[rows])


def as_similarity(
    source: Ontology, target: Ontology, correspondences: Iterable[Correspondence]
) -> Similarity:
    """Those whose entities the two ontologies have."""
    listed = list(correspondences)
    rows = entities(source).numbers([c.source.iri for c in listed])
    columns = entities(target).numbers([c.target.iri for c in listed])
    scores = np.array([c.confidence or np.finfo(float).tiny for c in listed])
    relations = np.array([RELATIONS.index(c.relation) for c in listed])
    known = (rows >= 0) & (columns >= 0)
    shape = len(entities(source)), len(entities(target))
    return Similarity.of(shape, rows[known], columns[known], scores[known], relations[known])
