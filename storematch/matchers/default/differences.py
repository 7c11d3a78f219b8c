"""How two names differ, for many pairs of names at once. Each type of difference is a signal."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from rapidfuzz.distance import JaroWinkler
from rapidfuzz.process import cpdist

from storematch.features.names import Role
from storematch.matchers.default.lexicon import Lexicon, Link, Marker
from storematch.matchers.default.readings import Form
from storematch.matchers.default.signals import Signals
from storematch.matchers.default.tokens import TokenisedNames
from storematch.measures.ragged import highest, spread
from storematch.measures.vectors import ratio
from storematch.model.similarity import Indices, Mask, Scores, Similarity

LONG_NAME = 4  # words; more make a pair no surer
UNLIKE = 0.75  # the Jaro-Winkler similarity that unrelated words seldom reach
COMMON_HEAD = 10  # uses; a head noun with many is a category, such as "valve", and says less

_LINKS = {
    Link.DERIVATION: "derived_word",
    Link.MISSPELLING: "misspelt_word",
    Link.COGNATE: "cognate_word",
    Link.CONTRAST: "contrasted_word",
    Link.SYNONYM: "synonymous_word",
    Link.SWAP: "swapped_word",
}


@dataclass(frozen=True)
class SideNames:
    """One side's names, and the words that go without saying for each of its entities."""

    terms: TokenisedNames
    implied: Similarity  # entity by word
    is_property: Mask


class _Words:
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

    def implied(self, other: "_Words") -> Mask:
        """Of the lacking words: it names a neighbour of the other entity, or the property's own domain."""
        pairs, words = self.pairs[self.lacking], self.words[self.lacking]
        implied = _looked_up(other.side.implied, other.owners[pairs], words) > 0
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


class _Unmet(NamedTuple):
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
    def of(cls, own: _Words, other: _Words, lexicon: Lexicon) -> "_Unmet":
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
            lacks & (_looked_up(own.side.implied, own.owners, heads) > 0),
        )


class Comparison:
    """Each word is paired with the other name's word that is most like it."""

    def __init__(
        self, source: SideNames, target: SideNames, lexicon: Lexicon, first: Indices, second: Indices
    ) -> None:
        self.lexicon = lexicon
        self.both = self.ours, self.theirs = ours, theirs = _Words(source, first), _Words(target, second)
        left, right = self._crossed = spread(theirs.firsts[ours.pairs], theirs.lengths[ours.pairs])
        alike = _looked_up(lexicon.alike, ours.words[left], theirs.words[right])
        some = np.flatnonzero(alike)
        left, right, alike = left[some], right[some], alike[some]
        # A word that has a better partner is not another word's too.
        mutual = (alike >= highest(left, alike, len(ours.words))[left]) & (
            alike >= highest(right, alike, len(theirs.words))[right]
        )
        self.left, self.right, self.alike = left[mutual], right[mutual], alike[mutual]
        ours.met = highest(self.left, self.alike, len(ours.words))
        theirs.met = highest(self.right, self.alike, len(theirs.words))
        self.equal: Mask = ours.names.spellings[first] == theirs.names.spellings[second]

    @cached_property
    def _mass(self) -> Scores:
        return np.asarray(sum(side.total(self.lexicon.rarity[side.words]) for side in self.both))

    def overlap(self) -> Scores:
        """The share of both names that they have in common, with words weighed by their rarity."""
        shared = sum(side.total(side.met * self.lexicon.rarity[side.words]) for side in self.both)
        return np.where(self.equal, 1, ratio(np.asarray(shared), self._mass))

    def signals(self, shortened: Mask) -> Signals:
        """`shortened` are the pairs that are equal once an acronym is spelled out."""
        unequal, differences = ~(self.equal | shortened), self._variants() | self._unmet_words()
        signals = {name: column * unequal for name, column in differences.items()}
        shorter = np.minimum(self.ours.lengths, self.theirs.lengths).clip(1, LONG_NAME)
        return (
            signals
            | self._kinds_of_name()
            | {
                "long_names": np.log(shorter)
                * ~(signals["word_replaced"] | (signals["head_left_out"] > 1 / 3)),
                "other_voice": np.not_equal(*(side.names.passive[side.terms] for side in self.both)),
                "acronym": shortened & ~self.equal,
                "contradiction": self.contradict() & ~shortened,
            }
        )

    def lone_words(self) -> Indices:
        """A row for each side: its one word that the other name lacks; -1 for none, and -2 for several."""
        return np.where(self.contradict(), -2, [side.lone for side in self.both])

    def _of_pairs(self, chosen: Mask, values: Scores | None = None) -> Scores:
        """The sum for each pair of names, over some of the words that met."""
        pairs = self.ours.pairs[self.left[chosen]]
        return np.bincount(pairs, None if values is None else values[chosen], len(self.equal)).astype(float)

    def _variants(self) -> Signals:
        ours, theirs, alike = self.ours, self.theirs, self.lexicon.alike
        links, varied = np.zeros(len(self.left), np.int8), np.flatnonzero(self.alike < 1)
        links[varied] = alike.relations[
            alike.find(ours.words[self.left[varied]], theirs.words[self.right[varied]])
        ]
        pairs = ours.pairs[self.left]
        share = 2 * self.lexicon.rarity[ours.words[self.left]] / self._mass[pairs]
        heads_meet = (
            self._of_pairs((self.left == ours.heads[pairs]) & (self.right == theirs.heads[pairs])) > 0
        )
        nouns = [(s.met[s.heads] == 1) & self.lexicon.nouns[s.words[s.heads]] for s in self.both]
        lacking = ours.total(ours.met == 0) + theirs.total(theirs.met == 0)
        complemented = [side.names.complemented[side.terms] > 0 for side in self.both]
        one_form = np.equal(*complemented) & (complemented[0] | (ours.lengths == 2))
        one_form &= ~np.logical_or(*(side.names.coordinated[side.terms] for side in self.both))
        in_order = [
            other.names.has_spelling(s.names.spellings[s.terms]) for s, other in (self.both, self.both[::-1])
        ]
        backwards = np.diff(self.right, prepend=-1) < 0
        return {
            "names_differ": self._of_pairs(links > Link.INFLECTION) + lacking > 0,
            **{name: self._of_pairs(links == link, np.sqrt(share)) for link, name in _LINKS.items()},
            "synonym_doubt": self._of_pairs(links >= Link.SYNONYM, 1 - self.alike),
            "words_reordered": (self._of_pairs(backwards) > 0) & np.logical_or(*in_order),
            "words_reversed": nouns[0] & nouns[1] & ~heads_meet & one_form & (lacking == 0),
        }

    def _unmet_words(self) -> Signals:
        ours, theirs = (_Unmet.of(side, other, self.lexicon) for side, other in (self.both, self.both[::-1]))
        replaced, left_out = ours.any & theirs.any, ours.any != theirs.any
        alike = self._alike_in_form(self.ours.lone, self.theirs.lone)
        local = [side.names.texts.roles[side.terms] == Role.LOCAL for side in self.both]
        return {
            "words_left_out": np.sqrt(ours.needed + theirs.needed),
            "share_left_out": ratio(ours.rarity + theirs.rarity, self._mass),
            "head_left_out": np.maximum(ours.rare_head, theirs.rare_head) * left_out,
            "designator_left_out": np.logical_or(
                *((s.met[s.heads] == 0) & self.lexicon.designators[s.words[s.heads]] for s in self.both)
            )
            & left_out,
            "about_the_other": np.maximum(ours.about, theirs.about),
            "special_case": (ours.below_its_head | theirs.below_its_head) & left_out,
            "common_remainder": np.log(self.ours.fewest_uses() * self.theirs.fewest_uses())
            * (replaced | left_out),
            "telling_word": np.maximum(ours.telling, theirs.telling),
            "habitual_word": ratio(ours.habitual + theirs.habitual, ours.needed + theirs.needed) * left_out,
            "terse_local_name": np.mean(local, axis=0) * left_out,
            "word_replaced": replaced,
            "modifier_replaced": (
                np.minimum(ours.needed, theirs.needed).clip(0, 1)
                * (ours.head + theirs.head == 0)
                * (1 - alike)
            ),
            "replaced_alike": alike,
        }

    def _alike_in_form(self, first: Indices, second: Indices) -> Scores:
        similarity, both = np.zeros(len(first)), np.flatnonzero((first >= 0) & (second >= 0))
        vocabulary, cuts = (
            self.lexicon.vocabulary,
            np.minimum(*(self.lexicon.prefixes[w[both]] for w in (first, second))),
        )
        stems = (
            [vocabulary[w][cut:] for w, cut in zip(words[both].tolist(), cuts.tolist(), strict=True)]
            for words in (first, second)
        )
        similarity[both] = cpdist(*stems, scorer=JaroWinkler.similarity)
        return np.maximum(similarity - UNLIKE, 0) / (1 - UNLIKE)

    @cached_property
    def _lone_letters(self) -> list[Mask]:
        return [side.total_lacking(self.lexicon.letters[side.words[side.lacking]]) > 0 for side in self.both]

    def _kinds_of_name(self) -> Signals:
        roles = np.array([side.names.texts.roles[side.terms] for side in self.both])
        forms = np.array([side.names.forms[side.terms] for side in self.both])
        return {
            "local_name": (roles == Role.LOCAL).mean(axis=0),
            "exact_synonym": 1.0 * (roles == Role.EXACT).sum(axis=0),
            "related_synonym": 1.0 * (roles == Role.RELATED).sum(axis=0),
            "abbreviation": 1.0 * (forms == Form.ABBREVIATION).any(axis=0),
            "other_qualifier": self._other_qualifier(),
        }

    def _other_qualifier(self) -> Mask:
        return self._differ([side.names.qualifiers[side.terms] for side in self.both])

    def doubtful(self) -> Mask:
        """Equal as these names may be, they are nothing to learn from."""
        short = [side.names.forms[side.terms] == Form.ABBREVIATION for side in self.both]
        return np.asarray(self.contradict() | self._other_qualifier() | short[0] | short[1])

    @staticmethod
    def _differ(codes: list[Indices]) -> Mask:
        return np.asarray((codes[0] != codes[1]) & (codes[0] > 0) & (codes[1] > 0))

    def contradict(self) -> Mask:
        """The names are of different things, whatever else they share."""
        markers = [
            np.bitwise_or.reduceat(self.lexicon.markers[side.words], side.firsts) for side in self.both
        ]
        in_words = (
            self._differ([side.names.marks[side.terms] for side in self.both])
            | np.not_equal(*markers)
            | np.logical_and(*self._lone_letters)
            | self._opposed()
            | self._reversed()
        )
        return np.where(self.equal, self._differ([s.names.symbols[s.terms] for s in self.both]), in_words)

    def _opposed(self) -> Mask:
        (left, right), (ours, theirs) = self._crossed, self.both
        unmet = np.flatnonzero((ours.met[left] < 1) & (theirs.met[right] < 1))
        opposed = _looked_up(self.lexicon.opposed, ours.words[left[unmet]], theirs.words[right[unmet]]) > 0
        return np.bincount(ours.pairs[left[unmet[opposed]]], minlength=len(self.equal)) > 0

    def _reversed(self) -> Mask:
        """Words changed places around a preposition. Around "per", one that changes sides is enough."""
        ours, theirs = self.ours.sides()[self.left], self.theirs.sides()[self.right]
        stays = [
            np.bincount(at, ours == theirs, len(s.words)) > 0
            for at, s in zip((self.left, self.right), self.both, strict=True)
        ]
        moved = (ours * theirs < 0) & ~(stays[0][self.left] & stays[1][self.right])
        forth, back = (self._of_pairs(moved & (ours == side)) > 0 for side in (-1, 1))
        first, second = (side.names.words[side.names.pivots[side.terms]] for side in self.both)
        same_way = (first == second) | (self.lexicon.directions[first] & self.lexicon.directions[second])
        is_ratio = self.lexicon.markers[first] & Marker.RATIO > 0
        return np.asarray(same_way & ((forth & back) | (is_ratio & (forth | back))))


def _looked_up(table: Similarity, rows: Indices, columns: Indices) -> Scores:
    """Like `at`. These tables' rows are short, and a search in one row stays in the processor's cache."""
    return np.asarray(table.matrix[rows, columns], np.float64) if len(rows) else np.zeros(0)
