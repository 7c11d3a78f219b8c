"""Scores for pairs of entities, held sparsely."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import sparse

from storematch.model.relation import Relation

Indices = NDArray[np.int64]
Scores = NDArray[np.float64]
Mask = NDArray[np.bool_]
Sparse = Any  # a scipy.sparse.csr_array; scipy ships no types

Shares = tuple[tuple[str, float], ...]  # signals by name, each with what it adds to a pair's log-odds

RELATIONS = tuple(Relation)  # a relation's code is its position here, so 0 is equivalence


@dataclass(frozen=True, eq=False)
class Similarity:
    """Each pair once, sorted by row and column, with a score above 0. Build it with `of` or `from_matrix`.

    A row is a source entity and a column a target entity, numbered as their ontologies' `iris` are.
    """

    shape: tuple[int, int]
    rows: Indices
    columns: Indices
    scores: Scores
    relations: NDArray[np.int8]
    evidence: Mapping[str, "Similarity"] = field(default_factory=dict)  # the parts, by matcher
    names_met: Callable[[int, int], tuple[str, str] | None] | None = None
    shares: Callable[[Indices, Indices], list[Shares]] | None = None
    learned: Mapping[str, Any] | None = None  # what verdicts taught the matcher, for the run's record

    @classmethod
    def of(
        cls,
        shape: tuple[int, int],
        rows: ArrayLike = (),
        columns: ArrayLike = (),
        scores: ArrayLike = 1.0,
        relations: ArrayLike = 0,
    ) -> "Similarity":
        """Of a pair that is given twice, the higher score stays."""
        row, column = np.asarray(rows, np.int64), np.asarray(columns, np.int64)
        score = np.broadcast_to(np.asarray(scores, np.float64), row.shape)
        relation = np.broadcast_to(np.asarray(relations, np.int8), row.shape)
        keys = row * shape[1] + column
        order = np.flatnonzero(score > 0)
        order = order[np.argsort(keys[order], kind="stable")]  # quick on the sorted runs that callers have
        starts = np.flatnonzero(np.diff(keys[order], prepend=-1))
        if len(starts) < len(order):
            highest = np.repeat(np.maximum.reduceat(score[order], starts), np.diff(starts, append=len(order)))
            order = order[score[order] == highest]
            order = order[np.diff(keys[order], prepend=-1) != 0]
        return cls(shape, row[order], column[order], score[order], relation[order])

    @classmethod
    def from_matrix(cls, matrix: Any) -> "Similarity":
        """From a dense or a sparse matrix."""
        entries = sparse.coo_array(matrix)
        return cls.of(entries.shape, entries.row, entries.col, entries.data)

    def __len__(self) -> int:
        return len(self.rows)

    @cached_property
    def matrix(self) -> Sparse:
        return sparse.csr_array((self.scores, (self.rows, self.columns)), shape=self.shape)

    @cached_property
    def _keys(self) -> Indices:
        return self.rows * self.shape[1] + self.columns

    def find(self, rows: ArrayLike, columns: ArrayLike) -> Indices:
        """The positions of these pairs, and -1 for those that are absent."""
        keys = np.asarray(rows, np.int64) * self.shape[1] + np.asarray(columns, np.int64)
        if not len(self):
            return np.full(keys.shape, -1)
        places = np.minimum(np.searchsorted(self._keys, keys), len(self) - 1)
        return np.where(self._keys[places] == keys, places, -1)

    def at(self, rows: ArrayLike, columns: ArrayLike) -> Scores:
        """The scores of these pairs, and 0 for those that are absent."""
        places = self.find(rows, columns)
        return np.where(places >= 0, self.scores[places], 0.0) if len(self) else np.zeros(places.shape)

    def keep(self, chosen: Mask | Indices) -> "Similarity":
        """Only the pairs that a mask or a list of positions chooses."""
        places = np.flatnonzero(chosen) if chosen.dtype == np.bool_ else np.unique(chosen).astype(np.int64)
        return replace(
            self,
            rows=self.rows[places],
            columns=self.columns[places],
            scores=self.scores[places],
            relations=self.relations[places],
        )

    def with_scores(self, scores: Scores) -> "Similarity":
        return replace(self, scores=scores).keep(scores > 0)

    def with_evidence(self, evidence: Mapping[str, "Similarity"]) -> "Similarity":
        return replace(self, evidence={**self.evidence, **evidence})

    def union(self, *others: "Similarity") -> "Similarity":
        """All pairs, each with its highest score."""
        parts = (self, *others)
        merged = Similarity.of(
            self.shape,
            np.concatenate([part.rows for part in parts]),
            np.concatenate([part.columns for part in parts]),
            np.concatenate([part.scores for part in parts]),
            np.concatenate([part.relations for part in parts]),
        )
        return merged.with_evidence({name: found for p in parts for name, found in p.evidence.items()})

    def best_of_rows(self) -> Scores:
        best = np.zeros(self.shape[0])
        np.maximum.at(best, self.rows, self.scores)
        return best

    def best_of_columns(self) -> Scores:
        best = np.zeros(self.shape[1])
        np.maximum.at(best, self.columns, self.scores)
        return best

    def top(self, k: int) -> "Similarity":
        """The pairs that are among the k best of their row or of their column."""
        return self.keep((ranks(self.rows, self.scores) < k) | (ranks(self.columns, self.scores) < k))


def ranks(groups: Indices, scores: Scores) -> Indices:
    """Each entry's place within its group, from 0 for the highest score; the earlier entry wins a tie."""
    order = np.lexsort((-scores, groups))
    in_order = groups[order]
    places = np.empty(len(order), np.int64)
    steps = np.arange(len(order))
    places[order] = steps - np.maximum.accumulate(steps * (np.diff(in_order, prepend=-1) != 0))
    return places
