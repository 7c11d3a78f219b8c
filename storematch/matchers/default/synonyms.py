"""Synonyms that the two ontologies teach."""

from dataclasses import replace

import numpy as np

from storematch.matchers.default.lexicon import Lexicon, Link
from storematch.matchers.default.tokens import TokenisedNames, hashed
from storematch.measures.belief import marginals
from storematch.measures.ragged import distinct, joined
from storematch.measures.vectors import paired_products, positions
from storematch.model.similarity import Indices, Scores, Similarity

MOST_PAIRS = 400  # from one gap in a name
LEAST_BELIEF = 0.3


def belief_from(cases: Scores | Indices, against: Scores | Indices | float = 0) -> Scores:
    """Never certain: one case against is always reckoned with."""
    belief: Scores = cases / (cases + against + 1)
    return belief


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
    # A translation is no synonym: the same letters may be another word in the other language.
    tags = [tag or side.untagged for side in (source, target) for tag in side.texts.languages]
    owners = things[np.concatenate([source.owners, source.size + target.owners])]
    of_term = hashed(-1 - owners - len(things) * positions(tags, dict.fromkeys(tags)))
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
    belief = belief_from(times, contrasts(source, first, second) + contrasts(target, first, second))
    synonyms = Similarity.of((size, size), first, second, belief * (belief > LEAST_BELIEF), Link.SYNONYM)

    whole = np.concatenate([source.hashes, target.hashes]) + of_term
    dropped = np.bincount(words[np.isin(keys, whole)], minlength=size)
    telling = source.telling + target.telling
    optional = belief_from(dropped, np.maximum(telling - dropped, 0))
    return replace(lexicon.with_links(synonyms), optional=optional)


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
    hopeful = np.flatnonzero(times > 1)
    first, second, times = first[hopeful], second[hopeful], times[hopeful]
    apart = contrasts(sides[0], first, second) + contrasts(sides[1], first, second)
    share = times / np.sqrt(sides[0].uses[first] * sides[1].uses[second])
    belief = marginals(first, second, np.log((times - 1) ** 2 * np.sqrt(share) / (1 + apart) ** 2))
    belief = np.minimum(belief, belief_from(times))
    return Similarity.of((size, size), first, second, belief * (belief > LEAST_BELIEF), Link.SWAP)


def habitual_words(
    sides: tuple[TokenisedNames, TokenisedNames], terms: tuple[Indices, Indices], lone: Indices
) -> Scores:
    """By word. One side may add a word out of habit, as in "thawing process", where it tells nothing."""
    size, cases = sides[0].vocabulary_size, []
    for other in (1, 0):
        own, theirs = lone[1 - other], lone[other]
        added = (own >= 0) & (theirs == -1)
        cases.append(distinct(sides[other].owners[terms[other][added]] * size + own[added]) % max(size, 1))
    times = np.bincount(np.concatenate(cases), minlength=size)
    return belief_from(np.maximum(times - 1.0, 0), sides[0].telling + sides[1].telling)
