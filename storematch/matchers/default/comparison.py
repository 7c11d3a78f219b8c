"""How alike two names are, word by word, for many pairs of names at once."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from storematch.matchers.default.lexicon import Lexicon
from storematch.matchers.default.terms import TokenisedNames
from storematch.measures.ragged import highest, spread
from storematch.measures.threads import in_parts
from storematch.measures.vectors import ratio
from storematch.model.similarity import Indices, Mask, Scores, Similarity

# What a word costs that the other name lacks, as a share of its weight.
HEAD_COST = 1.3  # the last word of a noun phrase says what the thing is
IMPLIED_COST = 0.5  # it names a neighbour of the other entity: "wheel rim", and "rim" as part of "wheel"
SIGNATURE_COST = 0.5  # it names the property's own domain or range: "writes paper"

REORDERED = 0.98  # the most that names can score which are not spelled alike
ONE_NUMBER = 0.9  # only one of the names has a number
ONE_LETTER = 0.7
OTHER_VOICE = 0.8  # "author of" against "author"
VETOED = 0.3


@dataclass(frozen=True)
class SideNames:
    """One side's names, and the words that go without saying for each of its entities."""

    terms: TokenisedNames
    implied: Similarity  # entity by word
    is_property: Mask


class Comparison(NamedTuple):
    """One entry per pair of names."""

    scores: Scores
    vetoed: Mask  # they differ in a number, a negation or opposite words
    source_word: Indices  # where each name has just one word that the other lacks, that word; else -1
    target_word: Indices


@dataclass(frozen=True)
class _Words:
    """The words of one side's name in each pair, end to end."""

    speaker: SideNames
    terms: Indices  # by pair
    pairs: Indices  # by word, like the next
    places: Indices

    @classmethod
    def of(cls, speaker: SideNames, terms: Indices) -> "_Words":
        return cls(speaker, terms, *spread(speaker.terms.starts[terms], speaker.terms.lengths[terms]))

    @property
    def words(self) -> Indices:
        return self.speaker.terms.words[self.places]

    @property
    def owners(self) -> Indices:
        return self.speaker.terms.owners[self.terms]

    def total(self, values: Scores | Mask) -> Scores:
        return np.bincount(self.pairs, values, len(self.terms)).astype(np.float64)

    def cost(self, other: "_Words", lexicon: Lexicon, met: Scores) -> Scores:
        lacking = np.flatnonzero(met == 0)
        pairs, words = self.pairs[lacking], self.words[lacking]
        owners = self.owners[pairs]
        is_property = self.speaker.is_property[owners]
        is_head = ~is_property & (
            self.places[lacking] + 1 == self.speaker.terms.starts[self.terms + 1][pairs]
        )
        implied = _looked_up(other.speaker.implied, other.owners[pairs], words) > 0
        shares = np.where(is_head, HEAD_COST, np.where(implied, IMPLIED_COST, 1))
        own = np.flatnonzero(is_property)
        shares[own[self.speaker.implied.find(owners[own], words[own]) >= 0]] = SIGNATURE_COST
        costs = 1 - met
        costs[lacking] = shares * (1 - lexicon.optional[words])
        return self.total(costs * lexicon.weights[self.words])

    def lone(self, met: Scores) -> Indices:
        lone = np.full(len(self.terms), -1)
        lone[self.pairs[met == 0]] = self.words[met == 0]
        return np.where(self.total(met == 0) == 1, lone, -1)


def compare(
    source: SideNames, target: SideNames, lexicon: Lexicon, first: Indices, second: Indices, jobs: int
) -> Comparison:
    def of_part(part: slice) -> Comparison:
        return _compare(_Words.of(source, first[part]), _Words.of(target, second[part]), lexicon)

    parts = in_parts(of_part, len(first), jobs)
    return Comparison(*(np.concatenate(column) for column in zip(*parts, strict=True)))


def _compare(ours: _Words, theirs: _Words, lexicon: Lexicon) -> Comparison:
    source, target = ours.speaker.terms, theirs.speaker.terms
    our_words, their_words, lengths = ours.words, theirs.words, target.lengths[theirs.terms]
    left, right = spread((np.cumsum(lengths) - lengths)[ours.pairs], lengths[ours.pairs])
    alike = _looked_up(lexicon.alike, our_words[left], their_words[right])
    our_best, their_best = highest(left, alike, len(our_words)), highest(right, alike, len(their_words))
    # A word that has a better partner is not another word's too.
    our_met = highest(left, alike * (alike >= their_best[right]), len(our_words))
    their_met = highest(right, alike * (alike >= our_best[left]), len(their_words))

    shared = ours.total(our_met * lexicon.weights[our_words]) + theirs.total(
        their_met * lexicon.weights[their_words]
    )
    our_cost, their_cost = ours.cost(theirs, lexicon, our_met), theirs.cost(ours, lexicon, their_met)
    # A word in another's place parts two names more than a word added does.
    scores = REORDERED * ratio(shared, shared + our_cost + their_cost + np.minimum(our_cost, their_cost))
    spelled_alike = source.spellings[ours.terms] == target.spellings[theirs.terms]
    scores[spelled_alike] = 1

    unmet = np.flatnonzero((our_met[left] < 1) & (their_met[right] < 1))
    opposed = unmet[lexicon.opposed.find(our_words[left[unmet]], their_words[right[unmet]]) >= 0]
    vetoed = (ours.total(lexicon.negations[our_words]) > 0) != (
        theirs.total(lexicon.negations[their_words]) > 0
    )
    vetoed[ours.pairs[left[opposed]]] = True
    our_marks, their_marks = source.marks[ours.terms], target.marks[theirs.terms]
    vetoed |= (our_marks != their_marks) & (our_marks > 0) & (their_marks > 0)
    our_letter = ours.total(lexicon.letters[our_words] & (our_met == 0)) > 0
    their_letter = theirs.total(lexicon.letters[their_words] & (their_met == 0)) > 0
    vetoed |= our_letter & their_letter
    vetoed &= ~spelled_alike
    scores[(our_letter != their_letter) & ~spelled_alike] *= ONE_LETTER
    scores[vetoed] *= VETOED
    scores[(our_marks > 0) != (their_marks > 0)] *= ONE_NUMBER
    scores[source.passive[ours.terms] != target.passive[theirs.terms]] *= OTHER_VOICE
    our_lone, their_lone = ours.lone(our_met), theirs.lone(their_met)
    swapped = (our_lone >= 0) & (their_lone >= 0) & ~vetoed
    return Comparison(scores, vetoed, np.where(swapped, our_lone, -1), np.where(swapped, their_lone, -1))


def _looked_up(table: Similarity, rows: Indices, columns: Indices) -> Scores:
    """Like `at`. These tables' rows are short, and a search in one row stays in the processor's cache."""
    return np.asarray(table.matrix[rows, columns], np.float64) if len(rows) else np.zeros(0)
