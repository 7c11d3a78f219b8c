"""Words that are alike in form: one stem, another ending, another spelling, a cognate."""

import numpy as np
import Stemmer
from rapidfuzz.distance import OSA, Prefix
from rapidfuzz.process import cpdist

from storematch.matchers.default.lexicon import Lexicon, Link
from storematch.matchers.default.synonyms import contrasts
from storematch.matchers.default.tokens import TokenisedNames
from storematch.measures.grammar import Grammar
from storematch.measures.nearest import nearest
from storematch.measures.ragged import distinct, joined, spread
from storematch.measures.vectors import incidence, positions, tf_idf
from storematch.model.similarity import Indices, Mask, Similarity, Sparse

MOST_EDITS = 0.3  # of a misspelt word's letters
SHORTEST = 4  # letters, of a word or a common start
LONGEST_ENDING = 5
MOST_CANDIDATES = 4  # for each word
MOST_PAIRS = 400  # from one stem


def variants(
    source: TokenisedNames, target: TokenisedNames, lexicon: Lexicon, grammar: Grammar, jobs: int
) -> Similarity:
    """Scored by their letters."""
    vocabulary = lexicon.vocabulary
    stemmed = Similarity.of((len(vocabulary), len(vocabulary))).union(*_stems(source, target, vocabulary))
    found = stemmed.union(_nearest(source, target, vocabulary, jobs))
    found = found.keep(found.rows != found.columns)
    rows, columns = found.rows, found.columns
    first, second = ([vocabulary[word] for word in words.tolist()] for words in (rows, columns))
    shorter, longer = np.sort(np.fromiter(map(len, vocabulary), np.int64)[np.stack([rows, columns])], axis=0)
    edits, start = (cpdist(first, second, scorer=scorer) for scorer in (OSA.distance, Prefix.similarity))

    inflected, endings = (start == shorter) & (shorter > SHORTEST), grammar.everywhere("endings")
    for place in np.flatnonzero(inflected).tolist():
        inflected[place] = max(first[place], second[place], key=len)[shorter[place] :] in endings
    # A common prefix is no common stem: a kilobit is as unlike a kilobyte as a bit is unlike a byte.
    prefix = lexicon.prefixes[rows] * (lexicon.prefixes[rows] <= start)
    derived = (start - prefix >= SHORTEST) & (shorter - start <= 2) & (longer - start <= LONGEST_ENDING)
    suffixes = {"", *endings, *map(grammar.plain_spelling, grammar.everywhere("suffixes"))}
    for place in np.flatnonzero(derived).tolist():  # "palate" and "palace" only start alike
        cuts = range(SHORTEST + prefix[place], start[place] + 1)
        derived[place] = any({first[place][cut:], second[place][cut:]} <= suffixes for cut in cuts)
    derived |= stemmed.find(rows, columns) >= 0
    near = edits <= MOST_EDITS * (longer - prefix)
    foreign = _foreign(source, target)[rows] | _foreign(target, source)[columns]
    links = np.select(
        [inflected, near & foreign, derived, near],
        [Link.INFLECTION, Link.COGNATE, Link.DERIVATION, Link.MISSPELLING],
    )
    apart = contrasts(source, rows, columns) + contrasts(target, rows, columns)
    scores = (1 - edits / (shorter + longer)) * (links > 0)
    links[apart > 0] = Link.CONTRAST
    return Similarity.of(found.shape, rows, columns, scores, links)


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
        found.append(Similarity.of((len(vocabulary), len(vocabulary)), first[left], second[right]))
    return found


def _nearest(source: TokenisedNames, target: TokenisedNames, vocabulary: list[str], jobs: int) -> Similarity:
    shape, lengths = (len(vocabulary), len(vocabulary)), np.fromiter(map(len, vocabulary), np.int64)
    long = (lengths >= SHORTEST) & np.array([not word[0].isdigit() for word in vocabulary], bool)
    ours, theirs = (words[long[words]] for words in (distinct(source.words), distinct(target.words)))
    grams = _trigrams(vocabulary, lengths)
    left, right = nearest(*tf_idf(grams[ours], grams[theirs]), MOST_CANDIDATES, jobs)
    return Similarity.of(shape, ours[left], theirs[right])


def _trigrams(vocabulary: list[str], lengths: Indices) -> Sparse:
    """With a space before and after each word."""
    letters = np.frombuffer(f" {' '.join(vocabulary)} ".encode("utf-32-le"), np.uint32).astype(np.int64)
    words, places = spread(np.cumsum(lengths + 1) - lengths - 1, lengths)
    grams, columns = np.unique(
        letters[places] << 42 | letters[places + 1] << 21 | letters[places + 2], return_inverse=True
    )
    return incidence(words, columns, (len(vocabulary), len(grams)))
