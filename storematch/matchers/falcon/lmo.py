"""LMO, Falcon-AO's linguistic matcher: the edit distance of names, and the cosine of virtual documents."""

from dataclasses import dataclass, replace
from typing import Annotated

import numpy as np

from storematch.features.documents import DocumentWeights, document_vectors
from storematch.features.names import Texts, names
from storematch.features.task import Task
from storematch.measures.nearest import nearest
from storematch.measures.ragged import best_in_groups
from storematch.measures.strings import BULK, ngrams
from storematch.measures.vectors import Bags, Indices, Sparse, paired_products, shared_columns, tf_idf
from storematch.model.settings import Bounds, Count, Share
from storematch.model.similarity import Similarity


@dataclass(frozen=True)
class Lmo(DocumentWeights):
    string_weight: Share = 0.4  # the documents have the rest
    string_power: Annotated[float, Bounds(1)] = 2.0  # unrelated names share some letters by chance
    optimism: Share = 0.5  # from the weighted mean of the two (0) to the higher one (1)
    candidates: Count = 10  # for each entity by its document, and for each name by its trigrams

    def match(self, task: Task) -> Similarity:
        strings = name_similarity(task, "levenshtein", self.candidates)
        source, target = document_vectors(task.source, task.target, self)
        pairs = strings.union(
            Similarity.of(task.shape, *_nearest(source, target, task.kinds, self.candidates, task.jobs))
        )
        rows, columns = pairs.rows, pairs.columns
        cosines = paired_products(source, target, rows, columns).clip(0, 1)
        edits = strings.at(rows, columns) ** self.string_power
        blend = self.string_weight * edits + (1 - self.string_weight) * cosines
        blend += self.optimism * (np.maximum(edits, cosines) - blend)
        documents = Similarity.of(task.shape, rows, columns, cosines)
        return pairs.with_scores(blend).with_evidence({"edit-distance": strings, "documents": documents})


def name_similarity(task: Task, measure: str, candidates: int) -> Similarity:
    """Of two entities' nearest names, by one of the string measures."""
    ours, theirs = names(task.source), names(task.target)
    our_forms, their_forms = _forms(ours), _forms(theirs)
    bags = (Bags.of([ngrams(f" {form} ") for form in forms]) for forms in (our_forms, their_forms))
    kinds = task.kinds[0][ours.owners], task.kinds[1][theirs.owners]
    first, second = _nearest(*tf_idf(*shared_columns(*bags)), kinds, candidates, task.jobs)
    scores = BULK[measure](
        [our_forms[name] for name in first.tolist()], [their_forms[name] for name in second.tolist()]
    )
    best = best_in_groups(ours.owners[first] * task.shape[1] + theirs.owners[second], scores)
    best = best[scores[best] > 0]
    first, second = first[best], second[best]
    found = Similarity.of(task.shape, ours.owners[first], theirs.owners[second], scores[best])

    def names_met(row: int, column: int) -> tuple[str, str] | None:
        [place] = found.find([row], [column])
        return (ours.texts[first[place]], theirs.texts[second[place]]) if place >= 0 else None

    return replace(found, names_met=names_met)


def _nearest(
    source: Sparse, target: Sparse, kinds: tuple[np.ndarray, np.ndarray], k: int, jobs: int
) -> tuple[Indices, Indices]:
    """Kind by kind, or a class's many individuals would crowd out its partner."""
    pairs = [np.zeros((2, 0), np.int64)]
    for kind in np.intersect1d(*kinds):
        ours, theirs = (np.flatnonzero(side == kind) for side in kinds)
        rows, columns = nearest(source[ours], target[theirs], k, jobs)
        pairs.append(np.stack([ours[rows], theirs[columns]]))
    rows, columns = np.hstack(pairs)
    return rows, columns


def _forms(texts: Texts) -> list[str]:
    return [name.replace(" ", "") for name in texts.normalised]
