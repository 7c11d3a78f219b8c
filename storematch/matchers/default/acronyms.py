"""Names that are equal once an acronym is spelled out: "HR manager" and "human resources manager"."""

import re

import numpy as np

from storematch.matchers.default.lexicon import Link
from storematch.matchers.default.synonyms import belief_from
from storematch.matchers.default.tokens import TokenisedNames, hashed
from storematch.measures.ragged import distinct, joined
from storematch.model.similarity import Indices, Similarity

LONGEST = 5  # letters
MOST_PAIRS = 20

_ACRONYM = re.compile(f"[a-z]{{2,{LONGEST}}}")
_CAPITALS = re.compile("[A-Z]{2}")


def acronyms(source: TokenisedNames, target: TokenisedNames, vocabulary: list[str]) -> Similarity:
    """Of terms. A name that is nothing but an acronym is left out: too many things have its initials."""
    (rows, columns), (more_columns, more_rows) = (
        _pairs(source, target, vocabulary),
        _pairs(target, source, vocabulary),
    )
    shape = len(source), len(target)
    return Similarity.of(shape, np.concatenate([rows, more_rows]), np.concatenate([columns, more_columns]))


def acronym_words(source: TokenisedNames, target: TokenisedNames, pairs: Similarity) -> Similarity:
    """An acronym that was spelled out once stands for each of its words in other names too."""
    ours, theirs = source.bags[pairs.rows], target.bags[pairs.columns]
    both = ours.multiply(theirs)
    together = Similarity.from_matrix((ours - both).T @ (theirs - both))
    return Similarity.of(
        together.shape, together.rows, together.columns, belief_from(together.scores), Link.SYNONYM
    )


def _pairs(short: TokenisedNames, long: TokenisedNames, vocabulary: list[str]) -> tuple[Indices, Indices]:
    in_capitals = np.array([_CAPITALS.search(text) is not None for text in short.texts.texts], bool)
    used = distinct(short.words[in_capitals[short.term_of_word]]).tolist()
    words = np.array([word for word in used if _ACRONYM.fullmatch(vocabulary[word])], np.int64)
    codes = np.array([int.from_bytes(vocabulary[word].encode()) for word in words], np.int64)
    letters = np.array([min(ord(word[0]), 255) for word in vocabulary], np.int64)
    # Grow a run of words from every start, with its initials and its share of the name's hash.
    starts, initials, run = np.arange(len(long.words)), letters[long.words], long.word_hashes
    shorts, longs = [], []
    for length in range(2, LONGEST + 1):
        terms = long.term_of_word[starts]
        fits = (starts + length <= long.starts[terms + 1]) & (long.lengths[terms] > length)
        starts, terms = starts[fits], terms[fits]
        initials = initials[fits] * 256 + letters[long.words[starts + length - 1]]
        run = run[fits] + long.word_hashes[starts + length - 1]
        place, acronym = joined(initials, codes, len(initials))
        hit, term = joined(
            long.hashes[terms[place]] - run[place] + hashed(words[acronym]), short.hashes, MOST_PAIRS
        )
        shorts.append(term[in_capitals[term]])
        longs.append(terms[place[hit[in_capitals[term]]]])
    return np.concatenate(shorts), np.concatenate(longs)
