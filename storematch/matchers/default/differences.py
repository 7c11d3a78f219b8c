"""How two names differ, for many pairs of names at once. Each type of difference is a signal."""

from functools import cached_property

import numpy as np
from rapidfuzz.distance import JaroWinkler
from rapidfuzz.process import cpdist

from storematch.features.names import Role
from storematch.matchers.default.lexicon import Lexicon, Link, Marker
from storematch.matchers.default.name_words import NameWords, SideNames, Unmet, looked_up
from storematch.matchers.default.readings import Form
from storematch.matchers.default.signals import Signals
from storematch.measures.ragged import highest, spread
from storematch.measures.vectors import ratio
from storematch.model.similarity import Indices, Mask, Scores

LONG_NAME = 4  # words; more make a pair no surer
UNLIKE = 0.75  # the Jaro-Winkler similarity that unrelated words seldom reach

_LINKS = {
    Link.DERIVATION: "derived_word",
    Link.MISSPELLING: "misspelt_word",
    Link.COGNATE: "cognate_word",
    Link.CONTRAST: "contrasted_word",
    Link.SYNONYM: "synonymous_word",
    Link.SWAP: "swapped_word",
}


class Comparison:
    """Each word is paired with the other name's word that is most like it."""

    def __init__(
        self, source: SideNames, target: SideNames, lexicon: Lexicon, first: Indices, second: Indices
    ) -> None:
        self.lexicon = lexicon
        ours, theirs = NameWords(source, first), NameWords(target, second)
        self.both = self.ours, self.theirs = ours, theirs
        left, right = self._crossed = spread(theirs.firsts[ours.pairs], theirs.lengths[ours.pairs])
        alike = looked_up(lexicon.alike, ours.words[left], theirs.words[right])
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
        unequal = ~(self.equal | shortened)
        differences = self._variants() | self._order() | self._unmet_words()
        signals = {name: column * unequal for name, column in differences.items()} | self._kinds_of_name()
        shorter = np.minimum(self.ours.lengths, self.theirs.lengths).clip(1, LONG_NAME)
        other_thing = signals["word_replaced"] | (signals["head_left_out"] > 1 / 3)
        return signals | {
            "long_names": np.log(shorter) * ~other_thing,
            "other_voice": np.not_equal(*(side.names.passive[side.terms] for side in self.both)),
            "acronym": shortened & ~self.equal,
            "contradiction": self.contradict() & ~shortened,
        }

    def lone_words(self) -> Indices:
        """A row for each side: its one word that the other name lacks; -1 for none, and -2 for several."""
        return np.where(self.contradict(), -2, [side.lone for side in self.both])

    def _of_pairs(self, chosen: Mask, values: Scores | None = None) -> Scores:
        """The sum for each pair of names, over some of the words that met."""
        pairs = self.ours.pairs[self.left[chosen]]
        return np.bincount(pairs, None if values is None else values[chosen], len(self.equal)).astype(float)

    @cached_property
    def _lacking(self) -> Scores:
        return self.ours.total(self.ours.met == 0) + self.theirs.total(self.theirs.met == 0)

    def _variants(self) -> Signals:
        first, second, alike = self.ours.words[self.left], self.theirs.words[self.right], self.lexicon.alike
        links, varied = np.zeros(len(first), np.int8), np.flatnonzero(self.alike < 1)
        links[varied] = alike.relations[alike.find(first[varied], second[varied])]
        share = 2 * self.lexicon.rarity[first] / self._mass[self.ours.pairs[self.left]]
        return {
            "names_differ": self._of_pairs(links > Link.INFLECTION) + self._lacking > 0,
            **{name: self._of_pairs(links == link, np.sqrt(share)) for link, name in _LINKS.items()},
            "synonym_doubt": self._of_pairs(links >= Link.SYNONYM, 1 - self.alike),
        }

    def _order(self) -> Signals:
        ours, theirs, pairs = self.ours, self.theirs, self.ours.pairs[self.left]
        heads_meet = self._of_pairs((self.left == ours.heads[pairs]) & (self.right == theirs.heads[pairs]))
        nouns = [(s.met[s.heads] == 1) & self.lexicon.nouns[s.words[s.heads]] for s in self.both]
        # "Hub of wheel" and "wheel hub" have two forms, so their order says nothing.
        complemented = [side.names.complemented[side.terms] > 0 for side in self.both]
        one_form = np.equal(*complemented) & (complemented[0] | (ours.lengths == 2))
        one_form &= ~np.logical_or(*(side.names.coordinated[side.terms] for side in self.both))
        has_equal = theirs.names.has_spelling(ours.names.spellings[ours.terms])
        has_equal |= ours.names.has_spelling(theirs.names.spellings[theirs.terms])
        return {
            "words_reordered": (self._of_pairs(np.diff(self.right, prepend=-1) < 0) > 0) & has_equal,
            "words_reversed": nouns[0] & nouns[1] & (heads_meet == 0) & one_form & (self._lacking == 0),
        }

    def _unmet_words(self) -> Signals:
        ours, theirs = (Unmet.of(side, other, self.lexicon) for side, other in (self.both, self.both[::-1]))
        replaced, left_out = ours.any & theirs.any, ours.any != theirs.any
        alike = self._alike_in_form(self.ours.lone, self.theirs.lone)
        local = [side.names.texts.roles[side.terms] == Role.LOCAL for side in self.both]
        numbered = [(s.met[s.heads] == 0) & self.lexicon.designators[s.words[s.heads]] for s in self.both]
        commonness = np.log(self.ours.fewest_uses() * self.theirs.fewest_uses())
        modifiers = np.minimum(ours.needed, theirs.needed).clip(0, 1) * (ours.head + theirs.head == 0)
        return {
            "words_left_out": np.sqrt(ours.needed + theirs.needed),
            "share_left_out": ratio(ours.rarity + theirs.rarity, self._mass),
            "head_left_out": np.maximum(ours.rare_head, theirs.rare_head) * left_out,
            "designator_left_out": (numbered[0] | numbered[1]) & left_out,
            "about_the_other": np.maximum(ours.about, theirs.about),
            "special_case": (ours.below_its_head | theirs.below_its_head) & left_out,
            "common_remainder": commonness * (replaced | left_out),
            "telling_word": np.maximum(ours.telling, theirs.telling),
            "habitual_word": ratio(ours.habitual + theirs.habitual, ours.needed + theirs.needed) * left_out,
            "terse_local_name": np.mean(local, axis=0) * left_out,
            "word_replaced": replaced,
            "modifier_replaced": modifiers * (1 - alike),
            "replaced_alike": alike,
        }

    def _alike_in_form(self, first: Indices, second: Indices) -> Scores:
        similarity, both = np.zeros(len(first)), np.flatnonzero((first >= 0) & (second >= 0))
        vocabulary, prefixes = self.lexicon.vocabulary, self.lexicon.prefixes
        cuts = np.minimum(prefixes[first[both]], prefixes[second[both]])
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
        opposed = looked_up(self.lexicon.opposed, ours.words[left[unmet]], theirs.words[right[unmet]]) > 0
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
