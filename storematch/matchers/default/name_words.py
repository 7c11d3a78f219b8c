"""One side of many pairs of names: its words, and which of them the other name lacks."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from storematch.matchers.default.lexicon import Lexicon
from storematch.matchers.default.tokens import TokenisedNames
from storematch.measures.ragged import highest, spread
from storematch.measures.vectors import ratio
from storematch.model.similarity import Indices, Mask, Scores, Similarity

COMMON_HEAD = 10  # uses; a head noun with many is a category, such as "valve", and says less


@dataclass(frozen=True)
class SideNames:
    """One side's names, and the words that go without saying for each of its entities."""

    terms: TokenisedNames
    implied: Similarity  # entity by word
    is_property: Mask


class NameWords:
    """The words of one side's name in each pair, end to end. `met` is how well the other name has each."""

    met: Scores

    def __init__(self, side: SideNames, terms: Indices) -> None:
        self.side, self.names, self.terms = side, side.terms, terms
        self.lengths = self.names.lengths[terms]
        self.pairs, self.places = spread(self.names.starts[terms], self.lengths)
        self.words, self.owners = self.names.words[self.places], self.names.owners[terms]
        self.firsts = np.cumsum(self.lengths) - self.lengths
        self.heads = self.firsts + self.names.heads[terms] - self.names.starts[terms]

    def total(self, values: Scores | Mask) -> Scores:
        return np.bincount(self.pairs, values, len(self.terms)).astype(np.float64)

    @cached_property
    def lacking(self) -> Indices:
        return np.flatnonzero(self.met == 0)

    def total_lacking(self, values: Scores | Mask) -> Scores:
        return np.bincount(self.pairs[self.lacking], values, len(self.terms)).astype(np.float64)

    def implied(self, other: "NameWords") -> Mask:
        """Of the lacking words: it names a neighbour of the other entity, or the property's own domain."""
        pairs, words = self.pairs[self.lacking], self.words[self.lacking]
        implied = looked_up(other.side.implied, other.owners[pairs], words) > 0
        own = np.flatnonzero(self.side.is_property[self.owners[pairs]])
        implied[own] |= self.side.implied.find(self.owners[pairs[own]], words[own]) >= 0
        return implied

    @cached_property
    def lone(self) -> Indices:
        """The word that the other name lacks, or -1; -2 where there are several."""
        lone = np.full(len(self.terms), -1)
        lone[self.pairs[self.lacking]] = self.words[self.lacking]
        return np.where(self.total(self.met == 0) > 1, -2, lone)

    def fewest_uses(self) -> Scores:
        """How many entities have the rarest of the words that met."""
        rarest = highest(self.pairs, (self.met > 0) / self.names.uses[self.words], len(self.terms))
        return ratio(np.ones(1), rarest).clip(1)

    def sides(self) -> Indices:
        """By word: -1 before the pivot, 1 after it, and 0 without one."""
        pivots = self.names.pivots[self.terms][self.pairs]
        return np.asarray(np.sign(self.places - pivots) * (pivots >= 0))


class Unmet(NamedTuple):
    """By pair: the words of one name that the other lacks."""

    any: Mask
    needed: Scores  # their number, without those that are optional or go without saying
    habitual: Scores
    telling: Scores
    rarity: Scores
    head: Scores
    rare_head: Scores
    about: Indices  # the other name has only what this one's head is said of
    below_its_head: Mask  # a parent's name has this name's head too

    @classmethod
    def of(cls, own: NameWords, other: NameWords, lexicon: Lexicon) -> "Unmet":
        words, heads = own.words[own.lacking], own.words[own.heads]
        content = ~lexicon.prepositions[words]
        stated = content * (1 - lexicon.optional[words])
        needed, lacks = stated * ~own.implied(other), own.total_lacking(content) > 0
        headless = (own.met[own.heads] == 0) & ~own.side.is_property[own.owners]
        return cls(
            lacks,
            own.total_lacking(needed),
            own.total_lacking(needed * lexicon.habitual[words]),
            own.total_lacking(stated * own.names.telling[words] / (own.names.uses[words] + 2)).clip(0, 1),
            own.total_lacking(stated * lexicon.rarity[words]),
            headless * (1 - lexicon.optional[heads]),
            own.total_lacking(needed * (own.lacking == own.heads[own.pairs[own.lacking]]))
            * headless
            * COMMON_HEAD
            / (COMMON_HEAD + own.names.uses[heads]),
            (headless & (other.met[other.heads] > 0)) * own.names.complemented[own.terms],
            lacks & (looked_up(own.side.implied, own.owners, heads) > 0),
        )


def looked_up(table: Similarity, rows: Indices, columns: Indices) -> Scores:
    """Like `at`. These tables' rows are short, and a search in one row stays in the processor's cache."""
    return np.asarray(table.matrix[rows, columns], np.float64) if len(rows) else np.zeros(0)
