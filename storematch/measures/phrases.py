"""From a phrase to its terms: word order, stop words, lemmas and stems.

A language is a two-letter code, and none means English. A step that does not know the language does nothing.
"""

import re
from collections.abc import Callable
from dataclasses import dataclass
from enum import StrEnum
from functools import cache, lru_cache

from storematch.measures.text import words

# What follows one of these modifies what stands before it. So it is in English, where modifiers go first.
_PREPOSITIONS = frozenset(words("of with for in on at from by to about"))
STOP_WORDS = {
    "en": _PREPOSITIONS.union(
        words("a an the and or as is are was were be been has have had that which its")
    ),
    "de": frozenset(
        words("der die das des dem den ein eine einer eines und oder von mit für in im zu ist hat")
    ),
    "es": frozenset(words("el la los las un una y o de del con para por en a al es tiene")),
    "fr": frozenset(words("le la les l un une et ou de du des d avec pour par en dans à au aux est")),
    "it": frozenset(words("il lo la i gli le l un una e o di del della dei delle con per in a da ha")),
    "nl": frozenset(words("de het een en of van met voor in op door aan is heeft")),
    "pt": frozenset(words("o a os as um uma e ou de do da dos das com para por em tem")),
}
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


def head_last(text: str) -> list[str]:
    """Both "animal with warm blood" and "animal, warm blood" become warm, blood, animal."""
    phrases: list[list[str]] = []
    for part in map(words, _INVERSION.split(text)):
        phrases.append([])
        for place, word in enumerate(part):
            if word in _PREPOSITIONS and 0 < place < len(part) - 1:
                phrases.append([])
            else:
                phrases[-1].append(word)
    return [word for phrase in reversed(phrases) for word in phrase]


def without_stop_words(phrase: list[str], language: str = "en") -> list[str]:
    """A final letter stays, as in "vitamin A", and so does a phrase that has nothing else."""
    stop_words = STOP_WORDS.get(language, frozenset())
    last = len(phrase) - 1
    kept = [w for place, w in enumerate(phrase) if w not in stop_words or (place == last and len(w) == 1)]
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
