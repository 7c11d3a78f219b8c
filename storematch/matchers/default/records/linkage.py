"""Chooses between fields and free text, and gives each candidate its log-odds."""

from dataclasses import dataclass, field

import numpy as np

from storematch.features.record_texts import LABEL, record_texts, title_field
from storematch.features.task import Task
from storematch.matchers.default.records.duplicates import Duplicates, copies_by_fields, copies_by_title
from storematch.matchers.default.records.fields import FieldPair, Fields
from storematch.matchers.default.records.free_text import compare_texts
from storematch.measures.belief import logistic, marginals
from storematch.measures.ragged import distinct
from storematch.model.similarity import Scores, Similarity

FREE_TEXT_WORDS, FREE_LABEL_WORDS = 4, 5  # in the average title; terms have shorter labels
DECISIVE_FIELDS = 5.0  # log-odds; with these from other fields, the titles are just one more
BESIDE_TEXT = 0.25  # of an agreeing field's weight, as the text has counted its words
FEW_RECORDS = 10  # taken to have no partner, whatever the others do
ROUNDS = 8


@dataclass(frozen=True)
class Linkage:
    candidates: Similarity
    log_odds: Scores  # by candidate; what its values add to its prior
    properties: Similarity  # by how often their values agree
    prior: float = 0  # the log-odds of a pair of records taken at random
    duplicates: Duplicates = field(default_factory=Duplicates)
    in_free_text: bool = False

    @classmethod
    def of_nothing(cls, task: Task) -> "Linkage":
        return cls(Similarity.of(task.shape), np.zeros(0), Similarity.of(task.shape))

    def probabilities(self) -> Similarity:
        return self.candidates.with_scores(logistic(self.prior + self.log_odds))


def link_records(task: Task) -> Linkage:
    fields = Fields.of(task)
    own = [(*pair.properties, pair.agreement) for pair in fields.corresponding if pair.properties]
    properties = Similarity.of(task.shape, *zip(*own, strict=True))
    prior = -np.log(max(len(distinct(side.records.owners)) for side in fields.sides) + 1)
    if (beside := _fields_beside_text(task, fields, prior)) is None:
        found, log_odds = fields.candidates, _total(fields.corresponding, fields.candidates)
        return Linkage(found, log_odds, properties, prior, copies_by_fields(task, fields, log_odds + prior))
    found, log_odds = compare_texts(task)
    for pair in beside:
        weight = pair.weigh(found)
        log_odds += weight if pair.is_key else np.minimum(weight, BESIDE_TEXT * weight)
    prior = _estimated_prior(task, found, log_odds)
    return Linkage(found, log_odds, properties, prior, copies_by_title(task, found, log_odds + prior), True)


def _total(pairs: list[FieldPair], candidates: Similarity) -> Scores:
    return sum((pair.weigh(candidates) for pair in pairs), np.zeros(len(candidates)))


def _fields_beside_text(task: Task, fields: Fields, prior: float) -> list[FieldPair] | None:
    """Those other than the titles; None, if the records are not free text.

    They are if their titles are long or seldom equal, and their other fields do not settle the matter.
    """
    ours, theirs = title_field(task.source), title_field(task.target)
    if not ours or not theirs:
        return None
    others = [
        pair
        for pair in fields.corresponding
        if pair.is_key
        or not (
            pair.properties and (pair.properties[0] == ours.number or pair.properties[1] == theirs.number)
        )
    ]
    labels, words = ours.number == theirs.number == LABEL, (ours.words + theirs.words) / 2
    seldom_equal = not labels and len(others) == len(fields.corresponding)
    if not seldom_equal and words < (FREE_LABEL_WORDS if labels else FREE_TEXT_WORDS):
        return None
    settled = len(fields.seeds) and np.median(_total(others, fields.seeds)) + prior > DECISIVE_FIELDS
    return None if settled else others


def _estimated_prior(task: Task, pairs: Similarity, log_odds: Scores) -> float:
    """By expectation maximisation: the more records have a partner, the likelier the rest have one."""
    ours, theirs = (len(record_texts(side).owners) for side in (task.source, task.target))
    matched, prior = min(ours, theirs) / 2, 0.0
    for _ in range(ROUNDS):
        prior = np.log((matched + 1) / ((ours - matched + FEW_RECORDS) * (theirs - matched + FEW_RECORDS)))
        matched = min(marginals(pairs.rows, pairs.columns, log_odds + prior).sum(), ours, theirs)
    return prior
