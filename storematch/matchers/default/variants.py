"""Words that are alike in form: one stem, another ending, another spelling, a cognate."""

import numpy as np
import Stemmer
from rapidfuzz.distance import OSA, Prefix
from rapidfuzz.process import cpdist

from storematch.matchers.default.synonyms import contrasts
from storematch.matchers.default.terms import TokenisedNames
from storematch.measures.nearest import nearest
from storematch.measures.ragged import distinct, joined, spread
from storematch.measures.vectors import incidence, positions, tf_idf
from storematch.model.similarity import Indices, Mask, Similarity, Sparse

SAME_STEM = 0.87
OTHER_ENDING = 0.96  # one word is the other with an ending
LEAST_LIKENESS = 0.7
COGNATE_GAIN = 0.7  # across languages, this share of a difference in spelling is forgiven
COGNATE_LENGTH = 0.75  # of the shorter word to the longer: one that merely starts another is no cognate
CONTRAST_LOSS = 0.5  # for two words that tell entities of one ontology apart, such as ileum and ilium
CANDIDATES = 4
SHORTEST = 4  # letters
SHORTEST_BEFORE_ENDING = 5
ENDINGS = ("e", "n", "en", "s", "es", "x")  # of plurals and cases; not "er": a reviewer is no review
LONGEST_ENDING = 5
MOST_PAIRS = 400  # from one stem


def variants(source: TokenisedNames, target: TokenisedNames, vocabulary: list[str], jobs: int) -> Similarity:
    found = _spellings(source, target, vocabulary, jobs).union(*_stems(source, target, vocabulary))
    found = found.keep(found.rows != found.columns)
    cognate = _foreign(source, target)[found.rows] | _foreign(target, source)[found.columns]
    lengths = np.fromiter(map(len, vocabulary), np.int64)[np.stack([found.rows, found.columns])]
    cognate &= lengths.min(axis=0) >= COGNATE_LENGTH * lengths.max(axis=0)
    apart = contrasts(source, found.rows, found.columns) + contrasts(target, found.rows, found.columns)
    scores = found.scores + cognate * COGNATE_GAIN * (1 - found.scores)
    return found.with_scores(np.where(apart > 0, CONTRAST_LOSS * scores, scores))


def _used_in(terms: TokenisedNames, languages: set[str]) -> Indices:
    spoken = np.fromiter(map(languages.__contains__, terms.texts.languages), bool, len(terms))
    return distinct(terms.words[spoken[terms.term_of_word]])


def _foreign(terms: TokenisedNames, other: TokenisedNames) -> Mask:
    """The words that occur only in languages which the other side does not have."""
    foreign = np.full(terms.vocabulary_size, other.texts.languages.count("") < len(other) / 2)
    foreign[_used_in(terms, {"", *other.texts.languages})] = False
    return foreign


def _stems(source: TokenisedNames, target: TokenisedNames, vocabulary: list[str]) -> list[Similarity]:
    found = []
    ours, theirs = ({language or "en" for language in set(side.texts.languages)} for side in (source, target))
    for language in sorted(ours & theirs):
        try:
            stemmer = Stemmer.Stemmer(language, 0)
        except (KeyError, UnicodeError):
            continue
        first, second = (_used_in(side, {language, ""}) for side in (source, target))
        stems = stemmer.stemWords([vocabulary[word] for word in (*first.tolist(), *second.tolist())])
        keys = positions(stems, dict.fromkeys(stems))
        left, right = joined(keys[: len(first)], keys[len(first) :], MOST_PAIRS)
        found.append(Similarity.of((len(vocabulary), len(vocabulary)), first[left], second[right], SAME_STEM))
    return found


def _spellings(
    source: TokenisedNames, target: TokenisedNames, vocabulary: list[str], jobs: int
) -> Similarity:
    shape, lengths = (len(vocabulary), len(vocabulary)), np.fromiter(map(len, vocabulary), np.int64)
    long = (lengths >= SHORTEST) & np.array([not word[0].isdigit() for word in vocabulary], bool)
    ours, theirs = (words[long[words]] for words in (distinct(source.words), distinct(target.words)))
    grams = _trigrams(vocabulary, lengths)
    left, right = nearest(*tf_idf(grams[ours], grams[theirs]), CANDIDATES, jobs)
    rows, columns = ours[left], theirs[right]
    if not len(rows):
        return Similarity.of(shape)
    first, second = ([vocabulary[word] for word in words.tolist()] for words in (rows, columns))
    shorter, longer = np.minimum(lengths[rows], lengths[columns]), np.maximum(lengths[rows], lengths[columns])
    edits, prefix = (cpdist(first, second, scorer=scorer) for scorer in (OSA.distance, Prefix.similarity))
    misspelt = (1 - edits / longer) * np.where(prefix >= 2, 1, 0.9)  # people seldom get the start wrong
    derived = (prefix >= SHORTEST) & (shorter - prefix <= 2) & (longer - prefix <= LONGEST_ENDING)
    scores = np.maximum(misspelt * (misspelt >= LEAST_LIKENESS), derived * (0.5 + 0.4 * prefix / longer))
    inflected = (prefix == shorter) & (shorter >= SHORTEST_BEFORE_ENDING)
    for place in np.flatnonzero(inflected).tolist():
        inflected[place] = max(first[place], second[place], key=len)[shorter[place] :] in ENDINGS
    return Similarity.of(
        shape, rows, columns, np.where(inflected, OTHER_ENDING, np.minimum(scores, SAME_STEM))
    )


def _trigrams(vocabulary: list[str], lengths: Indices) -> Sparse:
    """With a space before and after each word."""
    letters = np.frombuffer(f" {' '.join(vocabulary)} ".encode("utf-32-le"), np.uint32).astype(np.int64)
    words, places = spread(np.cumsum(lengths + 1) - lengths - 1, lengths)
    grams, columns = np.unique(
        letters[places] << 42 | letters[places + 1] << 21 | letters[places + 2], return_inverse=True
    )
    return incidence(words, columns, (len(vocabulary), len(grams)))
