"""Both sides' names as rows of numbered words."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, cached_property
from itertools import chain

import numpy as np

from storematch.features.names import Role, Texts
from storematch.matchers.default import grammar
from storematch.measures.ragged import starts_of
from storematch.measures.vectors import incidence, positions
from storematch.model.similarity import Indices, Mask, Scores, Sparse

MOST_WORDS = 30  # of one name
SHORTEST_PART = 3  # letters, of a word in a compound
TRUST = {Role.LABEL: 1.0, Role.LOCAL: 1.0, Role.EXACT: 0.96, Role.RELATED: 0.93}
ABBREVIATION_TRUST = 0.6  # for a synonym such as "TSM", which unrelated things share
LONGEST_ABBREVIATION = 5


@dataclass(frozen=True)
class TokenisedNames:
    """One entry per distinct name of an entity, sorted by entity."""

    texts: Texts
    size: int  # the number of entities
    starts: Indices
    words: Indices
    vocabulary_size: int
    trust: Scores
    spellings: Indices  # equal for names that differ only in spacing
    marks: Indices  # equal for names with the same numbers in the same order; 0 for none
    passive: Mask  # ends in "of" or "by": as a property it runs the other way

    def __len__(self) -> int:
        return len(self.texts)

    @property
    def owners(self) -> Indices:
        return self.texts.owners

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


def read_terms(
    sides: tuple[Texts, Texts], sizes: tuple[int, int]
) -> tuple[TokenisedNames, TokenisedNames, list[str]]:
    """And the vocabulary that their words are numbered by."""
    used = [set(" ".join(side.normalised).split()) for side in sides]
    worded = [_worded(sides[0], _splitter(used[1])), _worded(sides[1], _splitter(used[0]))]
    vocabulary = sorted(set(chain.from_iterable(chain.from_iterable(worded))))
    spellings: dict[str, int] = {}
    marks: dict[str, int] = {"": 0}
    first, second = (
        _terms(texts, words, size, vocabulary, spellings, marks)
        for texts, words, size in zip(sides, worded, sizes, strict=True)
    )
    return first, second, vocabulary


def _splitter(other: set[str]) -> Callable[[str], tuple[str, ...]]:
    """A word that the other side lacks may be a compound of words that it has."""
    known = {grammar.plain_spelling(word) for word in other}

    @cache
    def parts(word: str) -> tuple[str, ...]:
        if word in grammar.NUMERALS:
            return (grammar.NUMERALS[word],)
        if word.isdecimal():
            return (word.lstrip("0") or "0",)
        plain = grammar.plain_spelling(word)
        if plain not in known:
            for cut in range(SHORTEST_PART, min(len(word), 40) - SHORTEST_PART + 1):
                if word[:cut] in other and word[cut:] in other:
                    return grammar.plain_spelling(word[:cut]), grammar.plain_spelling(word[cut:])
        return (plain,)

    return parts


def _worded(texts: Texts, parts: Callable[[str], tuple[str, ...]]) -> list[tuple[str, ...]]:
    untagged = grammar.guess_language(
        name for name, language in zip(texts.normalised, texts.languages, strict=True) if not language
    )

    def words_of(name: str, language: str) -> tuple[str, ...]:
        if " " not in name:
            return parts(name) if name else ()
        fillers = grammar.FILLERS.get(language or untagged, grammar.FILLERS["en"])
        head, of, owner = grammar.ORDINAL_ENDING.sub("", name).partition(" of ")
        words = (f"{owner} {head}" if of else head).split()  # "hub of wheel" is "wheel hub"
        if not fillers.isdisjoint(words):
            # A single letter at the end tells things apart: vitamin A.
            last = len(words) - 1
            words = [
                w for n, w in enumerate(words) if w not in fillers or (n == last and len(w) == 1)
            ] or words
        return tuple(chain.from_iterable(map(parts, words)))[:MOST_WORDS]

    return list(map(words_of, texts.normalised, texts.languages))


def _terms(
    texts: Texts,
    worded: list[tuple[str, ...]],
    size: int,
    vocabulary: list[str],
    spellings: dict[str, int],
    marks: dict[str, int],
) -> TokenisedNames:
    # A name counts once per language. One with no language repeats any that is worded like it.
    seen: set[tuple[int, tuple[str, ...], str]] = set()
    kept = []
    for place, (owner, words, language) in enumerate(
        zip(texts.owners.tolist(), worded, texts.languages, strict=True)
    ):
        if words and (owner, words, language) not in seen:
            seen.update(((owner, words, language), (owner, words, "")))
            kept.append(place)
    texts, worded = texts.take(np.array(kept, np.int64)), [worded[place] for place in kept]
    numbers = {word for word in vocabulary if word[0].isdigit() or word in "+-#"}
    marked = [
        "" if numbers.isdisjoint(words) else " ".join(w for w in words if w in numbers) for words in worded
    ]
    spelled = ("".join(words) + mark for words, mark in zip(worded, marked, strict=True))
    short = np.array([len(text) <= LONGEST_ABBREVIATION and text.isupper() for text in texts.texts], bool)
    trust = np.array([TRUST[role] for role in sorted(TRUST)])[texts.roles]
    return TokenisedNames(
        texts,
        size,
        starts_of(np.fromiter(map(len, worded), np.int64, len(worded))),
        positions(list(chain.from_iterable(worded)), vocabulary),
        len(vocabulary),
        np.where(short & (texts.roles >= Role.EXACT), ABBREVIATION_TRUST, trust),
        np.array([spellings.setdefault(text, len(spellings)) for text in spelled], np.int64),
        np.array([marks.setdefault(mark, len(marks)) for mark in marked], np.int64),
        np.array([name.endswith((" of", " by")) for name in texts.normalised], bool),
    )
