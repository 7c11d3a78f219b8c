"""The names to embed, written as a model expects them, and the model that suits their languages."""

import re
from collections import Counter, defaultdict

import numpy as np

from storematch.features.names import Role, Texts, names
from storematch.features.ontology import Ontology, feature
from storematch.measures.grammar import grammar
from storematch.measures.text import spaced

ENGLISH_SHARE = 0.8  # of the named entities, for an ontology to count as English
COMPOUNDING = frozenset(("da", "de", "fi", "hu", "is", "nb", "nl", "nn", "no", "sv"))
SHORTEST_FIRST, SHORTEST_REST = 4, 6  # letters of a compound's parts
LEAST_COMPOUNDS = 4  # that a first part must form

_LONG_WORD = re.compile(rf"[^\W\d_]{{{SHORTEST_FIRST + SHORTEST_REST},40}}")


@feature
def phrases(ontology: Ontology) -> Texts:
    """Each with its language, guessed if none is stated. A labelled entity's local name is often a code."""
    named = names(ontology)
    named = named.take(
        np.flatnonzero(
            (named.roles != Role.LOCAL) | ~np.isin(named.owners, named.owners[named.roles == Role.LABEL])
        )
    )
    guessed = grammar().guess_language(
        name for name, tag in zip(named.normalised, named.languages, strict=True) if not tag
    )
    languages = [
        tag or (guessed if name.isascii() else "und")
        for name, tag in zip(named.normalised, named.languages, strict=True)
    ]
    texts = [spaced(text) for text in named.texts]
    compounding = [place for place, language in enumerate(languages) if language in COMPOUNDING]
    parts = _compounds({word for place in compounding for word in texts[place].split()})
    for place in compounding:
        texts[place] = " ".join(parts.get(word, word) for word in texts[place].split())
    return Texts(named.owners, named.roles, texts, languages)


def is_english(texts: Texts) -> bool:
    return len(set(in_english(texts).owners.tolist())) >= ENGLISH_SHARE * len(set(texts.owners.tolist()))


def in_english(texts: Texts) -> Texts:
    return texts.take(np.flatnonzero([language == "en" for language in texts.languages]))


def _compounds(words: set[str]) -> dict[str, str]:
    """A model knows "früh" and "byzantinisch", but not the compound. Split off first parts that recur."""
    cuts = [
        (w[:n], w[n:])
        for w in words
        if _LONG_WORD.fullmatch(w)
        for n in range(SHORTEST_FIRST, len(w) - SHORTEST_REST + 1)
    ]
    endings: dict[str, set[str]] = defaultdict(set)
    for first, rest in cuts:
        endings[rest].add(first[-1])
    # A rest stands on its own if it is a word, or follows different letters.
    cuts = [(first, rest) for first, rest in cuts if rest in words or len(endings[rest]) > 1]
    uses = Counter(first for first, _ in cuts)
    ranked = sorted((uses[first], first, rest) for first, rest in cuts if uses[first] >= LEAST_COMPOUNDS)
    return {first + rest: f"{first} {rest}" for _, first, rest in ranked}
