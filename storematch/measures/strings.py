"""Similarities of two strings, from 0 to 1. They take strings as they are, so normalise them first.

An empty string resembles nothing, not even another: two missing names are no evidence.
The `directed` forms are Borgwardt's, which divide by the first string alone; all others are symmetric.
"""

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np
from numpy.typing import NDArray
from rapidfuzz import process
from rapidfuzz.distance import Hamming, JaroWinkler, Levenshtein

from storematch.measures.text import words
from storematch.measures.vectors import Floats, ratio

Measure = Callable[[str, str], float]
BulkMeasure = Callable[[Sequence[str], Sequence[str]], Floats]

GRAM = 3

# I-Sub, as Stoilos, Stamou and Kollias (2005) set it.
SHORTEST_COMMON = 3
HAMACHER = 0.6
PREFIX_LENGTH = 4
PREFIX_BONUS = 0.1

# Smith-Waterman, where a matching letter earns 1.
MISMATCH = 2.0
GAP = 0.5
CELLS_AT_ONCE = 100_000


def squeezed(text: str) -> str:
    """Without case, spaces, punctuation and diacritics."""
    return "".join(words(text))


def hamming(first: str, second: str) -> float:
    """The share of positions that agree. Past the end of the shorter string, none does."""
    return Hamming.normalized_similarity(first, second) if first and second else 0.0


def levenshtein(first: str, second: str) -> float:
    return Levenshtein.normalized_similarity(first, second) if first and second else 0.0


def directed_levenshtein(first: str, second: str) -> float:
    return max(0.0, 1 - Levenshtein.distance(first, second) / len(first)) if first else 0.0


def jaro_winkler(first: str, second: str) -> float:
    return JaroWinkler.similarity(first, second) if first and second else 0.0


def longest_common_substring(first: str, second: str) -> str:
    """Of several, the earliest in `first`."""
    found, start = "", 0
    while (end := start + len(found) + 1) <= len(first):
        if first[start:end] in second:
            found = first[start:end]
        else:
            start += 1
    return found


def substring(first: str, second: str) -> float:
    return 2 * len(longest_common_substring(first, second)) / (len(first) + len(second) or 1)


def ngrams(text: str, n: int = GRAM) -> list[str]:
    """A string shorter than n is its own only gram."""
    return [text[start : start + n] for start in range(max(len(text) - n + 1, bool(text)))]


def ngram(first: str, second: str, n: int = GRAM) -> float:
    """Dice's coefficient of the two sets of n-grams."""
    ours, theirs = set(ngrams(first, n)), set(ngrams(second, n))
    return 2 * len(ours & theirs) / (len(ours) + len(theirs) or 1)


def directed_ngram(first: str, second: str, n: int = GRAM) -> float:
    ours = ngrams(first, n)
    return len(set(ours).intersection(ngrams(second, n))) / (len(ours) or 1)


def isub(first: str, second: str) -> float:
    """What is common, less what differs, plus a bonus for a common prefix. Below 0 counts as 0."""
    if first == second or not (first and second):
        return float(bool(first and second))
    first, second = sorted((first, second))  # or ties between substrings would make it asymmetric
    ours, theirs = first, second
    while len(common := longest_common_substring(ours, theirs)) >= SHORTEST_COMMON:
        ours, theirs = ours.replace(common, "", 1), theirs.replace(common, "", 1)
    commonality = 2 * (len(first) - len(ours)) / (len(first) + len(second))
    left, right = len(ours) / len(first), len(theirs) / len(second)
    difference = left * right / (HAMACHER + (1 - HAMACHER) * (left + right - left * right))
    prefix = 0
    while prefix < min(PREFIX_LENGTH, len(first), len(second)) and first[prefix] == second[prefix]:
        prefix += 1
    return max(0.0, commonality - difference + prefix * PREFIX_BONUS * (1 - commonality))


def smith_waterman(first: str, second: str) -> float:
    return float(smith_waterman_pairs([first], [second])[0])


def smith_waterman_pairs(
    firsts: Sequence[str], seconds: Sequence[str], mismatch: float = MISMATCH, gap: float = GAP
) -> Floats:
    """The best local alignment's score over the mean of the lengths, so that only equal strings get 1."""
    total = _lengths(firsts) + _lengths(seconds)
    return ratio(2 * local_alignments(firsts, seconds, mismatch, gap), total)


def local_alignments(
    firsts: Sequence[str], seconds: Sequence[str], mismatch: float = MISMATCH, gap: float = GAP
) -> Floats:
    """Smith-Waterman's raw score of each pair. Pairs of like lengths fill their tables side by side."""
    heights, widths = _lengths(firsts), _lengths(seconds)
    scores = np.zeros(len(firsts))
    size_classes = np.ceil(np.log2(heights + 1)) * 64 + np.ceil(np.log2(widths + 1))
    filled = (heights > 0) & (widths > 0)
    for size_class in np.unique(size_classes[filled]):
        places = np.flatnonzero(size_classes == size_class)
        places = places[np.lexsort((widths[places], heights[places]))]
        step = max(1, CELLS_AT_ONCE // int(widths[places].max()))
        for start in range(0, len(places), step):
            batch = places[start : start + step].tolist()
            ours, theirs = _letters([firsts[p] for p in batch], -1), _letters([seconds[p] for p in batch], -2)
            scores[batch] = _best_cells(ours, theirs, mismatch, gap)
    return scores


def _best_cells(ours: NDArray[np.int32], theirs: NDArray[np.int32], mismatch: float, gap: float) -> Floats:
    row = np.zeros((len(theirs) + 1, theirs.shape[1]))
    best = row.copy()
    slope = gap * np.arange(len(row))[:, None]
    for letters in ours:
        diagonal = row[:-1] + np.where(theirs == letters, 1.0, -mismatch)
        row[1:] = np.maximum(diagonal, row[1:] - gap).clip(0)
        np.maximum(best, row, out=best)
        row = np.maximum.accumulate(row + slope) - slope  # gaps along the row, all at once
    highest: Floats = best.max(axis=0)
    return highest


def _letters(texts: list[str], padding: int) -> NDArray[np.int32]:
    """Code points, with a column for each text."""
    codes = np.array(texts).view(np.int32).reshape(len(texts), -1)
    inside = np.arange(codes.shape[1]) < _lengths(texts)[:, None]
    return np.ascontiguousarray(np.where(inside, codes, padding).T, np.int32)


def _lengths(texts: Sequence[str]) -> NDArray[np.int64]:
    return np.fromiter(map(len, texts), np.int64, len(texts))


def pair_by_pair(measure: Measure, firsts: Sequence[str], seconds: Sequence[str]) -> Floats:
    return np.fromiter(map(measure, firsts, seconds), np.float64, len(firsts))


def _compiled(scorer: Callable[..., float], firsts: Sequence[str], seconds: Sequence[str]) -> Floats:
    scores = np.asarray(process.cpdist(firsts, seconds, scorer=scorer, dtype=np.float64), np.float64)
    return np.where(_lengths(firsts) * _lengths(seconds) > 0, scores.ravel(), 0.0)


MEASURES: dict[str, Measure] = {
    "hamming": hamming,
    "substring": substring,
    "ngram": ngram,
    "directed-ngram": directed_ngram,
    "levenshtein": levenshtein,
    "directed-levenshtein": directed_levenshtein,
    "jaro-winkler": jaro_winkler,
    "isub": isub,
    "smith-waterman": smith_waterman,
}

# The same measures over two lists of equal length: entry i compares firsts[i] with seconds[i].
BULK: dict[str, BulkMeasure] = {
    **{name: partial(pair_by_pair, measure) for name, measure in MEASURES.items()},
    "hamming": partial(_compiled, Hamming.normalized_similarity),
    "levenshtein": partial(_compiled, Levenshtein.normalized_similarity),
    "jaro-winkler": partial(_compiled, JaroWinkler.similarity),
    "smith-waterman": smith_waterman_pairs,
}
