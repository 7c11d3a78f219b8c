"""From a name to its content words, and the parts that they play in it."""

import re
from collections.abc import Callable, Iterable
from functools import cache
from itertools import chain
from typing import NamedTuple

from storematch.matchers.default.notation import MINUS, PLUS, ROMAN
from storematch.matchers.default.rules import Rules
from storematch.measures.grammar import Language
from storematch.measures.text import words

MOST_WORDS = 30  # of one name
SHORTEST_PART, LONGEST_COMPOUND = 3, 40  # letters

_ORDINAL_ENDING = re.compile(r"(?<=\d) (?:st|nd|rd|th)\b")

Words = tuple[str, ...]


class Phrase(NamedTuple):
    words: Words
    head: int = -1  # the place of the word that says what the thing is; -1 for the last
    complemented: int = 0  # 1 as in "hub of wheel", which may be a compound; 2 as in "damage to wheel"
    pivot: int = -1  # the place of a preposition, whose two sides cannot change places
    passive: bool = False  # it ends in "of" or "by": as a property it runs the other way
    coordinated: bool = False  # as in "nuts and bolts", where the order means nothing


class Phrasing:
    """A word that the other side lacks may be a compound of words that it has."""

    def __init__(self, rules: Rules, other_words: set[str]) -> None:
        self._grammar, self._others = rules.grammar, other_words
        self._plain = self._grammar.plain_spelling
        self._known = set(map(self._plain, other_words))
        self._numerals = {word: number for word, number in ROMAN.items() if word != "x"}  # mostly a letter
        for language in self._grammar.languages.values():
            self._numerals |= {word: str(n) for n, word in enumerate(language.ordinals, 1)}
        self._numerals |= {"+": PLUS, "-": MINUS}
        self._parts = cache(self._parts_of)
        self._synonyms = _replacer(
            (self._spelled(other), self._spelled(group[0])) for group in rules.synonyms for other in group
        )
        self._has_synonyms = bool(rules.synonyms)
        self.reader = cache(self._reader)

    def _spelled(self, text: str) -> str:
        return " ".join(map(self._plain, words(text)))

    def _reader(self, tag: str) -> Callable[[str], Phrase]:
        """For normalised names in one language."""
        language, parts = self._grammar.language(tag), self._parts
        rephrased = _replacer(language.phrases.items())
        notable = {*language.function_words, *language.prepositions, "st", "nd", "rd", "th"}
        notable |= {phrase.rpartition(" ")[2] for phrase in language.phrases}
        head = -1 if language.head == "last" else 0

        def read(name: str) -> Phrase:
            if self._has_synonyms and (plain := self._spelled(name)) != (replaced := self._synonyms(plain)):
                name = replaced
            if " " not in name:
                return Phrase(parts(name) if name else ())
            if notable.isdisjoint(found := name.split()):
                return Phrase(tuple(chain.from_iterable(map(parts, found)))[:MOST_WORDS], head)
            return self._phrase(_ORDINAL_ENDING.sub("", rephrased(name)).split() or found, language)

        return read

    def _phrase(self, found: list[str], language: Language) -> Phrase:
        found, passive, owner = found[:MOST_WORDS], found[-1] in language.passives, list[str]()
        links = [n for n, word in enumerate(found) if n and word in language.prepositions]
        cut = next((n for n, word in enumerate(found[:-1]) if n and word in language.owners), 0)
        if cut and not any(found[n] in language.directions for n in links):
            owner, found = found[cut + 1 :], found[:cut]  # "hub of wheel" is "wheel hub"
        before, own = self._content(owner, language), self._content(found, language) or found
        first_link = next((n for n, word in enumerate(own) if n and word in language.prepositions), 0)
        inner = [
            (word in language.directions, n)
            for n, word in enumerate((before + own)[:-1])
            if n and word in language.prepositions
        ]
        pivot = max(inner)[1] if inner else 0
        split = [self._parts(word) for word in before + own]

        def place(number: int) -> int:
            return sum(map(len, split[:number]))

        return Phrase(
            tuple(chain.from_iterable(split)),
            place(len(before) + (first_link or len(own))) - 1 if language.head == "last" else 0,
            2 if first_link else int(bool(before)),
            place(pivot) if pivot > 0 else -1,
            passive,
            any(word in language.conjunctions for word in found),
        )

    @staticmethod
    def _content(found: list[str], language: Language) -> list[str]:
        """A single letter may tell things apart, as in "vitamin A" and "type 1a antigen"."""

        def designates(n: int) -> bool:
            if len(found[n]) > 1 or not n:
                return False
            follows_noun = found[n - 1] not in language.function_words + language.prepositions
            return (
                n == len(found) - 1 or found[n - 1].isdecimal() or (language.head == "last" and follows_noun)
            )

        return [word for n, word in enumerate(found) if word not in language.function_words or designates(n)]

    def _parts_of(self, word: str) -> Words:
        if word in self._numerals:
            return (self._numerals[word],)
        if word.isdecimal():
            return (word.lstrip("0") or "0",)
        plain = self._plain(word)
        if plain not in self._known:
            for cut in range(SHORTEST_PART, min(len(word), LONGEST_COMPOUND) - SHORTEST_PART + 1):
                if word[:cut] in self._others and word[cut:] in self._others:
                    return self._plain(word[:cut]), self._plain(word[cut:])
        return (plain,)


def _replacer(phrases: Iterable[tuple[str, str]]) -> Callable[[str], str]:
    table = dict(phrases)
    if not table:
        return str
    pattern = re.compile(
        rf"(?<!\S)(?:{'|'.join(map(re.escape, sorted(table, key=len, reverse=True)))})(?!\S)"
    )
    return lambda name: pattern.sub(lambda found: table[found[0]], name)
