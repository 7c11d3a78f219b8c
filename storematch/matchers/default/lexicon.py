"""What each word weighs, and which words mean the same or the opposite."""

import re
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, replace
from enum import IntEnum

import numpy as np

from storematch.matchers.default.notation import EITHER_SIGN, GREEK, MINUS, PLUS, PRIME
from storematch.matchers.default.rules import Rules
from storematch.matchers.default.tokens import TokenisedNames
from storematch.measures.grammar import Grammar
from storematch.measures.ragged import best_in_groups
from storematch.measures.text import normalised
from storematch.model.similarity import Indices, Mask, Scores, Similarity

SHORTEST_STEM = 4  # letters after a prefix: "unpaired" negates "paired", but "inner" does not negate "ner"


class Marker(IntEnum):
    """Kinds of word that make a name one of another thing, each as a bit."""

    NEGATION = 1
    REMAINDER = 2
    RATIO = 4
    PRIME = 8
    SIGN = 16


class Link(IntEnum):
    """Why two words count as one."""

    SAME = 0
    INFLECTION = 1
    DERIVATION = 2
    MISSPELLING = 3
    COGNATE = 4
    CONTRAST = 5  # alike in form, but they tell entities of one ontology apart, as ileum and ilium do
    SYNONYM = 6
    SWAP = 7


@dataclass(frozen=True)
class Lexicon:
    vocabulary: list[str]
    alike: Similarity  # a source word to a target word, and each word to itself; its relations are `Link`s
    rarity: Scores
    optional: Scores  # how readily names leave it out
    habitual: Scores  # how regularly it is all that an unmatched name adds to one of the other side
    opposed: Similarity
    markers: Indices  # each a sum of `Marker`s
    letters: Mask  # a single or a Greek letter designates, as a number does: hepatitis B
    designators: Mask  # letters and numbers
    nouns: Mask  # as far as one can tell: not a number, nor as short as an acronym
    prepositions: Mask
    directions: Mask
    prefixes: Indices  # the length of a prefix such as "kilo" that the word starts with

    @classmethod
    def of(
        cls, source: TokenisedNames, target: TokenisedNames, vocabulary: list[str], rules: Rules
    ) -> "Lexicon":
        size, number, grammar = len(vocabulary), {w: n for n, w in enumerate(vocabulary)}, rules.grammar
        spoken = {"en", source.untagged, target.untagged, *source.texts.languages, *target.texts.languages}

        def among(words: Iterable[str]) -> Mask:
            return np.isin(np.arange(size), [number.get(grammar.plain_spelling(word), -1) for word in words])

        def listed(key: str) -> Mask:
            return among(word for tag in spoken for word in getattr(grammar.language(tag), key))

        letters = np.array([len(word) == 1 and word.islower() for word in vocabulary], bool) | among(
            GREEK.values()
        )
        return cls(
            vocabulary,
            Similarity.of((size, size), np.arange(size), np.arange(size)),
            np.log1p((source.size + target.size) / (source.uses + target.uses).clip(1)),
            np.zeros(size),
            np.zeros(size),
            _opposed(number, rules),
            Marker.NEGATION * listed("negations")
            + Marker.REMAINDER * listed("remainders")
            + Marker.RATIO * listed("ratios")
            + Marker.PRIME * among((PRIME,))
            + Marker.SIGN * among((PLUS, MINUS, EITHER_SIGN)),
            letters,
            letters | np.array([word[0].isdigit() for word in vocabulary], bool) | among((PLUS, MINUS)),
            np.array([len(word) > 2 and word.isalpha() for word in vocabulary], bool),
            listed("prepositions"),
            listed("directions"),
            _prefix_lengths(vocabulary, grammar),
        )

    def renderings(self, target: TokenisedNames) -> dict[str, str]:
        """For a source word that the target lacks, the target's word that is most like it."""
        others = self.alike.keep((target.uses[self.alike.rows] == 0) & (target.uses[self.alike.columns] > 0))
        best = best_in_groups(others.rows, others.scores)
        pairs = zip(others.rows[best].tolist(), others.columns[best].tolist(), strict=True)
        return {self.vocabulary[word]: self.vocabulary[rendering] for word, rendering in pairs}

    def with_links(self, more: Similarity) -> "Lexicon":
        more = more.keep(self.opposed.find(more.rows, more.columns) < 0)
        return replace(self, alike=self.alike.union(more))


def _prefix_lengths(vocabulary: list[str], grammar: Grammar) -> Indices:
    prefixes = {prefix for prefix, _ in grammar.pairs("contrasting_prefixes") if len(prefix) >= SHORTEST_STEM}
    start = re.compile("|".join(sorted(prefixes, key=len, reverse=True))).match
    return np.array([found.end() if (found := start(word)) else 0 for word in vocabulary], np.int64)


def _opposed(number: dict[str, int], rules: Rules) -> Similarity:
    grammar, plain = rules.grammar, rules.grammar.plain_spelling
    stated = [
        (plain(normalised(a)), plain(normalised(b)))
        for a, b in (*grammar.pairs("opposites"), *rules.opposites)
    ]
    rivals = defaultdict(set)
    for prefix, other in grammar.pairs("contrasting_prefixes"):
        rivals[prefix].add(other)
    for prefix in grammar.everywhere("negating_prefixes"):
        rivals[prefix].add("")
    lengths, prefixes = sorted(set(map(len, rivals))), tuple(rivals)
    derived = [
        (word, other + word[length:])
        for word in number
        if word.startswith(prefixes)
        for length in lengths
        if word[:length] in rivals
        for other in rivals[word[:length]]
        if len(word) - length >= SHORTEST_STEM + (not other)
    ]
    pairs = [(number[a], number[b]) for a, b in stated + derived if a in number and b in number]
    first, second = [a for a, _ in pairs], [b for _, b in pairs]
    return Similarity.of((len(number), len(number)), first + second, second + first)
