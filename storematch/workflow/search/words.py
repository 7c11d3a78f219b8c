"""The words of an index that a typed word may stand for."""

from bisect import bisect_left

import numpy as np
from rapidfuzz.distance import OSA, Prefix
from scipy import sparse

from storematch.matchers.default.tokens import TokenisedNames
from storematch.matchers.default.variants import LONGEST_ENDING, MOST_EDITS, SHORTEST
from storematch.measures.grammar import Grammar
from storematch.measures.vectors import Bags, Floats, Indices

# How alike two words are. A start and a variant score more the more letters they share.
INFLECTED = 0.95
BEGUN = 0.55, 0.9
VARIANT = 0.9
INSIDE = 0.7
SYNONYM = 0.85

MOST_COMPARED = 40  # words with the most trigrams in common
LEAST_SHARED = 3  # trigrams
MOST_BEGUN = 2000
LONGEST_WORD = 60


class WordIndex:
    def __init__(self, names: TokenisedNames, vocabulary: list[str], grammar: Grammar) -> None:
        self.vocabulary, self._uses = vocabulary, names.uses
        self._lengths = np.fromiter(map(len, vocabulary), np.int64, len(vocabulary))
        self._endings, self._opposites = grammar.everywhere("endings"), grammar.pairs("opposites")
        grams = Bags.of([_trigrams(word) for word in vocabulary])
        self._gram_numbers = {gram: number for number, gram in enumerate(grams.tokens)}
        self._with_gram = grams.matrix.T.tocsr()
        self._synonyms = _swapped_words(names)

    def number(self, word: str) -> int | None:
        place = bisect_left(self.vocabulary, word)
        return place if self.vocabulary[place : place + 1] == [word] else None

    def similar(self, word: str, *, begun: bool) -> tuple[Indices, Floats]:
        """Word numbers with their similarities, the least similar first. A `begun` word may lack its end."""
        own = self.number(word)
        found = self._begun(word) if begun and not word[0].isdigit() else {}
        for number in self._near(word):
            if score := self._variant(word, self.vocabulary[number], is_known=own is not None):
                found[number] = max(score, found.get(number, 0))
        if own is not None:
            row = slice(*self._synonyms.indptr[own : own + 2])
            for number, belief in zip(
                self._synonyms.indices[row].tolist(), self._synonyms.data[row], strict=True
            ):
                found[number] = max(SYNONYM * belief, found.get(number, 0))
            found[own] = 1
        numbers, scores = np.fromiter(found, np.int64), np.fromiter(found.values(), np.float64)
        order = np.lexsort((numbers, scores))
        return numbers[order], scores[order]

    def _begun(self, start: str) -> dict[int, float]:
        numbers = np.arange(
            bisect_left(self.vocabulary, start), bisect_left(self.vocabulary, start + "\U0010ffff")
        )
        numbers = numbers[np.argsort(-self._uses[numbers], kind="stable")[:MOST_BEGUN]]
        least, most = BEGUN
        scores = least + (most - least) * len(start) / self._lengths[numbers]
        return dict(zip(numbers.tolist(), scores.tolist(), strict=True))

    def _near(self, word: str) -> list[int]:
        grams = [self._gram_numbers[gram] for gram in _trigrams(word) if gram in self._gram_numbers]
        if not grams or word[0].isdigit() or len(word) < SHORTEST - 1:
            return []
        starts, words = self._with_gram.indptr, self._with_gram.indices
        shared = np.bincount(np.concatenate([words[starts[gram] : starts[gram + 1]] for gram in grams]))
        numbers = np.flatnonzero(shared)
        overlap = shared[numbers] / (self._lengths[numbers] + len(word))
        nearest: list[int] = numbers[np.argsort(-overlap, kind="stable")[:MOST_COMPARED]].tolist()
        return nearest

    def _variant(self, word: str, other: str, *, is_known: bool) -> float:
        """A word that the index has is seldom a misspelling."""
        shorter, longer = sorted((word, other), key=len)
        start = Prefix.similarity(word, other)
        if (word, other) in self._opposites or other[0].isdigit():
            return 0
        if start == len(shorter) >= SHORTEST - 1 and longer[start:] in self._endings:
            return INFLECTED
        edits = OSA.distance(word, other)
        letters = 1 - edits / (len(word) + len(other))
        if start >= SHORTEST and len(shorter) - start <= 2 and len(longer) - start <= LONGEST_ENDING:
            return VARIANT * letters
        if len(longer) >= SHORTEST and edits <= max(MOST_EDITS * len(longer), 1):
            return VARIANT * letters * (1 - is_known / 2)
        if len(shorter) >= SHORTEST and shorter in longer:
            return INSIDE * len(shorter) / len(longer)
        if is_known:
            return 0
        # Perhaps a cognate, or a compound with one part in common.
        ours, theirs = set(_trigrams(word)), set(_trigrams(other))
        shared = len(ours & theirs)
        return INSIDE * 2 * shared / (len(ours) + len(theirs)) if shared >= LEAST_SHARED else 0


def _trigrams(word: str) -> list[str]:
    """With a mark for the first letter, so that a short word with a slip still shares some."""
    padded = f"  {word[:LONGEST_WORD]} "
    return sorted({padded[place : place + 3] for place in range(len(padded) - 2)})


def _swapped_words(names: TokenisedNames) -> sparse.csr_array:
    """Word by word: two names of one entity differ in just these. More such entities give more belief."""
    fillings = names.fillings[1]
    swaps = sparse.coo_array(fillings @ fillings.T)
    chances = np.minimum(names.uses[swaps.row], names.uses[swaps.col])
    belief = swaps.data / (swaps.data + 1) * np.minimum(4 * swaps.data / chances, 1) ** 0.25
    return sparse.csr_array((belief, (swaps.row, swaps.col)), shape=swaps.shape)
