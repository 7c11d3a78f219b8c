"""Scores on the scale of names, for the default matcher to take as hints."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from storematch.features.names import Role, Texts
from storematch.features.task import Task
from storematch.matchers.lexical.embeddings.cache import vectors_of
from storematch.matchers.lexical.embeddings.encoder import Encoder
from storematch.matchers.lexical.embeddings.pooling import Vectors
from storematch.matchers.lexical.embeddings.search import nearest_vectors
from storematch.matchers.lexical.embeddings.texts import in_english, is_english, phrases
from storematch.matchers.lexical.embeddings.usage import AUTO, ENGLISH, MULTILINGUAL
from storematch.measures.vectors import positions
from storematch.model.errors import warn
from storematch.model.settings import Count
from storematch.model.similarity import Indices, Mask, Scores, Similarity

SYNONYM_WEIGHT = 0.5  # in the mean of an entity's names
CENTRING, LEAST_TO_CENTRE = 0.7, 20  # what all of an ontology's names share is its subject and its language
CROWDING = 0.5  # a cosine counts less by this share of those of its ends' next nearest
SHORTFALL = 0.5  # and by this share of its distance from their nearest
SHIFT_IN_ENGLISH, SHIFT_ACROSS = 0.16, 0.36  # from there to the scale of names
CONTAINED = 0.7  # models put "banquet" as near to "annual banquet" as to a synonym
HIGHEST = 0.95


@dataclass(frozen=True)
class Embeddings:
    model: str = ""  # on the hub, or a folder; by default one that suits the languages
    candidates: Count = 6
    pooling: str = AUTO  # by default the model's own
    prefix: str = AUTO  # likewise

    def match(self, task: Task) -> Similarity:
        ours, theirs = phrases(task.source), phrases(task.target)
        english = is_english(ours) and is_english(theirs)
        if english:
            ours, theirs = in_english(ours), in_english(theirs)
        encoder = Encoder(
            self.model or (ENGLISH if english else MULTILINGUAL), task.jobs, self.pooling, self.prefix
        )
        if encoder.usage.is_assumed:
            warn(f"The model {self.model} states no pooling, so the mean is taken; see embeddings.pooling.")
        if not len(ours) or not len(theirs):
            return Similarity.of(task.shape)
        texts = sorted({*ours.texts, *theirs.texts})
        vectors = vectors_of(texts, encoder, _cache_folder(task))
        sources, first = by_entity(ours, vectors[positions(ours.texts, texts)])
        targets, second = by_entity(theirs, vectors[positions(theirs.texts, texts)])
        groups = task.groups[0][sources], task.groups[1][targets]
        forward, our_usual = _nearest(first, second, *groups, self.candidates)
        backward, their_usual = _nearest(second, first, *groups[::-1], self.candidates)
        near = forward.union(Similarity.of(forward.shape, backward.columns, backward.rows, backward.scores))
        best = (near.best_of_rows()[near.rows] + near.best_of_columns()[near.columns]) / 2
        crowd = (our_usual[near.rows] + their_usual[near.columns]) / 2
        scores = near.scores - CROWDING * crowd - SHORTFALL * (best - near.scores)
        scores = (scores + (SHIFT_IN_ENGLISH if english else SHIFT_ACROSS)).clip(0, HIGHEST)
        rows, columns = sources[near.rows], targets[near.columns]
        scores[_contained(ours, theirs, rows, columns)] *= CONTAINED
        return Similarity.of(task.shape, rows, columns, scores.round(3))


def _cache_folder(task: Task) -> Path | None:
    folders = (getattr(side.store, "cache_folder", None) for side in (task.target, task.source))
    return next(filter(None, folders), None)


def by_entity(texts: Texts, vectors: Vectors) -> tuple[Indices, Vectors]:
    owners, starts = np.unique(texts.owners, return_index=True)
    weights = np.where(texts.roles < Role.EXACT, 1, SYNONYM_WEIGHT).astype(np.float32)
    means = _unit(np.add.reduceat(vectors * weights[:, None], starts))
    return owners, _unit(means - CENTRING * means.mean(axis=0)) if len(owners) >= LEAST_TO_CENTRE else means


def _unit(vectors: Vectors) -> Vectors:
    scaled: Vectors = vectors / np.linalg.norm(vectors, axis=1, keepdims=True)
    return scaled


def _nearest(
    first: Vectors, second: Vectors, ours: NDArray[np.int8], theirs: NDArray[np.int8], k: int
) -> tuple[Similarity, Scores]:
    """Each row's k highest cosines within its group, and the mean of all but the best of them."""
    k = min(k, len(second))
    columns, cosines = np.zeros((len(first), k), np.int64), np.zeros((len(first), k))
    for group in np.intersect1d(ours, theirs):
        own, others = np.flatnonzero(ours == group), np.flatnonzero(theirs == group)
        most = min(k, len(others))
        places, cosines[own, :most] = nearest_vectors(first[own], second[others], most)
        columns[own, :most] = others[places]
    usual = (cosines.sum(axis=1) - cosines.max(axis=1)) / max(k - 1, 1)
    rows = np.repeat(np.arange(len(first)), k)
    return Similarity.of((len(first), len(second)), rows, columns.ravel(), cosines.ravel()), usual


def _contained(ours: Texts, theirs: Texts, rows: Indices, columns: Indices) -> Mask:
    """Whether a name of the one is a name of the other with words added."""
    bags: list[dict[int, list[set[str]]]] = [{}, {}]
    for of_entity, texts in zip(bags, (ours, theirs), strict=True):
        for owner, name in zip(texts.owners.tolist(), texts.normalised, strict=True):
            of_entity.setdefault(owner, []).append(set(name.split()))
    pairs = zip(rows.tolist(), columns.tolist(), strict=True)
    return np.array([any(a < b or b < a for a in bags[0][r] for b in bags[1][c]) for r, c in pairs], bool)
