"""What each word weighs, and which words mean the same or the opposite."""

from dataclasses import dataclass, replace

import numpy as np

from storematch.matchers.default import grammar
from storematch.matchers.default.terms import TokenisedNames
from storematch.measures.ragged import best_in_groups
from storematch.model.similarity import Mask, Scores, Similarity

PREPOSITION_WEIGHT = 0.3
RENDERING = 0.85  # from this likeness up, two words are one in a virtual document
SHORTEST_NEGATED = 5  # letters: "unpaired" negates "paired", but "inner" does not negate "ner"


@dataclass(frozen=True)
class Lexicon:
    vocabulary: list[str]
    alike: Similarity  # a source word to a target word, and each word to itself
    weights: Scores  # how much a word tells
    optional: Scores  # how readily names leave it out
    opposed: Similarity
    negations: Mask
    letters: Mask  # a word of one letter designates, as a number does: hepatitis B

    @classmethod
    def of(cls, source: TokenisedNames, target: TokenisedNames, vocabulary: list[str]) -> "Lexicon":
        size, number = len(vocabulary), {word: place for place, word in enumerate(vocabulary)}
        weights = np.log1p((source.size + target.size) / (source.uses + target.uses).clip(1))
        weights[[number[word] for word in grammar.PREPOSITIONS if word in number]] *= PREPOSITION_WEIGHT
        negations = np.zeros(size, bool)
        negations[[number[word] for word in grammar.NEGATIONS if word in number]] = True
        letters = np.array([len(word) == 1 and word.islower() for word in vocabulary], bool)
        itself = Similarity.of((size, size), np.arange(size), np.arange(size))
        return cls(vocabulary, itself, weights, np.zeros(size), _opposed(number), negations, letters)

    def renderings(self, target: TokenisedNames) -> dict[str, str]:
        """For a source word that the target lacks, the target's word that is most like it."""
        others = self.alike.keep(
            (target.uses[self.alike.rows] == 0)
            & (target.uses[self.alike.columns] > 0)
            & (self.alike.scores >= RENDERING)
        )
        best = best_in_groups(others.rows, others.scores)
        pairs = zip(others.rows[best].tolist(), others.columns[best].tolist(), strict=True)
        return {self.vocabulary[word]: self.vocabulary[rendering] for word, rendering in pairs}

    def with_synonyms(self, more: Similarity) -> "Lexicon":
        more = more.keep(self.opposed.find(more.rows, more.columns) < 0)
        return replace(self, alike=self.alike.union(more))


def _opposed(number: dict[str, int]) -> Similarity:
    pairs = [(number[a], number[b]) for a, b in grammar.OPPOSITES if a in number and b in number]
    for word, place in number.items():
        if word.startswith(grammar.NEGATING_PREFIXES):
            rests = (word[len(prefix) :] for prefix in grammar.NEGATING_PREFIXES if word.startswith(prefix))
            pairs += [
                (place, number[rest]) for rest in rests if len(rest) >= SHORTEST_NEGATED and rest in number
            ]
    first, second = [a for a, _ in pairs], [b for _, b in pairs]
    return Similarity.of((len(number), len(number)), first + second, second + first)
