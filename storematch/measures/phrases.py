"""From a phrase to its terms: word order, stop words, lemmas and stems.

A language is a two-letter code, and none means English. A step that does not know the language does nothing.
"""

import re
from collections.abc import Callable
from dataclasses import dataclass
from enum import StrEnum
from functools import cache, lru_cache

from storematch.measures.grammar import grammar
from storematch.measures.text import words

_INVERSION = re.compile(r",\s")
REMEMBERED_WORDS = 2**17


class WordForm(StrEnum):
    WRITTEN = "written"
    LEMMA = "lemma"
    STEM = "stem"


@dataclass(frozen=True)
class Wording:
    form: WordForm = WordForm.WRITTEN
    drop_stop_words: bool = False
    extract_terms: bool = False

    def terms(self, text: str, language: str = "") -> list[str]:
        language = language or "en"
        found = head_last(text) if self.extract_terms and language == "en" else words(text)
        if self.drop_stop_words:
            found = without_stop_words(found, language)
        if self.form is WordForm.WRITTEN:
            return found
        return [(lemma if self.form is WordForm.LEMMA else stem)(word, language) for word in found]


@cache
def stop_words(language: str) -> frozenset[str]:
    known = grammar().languages.get(language)
    return frozenset(known.function_words + known.prepositions if known else ())


@cache
def _links() -> frozenset[str]:
    """What follows one of these English words modifies what stands before it."""
    english = grammar().language("en")
    return frozenset(english.owners + english.prepositions)


def head_last(text: str) -> list[str]:
    """Both "animal with warm blood" and "animal, warm blood" become warm, blood, animal."""
    phrases: list[list[str]] = []
    for part in map(words, _INVERSION.split(text)):
        phrases.append([])
        for place, word in enumerate(part):
            if word in _links() and 0 < place < len(part) - 1:
                phrases.append([])
            else:
                phrases[-1].append(word)
    return [word for phrase in reversed(phrases) for word in phrase]


def without_stop_words(phrase: list[str], language: str = "en") -> list[str]:
    """A final letter stays, as in "vitamin A", and so does a phrase that has nothing else."""
    dropped, last = stop_words(language), len(phrase) - 1
    kept = [w for place, w in enumerate(phrase) if w not in dropped or (place == last and len(w) == 1)]
    return kept or phrase


@lru_cache(REMEMBERED_WORDS)
def lemma(word: str, language: str = "en") -> str:
    """Other languages than English get their stem: a thesaurus in twenty would need twenty dictionaries."""
    import simplemma

    return simplemma.lemmatize(word, language).casefold() if language == "en" else stem(word, language)


@lru_cache(REMEMBERED_WORDS)
def stem(word: str, language: str = "en") -> str:
    return _stemmer(language)(word)


@cache
def _stemmer(language: str) -> Callable[[str], str]:
    import Stemmer

    try:
        stem_word: Callable[[str], str] = Stemmer.Stemmer(language).stemWord
    except (KeyError, UnicodeError):
        return str
    return stem_word
