"""Records field by field, after Fellegi and Sunter, with weights from the inputs.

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
from storematch.measures.nearest import nearest
from storematch.measures.ragged import highest, joined
from storematch.measures.vectors import Bags, paired_products, positions, ratio, shared_columns, tf_idf
from storematch.model.similarity import Indices, Mask, Scores, Similarity, Sparse, ranks

CANDIDATES = 5
LINKED_WEIGHT = 0.5  # of a value one link further away, in the index
SEED_SCORE, FEW_SEEDS = 0.4, 5
LEAST_AGREEMENT = 0.3  # of two fields that correspond
MOST_AGREEMENT = {"": 0.95, "functional": 0.98, "key": 0.998}
KEY_CLASH = -15.0
LEAST_LIKENESS = 0.6  # of two texts that agree at all
TYPING_ERROR = 0.45  # the agreement of two texts that differ in one letter of five
CONTAINED = 0.85  # the likeness of a text to one that has all its words, and more
UNSEEN = 10  # values to reckon with beside those in the inputs, so that few records can still tell
DEPENDENCE = 0.8  # fields tell less together than apart: a postcode gives the town away
LINKED_DEPENDENCE = 0.6


@dataclass(frozen=True)
class Field:
    owners: Indices
    codes: Indices
    values: list[str]
    exact: Mask


@dataclass(frozen=True)
class Side:
    records: Records
    codes: Indices  # equal for equal values, on either side

    def field(self, number: int) -> Field:
        part = slice(*np.searchsorted(self.records.fields, [number, number + 1]))
        return Field(
            self.records.owners[part], self.codes[part], self.records.values[part], self.records.exact[part]
        )


@dataclass(frozen=True)
class FieldPair:
    ours: Field
    theirs: Field
    properties: tuple[int, int] | None  # None, where a value lies a link away
    is_key: bool
    reliability: float  # how often true pairs agree in it
    agreement: float  # the same, as counted

    def weigh(self, candidates: Similarity) -> Scores:
        """The log-likelihood ratio for each candidate; 0 where either lacks the field."""
        size = len(candidates)
        pairs, agreement, chance = _compare(self.ours, self.theirs, candidates.rows, candidates.columns)
        against = np.log(1 - self.reliability)
        gain = agreement * (np.maximum(np.log(self.reliability / chance), 0) - against)
        weight = np.where(np.bincount(pairs, minlength=size) > 0, against + highest(pairs, gain, size), 0)
        if self.is_key:
            return np.where(weight < 0, KEY_CLASH, weight)
        return weight * (DEPENDENCE if self.properties else LINKED_DEPENDENCE)


@dataclass(frozen=True)
class Fields:
    sides: tuple[Side, Side]
    candidates: Similarity
    seeds: Similarity  # the clearest candidates
    corresponding: list[FieldPair]

    @classmethod
    def of(cls, task: Task) -> "Fields":
        ours, theirs = records(task.source), records(task.target)
        squeezed = [value.replace(" ", "") for value in ours.values + theirs.values]
        codes = positions(squeezed, dict.fromkeys(squeezed))
        sides = Side(ours, codes[: len(ours.values)]), Side(theirs, codes[len(ours.values) :])
        if not len(ours.owners) or not len(theirs.owners):
            return cls(sides, Similarity.of(task.shape), Similarity.of(task.shape), [])
        first, second = tf_idf(*shared_columns(_bags(ours, task.shape[0]), _bags(theirs, task.shape[1])))
        rows, columns = nearest(first, second, CANDIDATES, task.jobs)
        found = Similarity.of(
            task.shape, rows, columns, paired_products(first, second, rows, columns).clip(0, 1)
        )
        seeds = _seeds(found)
        pairs = [_field_pair(task, sides, *entry) for entry in _corresponding_fields(*sides, seeds)]
        return cls(sides, found, seeds, pairs)


def likeness(side: Side, first: Indices, second: Indices) -> Scores:
    """Of pairs of one side's records: the share of agreement in all fields, where a rare value counts more.

    One field alone shows nothing.
    """
    size = len(first)
    agreeing, total, count = np.zeros((3, size))
    for number, path in enumerate(side.records.paths):
        field = side.field(number)
        pairs, agreement, chance = _compare(field, field, first, second)
        weight = highest(pairs, -np.log(chance), size) * LINKED_WEIGHT ** (len(path) - 1)
        agrees = highest(pairs, agreement, size) >= TYPING_ERROR
        agreeing, total, count = agreeing + weight * agrees, total + weight, count + agrees
    return ratio(agreeing, total) * (count > 1)


def _seeds(found: Similarity) -> Similarity:
    """The pairs that are best for both ends. Ties count only where there is little else, as among copies."""
    best = np.maximum(found.best_of_rows()[found.rows], found.best_of_columns()[found.columns])
    top = found.keep((found.scores >= best) & (found.scores >= SEED_SCORE))
    alone = top.keep((np.bincount(top.rows)[top.rows] == 1) & (np.bincount(top.columns)[top.columns] == 1))
    if len(alone) >= FEW_SEEDS:
        return alone
    return top.keep((ranks(top.rows, top.scores) == 0) & (ranks(top.columns, top.scores) == 0))


def _field_pair(
    task: Task, sides: tuple[Side, Side], ours: int, theirs: int, agreeing: float, cases: float
) -> FieldPair:
    path, their_path = sides[0].records.paths[ours], sides[1].records.paths[theirs]
    own = (path[0], their_path[0]) if len(path) == len(their_path) == 1 else None
    trait = max(traits(task.source).get(own[0], ""), traits(task.target).get(own[1], "")) if own else ""
    most, is_key = MOST_AGREEMENT[trait], trait == "key"
    reliability = most if is_key else min((agreeing + 1) / (cases + 1.5), most)
    fields = sides[0].field(ours), sides[1].field(theirs)
    return FieldPair(*fields, own, is_key, reliability, agreeing / (cases + 1))


def _bags(side: Records, size: int) -> Bags:
    bags = Bags.of_texts(side.values, lambda value: ["=" + value.replace(" ", ""), *value.split()])
    weights = np.array([LINKED_WEIGHT ** (len(path) - 1) for path in side.paths])[side.fields]
    owned = sparse.csr_array((weights, (side.owners, np.arange(len(weights)))), shape=(size, len(weights)))
    return Bags(owned @ bags.matrix, bags.tokens)


def _corresponding_fields(ours: Side, theirs: Side, seeds: Similarity) -> list[tuple[int, int, float, float]]:
    """Each with the number of seeds that agree in it, and the number that have it on both sides."""
    width = int(max(ours.codes.max(), theirs.codes.max())) + 1

    def in_seeds(side: Side, entities: Indices) -> tuple[Indices, Indices, Sparse]:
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


def _compare(ours: Field, theirs: Field, rows: Indices, columns: Indices) -> tuple[Indices, Scores, Scores]:
    """For each two values of a pair: the pair's place, how far they agree, and the chance that they would."""
    pairs, left = joined(rows, ours.owners, len(rows) * len(ours.owners))
    again, right = joined(columns[pairs], theirs.owners, len(pairs) * len(theirs.owners))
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
    return pairs, agreement, chance
