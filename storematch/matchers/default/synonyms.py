"""Synonyms that the two ontologies teach."""

from dataclasses import replace

import numpy as np
from rapidfuzz.distance import JaroWinkler
from rapidfuzz.process import cpdist

from storematch.matchers.default.lexicon import Lexicon
from storematch.matchers.default.terms import TokenisedNames, hashed
from storematch.measures.belief import marginals
from storematch.measures.ragged import joined
from storematch.measures.vectors import paired_products, ratio
from storematch.model.similarity import Indices, Scores, Similarity

MOST_PAIRS = 400  # from one gap in a name
LEAST_BELIEF = 0.4
STATED = 0.95  # the most that a synonym scores which two names of one thing show
DOUBT = 0.25  # counts as so many cases against such a synonym
OPTIONAL = 0.9  # the most of a word's cost that is waived

# A swap of two words between unmatched names: the most it scores, and its log-odds.
SWAPPED = 0.9
SWAP_PRIOR = -1.5
PER_REPEAT = 2.0  # by the logarithm of the number of cases, like the next two
PER_SHARE = 0.7  # of the two words' uses
PER_CONTRAST = -2.0
PER_LIKENESS = 8.0  # of the words' forms, above the likeness of unrelated words
UNRELATED_LIKENESS = 0.6


def contrasts(terms: TokenisedNames, first: Indices, second: Indices) -> Scores:
    """For each pair of words, how often they are all that tells two entities' names apart."""
    anywhere, within_entity = (paired_products(filling, filling, first, second) for filling in terms.fillings)
    return np.maximum(anywhere - within_entity, 0)


def stated_synonyms(
    lexicon: Lexicon, source: TokenisedNames, target: TokenisedNames, anchors: Similarity
) -> Lexicon:
    """Two names of one thing that differ in one word show a synonym, or a word that can be left out."""
    size, things = len(lexicon.vocabulary), np.arange(source.size + target.size)
    things[source.size + anchors.columns] = anchors.rows
    of_term = hashed(-1 - things[np.concatenate([source.owners, source.size + target.owners])])
    of_word = of_term[np.concatenate([source.term_of_word, len(source) + target.term_of_word])]
    words, keys = (
        np.concatenate([source.words, target.words]),
        np.concatenate([source.gaps, target.gaps]) + of_word,
    )
    once = np.unique(keys + 2 * hashed(words), return_index=True)[1]
    words, keys = words[once], keys[once]

    left, right = joined(keys, keys, MOST_PAIRS)
    pairs, times = np.unique((words[left] * size + words[right])[left != right], return_counts=True)
    first, second = np.divmod(pairs, max(size, 1))
    belief = times / (times + DOUBT + contrasts(source, first, second) + contrasts(target, first, second))
    synonyms = Similarity.of((size, size), first, second, STATED * belief * (belief > LEAST_BELIEF))

    whole = np.concatenate([source.hashes, target.hashes]) + of_term
    dropped = np.bincount(words[np.isin(keys, whole)], minlength=size)
    telling = sum(
        np.bincount(side.words[np.isin(side.gaps, side.hashes)], minlength=size) for side in (source, target)
    )
    optional = OPTIONAL * ratio(dropped, np.maximum(telling, dropped) + 1.0)
    return replace(lexicon.with_synonyms(synonyms), optional=optional)


def swapped_synonyms(
    vocabulary: list[str],
    sides: tuple[TokenisedNames, TokenisedNames],
    terms: tuple[Indices, Indices],
    words: tuple[Indices, Indices],
) -> Similarity:
    """Unmatched names that differ in the same two words, again and again, show that those mean the same.

    Each entry of `terms` and `words` is one such case.
    """
    size = len(vocabulary)
    keys = words[0] * size + words[1]
    pairs, which = np.unique(keys, return_inverse=True)
    if not len(pairs):
        return Similarity.of((size, size))
    # Cases count only as far as they differ both in their entities and in the rest of their names.
    grounds = [side.owners[term] for side, term in zip(sides, terms, strict=True)]
    grounds += [
        side.hashes[term] - hashed(word) for side, term, word in zip(sides, terms, words, strict=True)
    ]
    firsts = (np.unique(2 * hashed(keys) + ground, return_index=True)[1] for ground in grounds)
    times = np.min([np.bincount(which[first], minlength=len(pairs)) for first in firsts], axis=0).clip(1)
    first, second = np.divmod(pairs, size)
    forms = ([vocabulary[word] for word in numbers.tolist()] for numbers in (first, second))
    likeness = np.maximum(cpdist(*forms, scorer=JaroWinkler.similarity) - UNRELATED_LIKENESS, 0)
    share = times / np.sqrt(sides[0].uses[first] * sides[1].uses[second])
    log_odds = SWAP_PRIOR + PER_REPEAT * np.log(times) + PER_SHARE * np.log(share) + PER_LIKENESS * likeness
    hopeful = np.flatnonzero(log_odds > SWAP_PRIOR)
    first, second = first[hopeful], second[hopeful]
    apart = contrasts(sides[0], first, second) + contrasts(sides[1], first, second)
    belief = marginals(first, second, log_odds[hopeful] + PER_CONTRAST * np.log1p(apart))
    return Similarity.of((size, size), first, second, SWAPPED * np.sqrt(belief) * (belief > LEAST_BELIEF))
