"""Copies of one record within a side. They compete as one, and share what they win."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from rapidfuzz.distance import OSA

from storematch.features.names import labels
from storematch.features.ontology import Ontology
from storematch.features.record_texts import record_texts
from storematch.features.task import Task
from storematch.matchers.default.records.fields import Fields, likeness
from storematch.matchers.default.records.free_text import title_codes
from storematch.measures.belief import logistic, marginals
from storematch.measures.ragged import best_in_groups
from storematch.measures.text import normalised
from storematch.model.similarity import Indices, Mask, Scores, Similarity

ALIKE = 0.75  # of two records' fields; people of one household stay below it
ALIKE_LABELS = 0.8
COMMON, SEVERAL = 0.1, 5  # clear copies for each partner, and in all: then a side is known to repeat itself
NEARLY_AS_GOOD = 2.0  # log-odds, between two records of one title
SECOND = 0.99  # so that the best copy wins where only one may


@dataclass(frozen=True)
class Duplicates:
    """For each side, by entity: the entity that it is a copy of, or itself."""

    originals: tuple[Indices, ...] = ()

    def share(self, task: Task, pairs: Similarity, odds: Scores, belief: Scores) -> tuple[Scores, Similarity]:
        """The belief in each pair when copies are no rivals, and the pairs that repeat a better one."""
        if not any((side != np.arange(len(side))).any() for side in self.originals):
            return belief, Similarity.of(task.shape)
        known = task.given.union(task.shared())
        rows, columns = (side[end] for side, end in zip(self._free(known), _ends(pairs), strict=True))
        group = np.unique(rows * task.shape[1] + columns, return_inverse=True)[1]
        best = best_in_groups(group, np.where(known.find(*_ends(pairs)) >= 0, np.inf, odds))
        together = marginals(rows[best], columns[best], odds[best])[group]
        repeats = np.ones(len(pairs), bool)
        repeats[best] = False
        shared = np.where(repeats, SECOND * np.minimum(together, logistic(odds)), together)
        has_copies = np.bincount(group)[group] > 1
        belief = np.where(has_copies, np.maximum(shared, belief), belief)
        return belief, pairs.with_scores(belief * (repeats & (together > 0.5)))

    def _free(self, known: Similarity) -> Iterator[Indices]:
        """A record that is known to have another partner than its original's is no copy."""
        for side, end, partners in zip(self.originals, _ends(known), _ends(known)[::-1], strict=True):
            partner = np.full(len(side), -1)
            partner[end] = partners
            apart = (partner >= 0) & (partner[side] >= 0) & (partner != partner[side])
            yield np.where(apart, np.arange(len(side)), side)


def copies_by_fields(task: Task, fields: Fields, odds: Scores) -> Duplicates:
    """Two records with one best partner, and nearly the same values.

    Where such copies are common, a likely second record is a copy too, however garbled.
    """
    pairs, originals = fields.candidates, []
    for number, ontology in enumerate((task.source, task.target)):
        end = _ends(pairs)[number]
        seconds, firsts, partners = _seconds(end, _ends(pairs)[1 - number], odds)
        copies, models = end[seconds], end[firsts]
        possible = _labelled_alike(ontology, copies, models)
        clear = possible & (likeness(fields.sides[number], copies, models) >= ALIKE)
        evident = possible if clear.sum() >= max(COMMON * partners, SEVERAL) else clear
        originals.append(_originals(task.shape[number], copies[evident], models[evident]))
    return Duplicates(tuple(originals))


def copies_by_title(task: Task, pairs: Similarity, odds: Scores) -> Duplicates:
    """In free text one word can make another product, so the titles must have the same words."""
    originals = []
    for number, ontology in enumerate((task.source, task.target)):
        end, titles = _ends(pairs)[number], title_codes(record_texts(ontology), task.shape[number])
        seconds, firsts, _ = _seconds(end, _ends(pairs)[1 - number], odds)
        copies, models = end[seconds], end[firsts]
        evident = (titles[copies] == titles[models]) & (odds[firsts] - odds[seconds] < NEARLY_AS_GOOD)
        originals.append(_originals(task.shape[number], copies[evident], models[evident]))
    return Duplicates(tuple(originals))


def _ends(pairs: Similarity) -> tuple[Indices, Indices]:
    return pairs.rows, pairs.columns


def _seconds(own: Indices, other: Indices, odds: Scores) -> tuple[Indices, Indices, int]:
    """The places of likely pairs whose partner has a better pair, and of those; the number of partners."""
    chosen = best_in_groups(own, odds)
    chosen = chosen[odds[chosen] > 0]
    partners, group = np.unique(other[chosen], return_inverse=True)
    firsts = chosen[best_in_groups(group, odds[chosen])][group]
    return chosen[chosen != firsts], firsts[chosen != firsts], len(partners)


def _labelled_alike(ontology: Ontology, first: Indices, second: Indices) -> Mask:
    shown = labels(ontology) if len(first) else []
    both = ((shown[a], shown[b]) for a, b in zip(first.tolist(), second.tolist(), strict=True))
    alike = (
        not a or not b or OSA.normalized_similarity(a, b, processor=normalised) >= ALIKE_LABELS
        for a, b in both
    )
    return np.fromiter(alike, bool, len(first))


def _originals(size: int, copies: Indices, models: Indices) -> Indices:
    originals = np.arange(size)
    originals[copies] = models
    return originals
