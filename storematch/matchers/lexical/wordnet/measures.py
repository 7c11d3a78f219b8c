"""Similarities of two words or phrases in WordNet. One that WordNet lacks resembles nothing."""

from collections import Counter
from functools import cache

from storematch.features.wordnet import WordNet
from storematch.measures.phrases import stem, without_stop_words
from storematch.measures.text import words


class WordMeasures:
    def __init__(self, lexicon: WordNet, senses: int = 0) -> None:
        """With `senses`, only so many of the most frequent count in each part of speech."""
        self._lexicon, self._senses = lexicon, senses
        self.synsets, self.glosses = cache(self._synsets), cache(self._glosses)
        self._above = cache(self._generalisations)

    def synonymy(self, first: str, second: str) -> float:
        return float(not self.synsets(first).isdisjoint(self.synsets(second)))

    def cosynonymy(self, first: str, second: str) -> float:
        ours, theirs = self.synsets(first), self.synsets(second)
        return len(ours & theirs) / (len(ours | theirs) or 1)

    def resnik(self, first: str, second: str) -> float:
        """The information in the most specific synset that is above both. Only nouns and verbs have any."""
        information = self._lexicon.information
        return max((information.get(s, 0.0) for s in self._above(first) & self._above(second)), default=0.0)

    def gloss_overlap(self, first: str, second: str) -> float:
        ours, theirs = self.glosses(first), self.glosses(second)
        common = sum(min(ours[word], theirs[word]) for word in ours.keys() & theirs.keys())
        return common / (ours.total() + theirs.total() - common) if common else 0.0

    def _synsets(self, phrase: str) -> frozenset[str]:
        every = self._lexicon.senses(phrase)
        by_part = ([sense for sense in every if sense[0] == part] for part in {sense[0] for sense in every})
        return frozenset(sense for senses in by_part for sense in senses[: self._senses or None])

    def _generalisations(self, phrase: str) -> frozenset[str]:
        return frozenset().union(*map(self._lexicon.generalisations, self.synsets(phrase)))

    def _glosses(self, phrase: str) -> Counter[str]:
        synsets = map(self._lexicon.synset, self.synsets(phrase))
        return Counter(word for synset in synsets for word in content_words(synset.definition))


def content_words(text: str) -> list[str]:
    return list(map(stem, without_stop_words(words(text))))
