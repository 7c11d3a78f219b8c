"""Names compared letter by letter."""

from dataclasses import dataclass
from functools import partial
from typing import Literal

from storematch.matchers.lexical.naming import NameMatcher, Names
from storematch.measures.linkage import Compare
from storematch.measures.strings import BULK, GRAM, directed_ngram, ngram, ngrams, pair_by_pair
from storematch.model.settings import Count

_OF_GRAMS = {"ngram": ngram, "directed-ngram": directed_ngram}


@dataclass(frozen=True)
class Strings(NameMatcher):
    measure: Literal[
        "hamming",
        "substring",
        "ngram",
        "directed-ngram",
        "levenshtein",
        "directed-levenshtein",
        "jaro-winkler",
        "isub",
        "smith-waterman",
    ] = "isub"
    n: Count = GRAM
    normalise: bool = True  # if not, names are compared just as they are written

    def terms(self, text: str, language: str = "") -> list[str]:
        return super().terms(text, language) if self.normalise else [text]

    def keys(self, terms: list[str]) -> list[str]:
        return ngrams(f" {''.join(terms)} ")

    def comparer(self, source: Names, target: Names) -> Compare:
        measure = BULK[self.measure]
        if self.measure in _OF_GRAMS:
            measure = partial(pair_by_pair, partial(_OF_GRAMS[self.measure], n=self.n))
        firsts, seconds = (list(map("".join, side.terms)) for side in (source, target))
        return lambda ours, theirs: measure(
            [firsts[place] for place in ours.tolist()], [seconds[place] for place in theirs.tolist()]
        )
