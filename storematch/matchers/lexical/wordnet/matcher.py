"""Names compared by meaning, as a whole and word by word, and the relations that WordNet states."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

import numpy as np

from storematch.features.task import Task
from storematch.features.wordnet import wordnet
from storematch.matchers.lexical.naming import NameComparison, NameMatcher, Names
from storematch.matchers.lexical.wordnet.measures import WordMeasures
from storematch.matchers.lexical.wordnet.relations import RELATION_OF, Link, linked_names, meanings
from storematch.measures.linkage import Compare, Linkage, linked
from storematch.measures.phrases import stem, without_stop_words
from storematch.measures.vectors import Bags
from storematch.model.settings import Share
from storematch.model.similarity import RELATIONS, Indices, Scores, Similarity


@dataclass(frozen=True)
class WordNetMatcher(NameMatcher):
    measure: Literal["synonymy", "cosynonymy", "resnik", "gloss-overlap"] = "synonymy"
    senses: int = 2  # how many of a word's most frequent ones the measure uses; 0 for all
    trust: Share = 0.9  # the factor of WordNet's measure, against 1 for the same word
    links: tuple[Link, ...] = tuple(Link)
    link_confidence: Share = 0.85

    def match(self, task: Task) -> Similarity:
        comparison = self.comparison(task)
        similar = comparison.best(task, self.keys, self.candidates)
        return replace(similar.union(*self._linked(task, comparison)), names_met=comparison.names_met)

    def keys(self, terms: list[str]) -> list[str]:
        phrases = {" ".join(terms), *without_stop_words(terms)}
        found = {synset for phrase in phrases for synset in self._measures.synsets(phrase)}
        if self.measure == "resnik":
            found |= {above for synset in found for above in wordnet().synset(synset).hypernyms}
        elif self.measure == "gloss-overlap":
            found |= {word for phrase in phrases for word in self._measures.glosses(phrase)}
        return [*map(stem, terms), *found]

    def comparer(self, source: Names, target: Names) -> Compare:
        whole = self._of_phrases(*([" ".join(terms) for terms in side.terms] for side in (source, target)))
        first, second = (Bags.of(list(map(without_stop_words, side.terms))) for side in (source, target))
        of_words = self._of_phrases(first.tokens, second.tokens)
        return lambda ours, theirs: np.maximum(
            whole(ours, theirs),
            linked(Linkage.BEST_MATCH, first.matrix, second.matrix, ours, theirs, of_words),
        )

    @cached_property
    def _measures(self) -> WordMeasures:
        return WordMeasures(wordnet(), self.senses)

    def _of_phrases(self, firsts: list[str], seconds: list[str]) -> Compare:
        measure: Callable[[str, str], float] = getattr(self._measures, self.measure.replace("-", "_"))

        def alike(first: str, second: str) -> float:
            return 1.0 if stem(first) == stem(second) else self.trust * measure(first, second)

        def compare(ours: Indices, theirs: Indices) -> Scores:
            distinct, places = np.unique(ours * len(seconds) + theirs, return_inverse=True)
            pairs = (divmod(key, len(seconds)) for key in distinct.tolist())
            return np.array([alike(firsts[i], seconds[j]) for i, j in pairs], np.float64)[places]

        return compare

    def _linked(self, task: Task, comparison: NameComparison) -> list[Similarity]:
        lexicon, source, target = wordnet(), comparison.source, comparison.target
        ours, theirs = (meanings(lexicon, side) if self.links else {} for side in (source, target))
        found = []
        for link in filter(self.links.__contains__, Link):
            forward = list(linked_names(lexicon, link, ours, theirs))
            backward = [(first, second) for second, first in linked_names(lexicon, link, theirs, ours)]
            for pairs, relation in ((forward, RELATION_OF[link]), (backward, RELATION_OF[link].inverse)):
                first, second = np.array(pairs, np.int64).reshape(-1, 2).T
                scores = self.link_confidence * source.weights[first] * target.weights[second]
                rows, columns = source.owners[first], target.owners[second]
                found.append(Similarity.of(task.shape, rows, columns, scores, RELATIONS.index(relation)))
        return found
