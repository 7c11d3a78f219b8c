"""Individuals by their values: record linkage after Fellegi and Sunter, with weights from the inputs.

An index of rare values finds candidates. Its clearest pairs show which fields correspond and how often
they agree. Then a field counts for a pair by the rarity of the value, or against it by its reliability.
"""

from dataclasses import dataclass

import numpy as np
from rapidfuzz.distance import OSA
from rapidfuzz.fuzz import token_set_ratio
from rapidfuzz.process import cpdist
from scipy import sparse

from storematch.features.records import Records, records, traits
from storematch.features.task import Task
from storematch.measures.belief import logistic
from storematch.measures.nearest import nearest
from storematch.measures.ragged import distinct, highest, joined
from storematch.measures.vectors import Bags, paired_products, positions, shared_columns, tf_idf
from storematch.model.similarity import Indices, Mask, Scores, Similarity, Sparse

CANDIDATES = 5
LINKED_WEIGHT = 0.5  # of a value one link further away, in the index
SEED_SCORE = 0.4
LEAST_AGREEMENT = 0.3  # of two fields that correspond
MOST_AGREEMENT = {"": 0.95, "functional": 0.98, "key": 0.998}
KEY_CLASH = -15.0
LEAST_LIKENESS = 0.6  # of two texts that agree at all
CONTAINED = 0.85  # the likeness of a text to one that has all its words, and more
UNSEEN = 10  # values to reckon with beside those in the inputs, so that few records can still tell
DEPENDENCE = 0.8  # fields tell less together than apart: a postcode gives the town away
LINKED_DEPENDENCE = 0.6


@dataclass(frozen=True)
class Linkage:
    candidates: Similarity
    log_odds: Scores  # by candidate; what its values add to its prior
    properties: Similarity  # by how often their values agree
    prior: float = 0  # the log-odds of a pair of records taken at random

    @classmethod
    def of_nothing(cls, task: Task) -> "Linkage":
        return cls(Similarity.of(task.shape), np.zeros(0), Similarity.of(task.shape))

    def probabilities(self) -> Similarity:
        return self.candidates.with_scores(logistic(self.prior + self.log_odds))


def link_records(task: Task) -> Linkage:
    ours, theirs = records(task.source), records(task.target)
    if not len(ours.owners) or not len(theirs.owners):
        return Linkage.of_nothing(task)
    first, second = tf_idf(*shared_columns(_bags(ours, task.shape[0]), _bags(theirs, task.shape[1])))
    rows, columns = nearest(first, second, CANDIDATES, task.jobs)
    found = Similarity.of(task.shape, rows, columns, paired_products(first, second, rows, columns).clip(0, 1))
    best = np.maximum(found.best_of_rows()[found.rows], found.best_of_columns()[found.columns])
    seeds = found.keep((found.scores >= best) & (found.scores >= SEED_SCORE))
    seeds = seeds.keep(
        (np.bincount(seeds.rows)[seeds.rows] == 1) & (np.bincount(seeds.columns)[seeds.columns] == 1)
    )
    squeezed = [value.replace(" ", "") for value in ours.values + theirs.values]
    codes = positions(squeezed, dict.fromkeys(squeezed))
    sides = _Side(ours, codes[: len(ours.values)]), _Side(theirs, codes[len(ours.values) :])
    log_odds, properties = np.zeros(len(found)), []
    for our_field, their_field, agreeing, cases in _corresponding_fields(*sides, seeds):
        path, their_path = ours.paths[our_field], theirs.paths[their_field]
        own = len(path) == len(their_path) == 1
        trait = (
            max(traits(task.source).get(path[0], ""), traits(task.target).get(their_path[0], ""))
            if own
            else ""
        )
        reliability = (
            MOST_AGREEMENT[trait]
            if trait == "key"
            else min((agreeing + 1) / (cases + 1.5), MOST_AGREEMENT[trait])
        )
        weight = _weigh(sides[0].field(our_field), sides[1].field(their_field), found, reliability)
        if trait == "key":
            weight = np.where(weight < 0, KEY_CLASH, weight)
        log_odds += weight * (1 if trait == "key" else DEPENDENCE if own else LINKED_DEPENDENCE)
        if own:
            properties.append((path[0], their_path[0], agreeing / (cases + 1)))
    prior = -np.log(max(len(distinct(ours.owners)), len(distinct(theirs.owners))) + 1)
    return Linkage(found, log_odds, Similarity.of(task.shape, *zip(*properties, strict=True)), prior)


@dataclass(frozen=True)
class _Field:
    owners: Indices
    codes: Indices
    values: list[str]
    exact: Mask


@dataclass(frozen=True)
class _Side:
    records: Records
    codes: Indices  # equal for equal values, on either side

    def field(self, number: int) -> _Field:
        part = slice(*np.searchsorted(self.records.fields, [number, number + 1]))
        return _Field(
            self.records.owners[part], self.codes[part], self.records.values[part], self.records.exact[part]
        )


def _bags(side: Records, size: int) -> Bags:
    bags = Bags.of([["=" + value.replace(" ", ""), *value.split()] for value in side.values])
    weights = np.array([LINKED_WEIGHT ** (len(path) - 1) for path in side.paths])[side.fields]
    owned = sparse.csr_array((weights, (side.owners, np.arange(len(weights)))), shape=(size, len(weights)))
    return Bags(owned @ bags.matrix, bags.tokens)


def _corresponding_fields(
    ours: _Side, theirs: _Side, seeds: Similarity
) -> list[tuple[int, int, float, float]]:
    """Each with the number of seeds that agree in it, and the number that have it on both sides."""
    width = int(max(ours.codes.max(), theirs.codes.max())) + 1

    def in_seeds(side: _Side, entities: Indices) -> tuple[Indices, Indices, Sparse]:
        seed, entry = joined(entities, side.records.owners, len(side.codes))
        fields = side.records.fields[entry]
        has = sparse.csr_array(
            (np.ones(len(seed)), (fields, seed)), shape=(len(side.records.paths), len(seeds))
        )
        return seed * width + side.codes[entry], fields, (has > 0).astype(float)

    (our_keys, our_fields, we_have), (their_keys, their_fields, they_have) = (
        in_seeds(ours, seeds.rows),
        in_seeds(theirs, seeds.columns),
    )
    left, right = joined(our_keys, their_keys, 100)
    shape = we_have.shape[0], they_have.shape[0]
    equal = Similarity.from_matrix(
        sparse.csr_array((np.ones(len(left)), (our_fields[left], their_fields[right])), shape=shape)
    )
    cases = paired_products(we_have, they_have, equal.rows, equal.columns)
    agreeing = np.minimum(equal.scores, cases)
    found: list[tuple[int, int, float, float]] = []
    for place in np.argsort(-agreeing, kind="stable").tolist():
        row, column = int(equal.rows[place]), int(equal.columns[place])
        if agreeing[place] >= LEAST_AGREEMENT * cases[place] and all(
            row != r and column != c for r, c, *_ in found
        ):
            found.append((row, column, agreeing[place], cases[place]))
    return found


def _weigh(ours: _Field, theirs: _Field, candidates: Similarity, reliability: float) -> Scores:
    """The log-likelihood ratio of one field for each candidate; 0 where either lacks it."""
    pairs, left = joined(candidates.rows, ours.owners, len(candidates) * len(ours.owners))
    again, right = joined(candidates.columns[pairs], theirs.owners, len(pairs) * len(theirs.owners))
    pairs, left = pairs[again], left[again]
    agreement = (ours.codes[left] == theirs.codes[right]).astype(float)
    near = np.flatnonzero((agreement == 0) & ~ours.exact[left] & ~theirs.exact[right])
    if len(near):
        first, second = (
            [ours.values[p] for p in left[near].tolist()],
            [theirs.values[p] for p in right[near].tolist()],
        )
        spelled = cpdist(first, second, scorer=OSA.normalized_similarity)
        contained = CONTAINED * (cpdist(first, second, scorer=token_set_ratio) == 100)
        agreement[near] = np.maximum(np.maximum(spelled, contained) - LEAST_LIKENESS, 0) / (
            1 - LEAST_LIKENESS
        )
    counts = np.maximum(
        np.bincount(ours.codes)[ours.codes[left]], np.bincount(theirs.codes)[theirs.codes[right]]
    )
    chance = counts / (max(len(ours.codes), len(theirs.codes)) + UNSEEN)
    against = np.log(1 - reliability)
    gain = agreement * (np.maximum(np.log(reliability / chance), 0) - against)
    return np.where(
        np.bincount(pairs, minlength=len(candidates)) > 0, against + highest(pairs, gain, len(candidates)), 0
    )
