"""Both sides' names as rows of numbered words."""

import re
from dataclasses import dataclass
from functools import cached_property
from itertools import chain

import numpy as np

from storematch.features.names import Texts
from storematch.matchers.default.notation import EITHER_SIGN, MINUS, PLUS, PRIME
from storematch.matchers.default.phrasing import Phrase, Phrasing
from storematch.matchers.default.readings import Readings
from storematch.matchers.default.rules import Rules
from storematch.measures.ragged import starts_of
from storematch.measures.vectors import incidence, positions
from storematch.model.similarity import Indices, Mask, Sparse

_SIGNS = {PLUS: "+", MINUS: "-", EITHER_SIGN: "±", "#": "#", PRIME: "'"}
_CASED_SYMBOL = re.compile(
    r"(?:[A-Za-z]{1,2}|[a-z][A-Z][A-Za-z]?|[A-Z]{2}[a-z])(?:[/·][A-Za-z]{1,3})?"
).fullmatch


@dataclass(frozen=True)
class TokenisedNames:
    """One entry per distinct name of an entity, sorted by entity."""

    texts: Texts
    untagged: str  # the likely language of names that state none
    size: int  # the number of entities
    starts: Indices
    words: Indices
    vocabulary_size: int
    forms: Indices  # each a `Form`
    heads: Indices  # places in `words`, like the next
    pivots: Indices  # -1 for none
    complemented: Indices
    passive: Mask
    coordinated: Mask
    spellings: Indices  # equal for names that differ only in spacing
    marks: Indices  # equal for names with the same numbers and signs; 0 for none, as in the next two
    qualifiers: Indices  # equal for readings that leave out the same brackets
    symbols: Indices  # equal for symbols in the same case

    def __len__(self) -> int:
        return len(self.texts)

    @property
    def owners(self) -> Indices:
        return self.texts.owners

    def has_spelling(self, codes: Indices) -> Mask:
        return self._spelled[np.minimum(codes, len(self._spelled) - 1)]

    @cached_property
    def _spelled(self) -> Mask:
        return np.append(np.bincount(self.spellings) > 0, False)

    @cached_property
    def lengths(self) -> Indices:
        return np.diff(self.starts)

    @cached_property
    def term_of_word(self) -> Indices:
        return np.repeat(np.arange(len(self)), self.lengths)

    @cached_property
    def bags(self) -> Sparse:
        return incidence(self.term_of_word, self.words, (len(self), self.vocabulary_size))

    @cached_property
    def entity_bags(self) -> Sparse:
        return incidence(self.owners[self.term_of_word], self.words, (self.size, self.vocabulary_size))

    @cached_property
    def uses(self) -> Indices:
        """By word: how many entities' names have it."""
        return np.bincount(self.entity_bags.indices, minlength=self.vocabulary_size)

    @cached_property
    def entity_starts(self) -> Indices:
        return starts_of(np.bincount(self.owners, minlength=self.size))

    @cached_property
    def word_hashes(self) -> Indices:
        return hashed(self.words)

    @cached_property
    def hashes(self) -> Indices:
        """Equal for the same words in any order."""
        return np.add.reduceat(self.word_hashes, self.starts[:-1]) if len(self) else self.words

    @cached_property
    def gaps(self) -> Indices:
        """For each word of each name, a hash of the rest of that name."""
        return self.hashes[self.term_of_word] - self.word_hashes

    @cached_property
    def telling(self) -> Indices:
        """By word: how often a name without it is a name too."""
        return np.bincount(self.words[np.isin(self.gaps, self.hashes)], minlength=self.vocabulary_size)

    @cached_property
    def fillings(self) -> list[Sparse]:
        """Word by the gaps that it fills; and word by those gaps in each entity's names."""
        matrices = []
        for keys in (self.gaps, self.gaps + hashed(-1 - self.owners[self.term_of_word])):
            _, columns, sizes = np.unique(keys, return_inverse=True, return_counts=True)
            contested = sizes[columns] > 1
            matrices.append(
                incidence(self.words[contested], columns[contested], (self.vocabulary_size, len(sizes)))
            )
        return matrices


def hashed(numbers: Indices) -> Indices:
    """SplitMix64, cut so that sums and differences stay clear of overflow."""
    mixed = (numbers.astype(np.uint64) + np.uint64(1)) * np.uint64(0x9E3779B97F4A7C15)
    for shift, factor in ((30, 0xBF58476D1CE4E5B9), (27, 0x94D049BB133111EB)):
        mixed = (mixed ^ (mixed >> np.uint64(shift))) * np.uint64(factor)
    return (mixed >> np.uint64(8)).astype(np.int64)


def tokenise(
    sides: tuple[Readings, Readings], sizes: tuple[int, int], rules: Rules
) -> tuple[TokenisedNames, TokenisedNames, list[str]]:
    """And the vocabulary that their words are numbered by."""
    used = [set(" ".join(side.normalised).split()) for side in sides]
    phrased = [_phrases(side, rules, others) for side, others in zip(sides, used[::-1], strict=True)]
    vocabulary = sorted({word for side in phrased for phrase in side for word in phrase.words})
    codes = {"": 0}
    first, second = (_tokenised(*side, vocabulary, codes) for side in zip(sides, phrased, sizes, strict=True))
    return first, second, vocabulary


def _phrases(readings: Readings, rules: Rules, other_words: set[str]) -> list[Phrase]:
    reader, named = (
        Phrasing(rules, other_words).reader,
        zip(readings.normalised, readings.texts.languages, strict=True),
    )
    return [reader(language or readings.untagged)(name) for name, language in named]


def _tokenised(
    readings: Readings, phrases: list[Phrase], size: int, vocabulary: list[str], codes: dict[str, int]
) -> TokenisedNames:
    def coded(texts: list[str]) -> Indices:
        return np.array([codes.setdefault(text, len(codes)) if text else 0 for text in texts], np.int64)

    kept = _distinct(readings, phrases)
    texts, phrases = readings.texts.take(np.array(kept, np.int64)), [phrases[place] for place in kept]
    worded = [phrase.words for phrase in phrases]
    marking = {word for word in vocabulary if word[0].isdigit() or word in _SIGNS}
    marks = ["" if marking.isdisjoint(words) else _marks(words) for words in worded]
    starts = starts_of(np.fromiter(map(len, worded), np.int64, len(worded)))
    heads, complemented, pivots, passive, coordinated = (
        np.array([p[1:] for p in phrases], np.int64).reshape(-1, 5).T
    )
    return TokenisedNames(
        texts,
        readings.untagged,
        size,
        starts,
        positions(list(chain.from_iterable(worded)), vocabulary),
        len(vocabulary),
        readings.forms[kept].astype(np.int64),
        np.where(heads < 0, starts[1:] - 1, starts[:-1] + heads),
        np.where(pivots < 0, -1, starts[:-1] + pivots),
        complemented,
        passive > 0,
        coordinated > 0,
        coded(["".join(words) + mark for words, mark in zip(worded, marks, strict=True)]),
        coded(marks),
        coded([readings.qualifiers.get(place, "") for place in kept]),
        coded([text if len(text) <= 7 and _CASED_SYMBOL(text) else "" for text in texts.texts]),
    )


def _distinct(readings: Readings, phrases: list[Phrase]) -> list[int]:
    """A name counts once per language. One with no language repeats any that is worded like it."""
    seen: set[tuple[int, tuple[str, ...], str]] = set()
    kept = []
    entries = zip(readings.texts.owners.tolist(), phrases, readings.texts.languages, strict=True)
    for place, (owner, phrase, language) in enumerate(entries):
        if (words := phrase.words) and (owner, words, language) not in seen:
            seen.update(((owner, words, language), (owner, words, "")))
            kept.append(place)
    return kept


def _marks(words: tuple[str, ...]) -> str:
    """The numbers in their order, each with its sign or prime. Signed ones may stand in any order."""
    marks: list[str] = []
    for before, word in zip(("", *words), words, strict=False):
        if word[0].isdigit():
            marks.append(word)
        elif word in _SIGNS and marks and (before[0].isdigit() or before in _SIGNS):
            marks[-1] += _SIGNS[word]
        elif word in _SIGNS:
            marks.append(_SIGNS[word])
    return " ".join(sorted(marks) if all(mark[1:].endswith(("+", "-")) for mark in marks) else marks)
