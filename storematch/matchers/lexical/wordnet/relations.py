"""WordNet's links between synsets, turned into relations between the classes or concepts that they name."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator
from enum import StrEnum
from functools import cache

from storematch.features.entities import entities
from storematch.features.names import names, notes
from storematch.features.structure import neighbours
from storematch.features.wordnet import ANTONYM, MEMBER_OF, PART_OF, SUBSTANCE_OF, WordNet
from storematch.matchers.lexical.naming import Names
from storematch.matchers.lexical.wordnet.measures import content_words
from storematch.measures.phrases import stop_words
from storematch.measures.text import words
from storematch.model import Kind, Relation


class Link(StrEnum):
    """Where two links join one pair, the earlier decides."""

    SYNSET = "synset"
    HYPERNYM = "hypernym"
    ANTONYM = "antonym"
    PART = "part"
    MEMBER = "member"
    SUBSTANCE = "substance"
    SIBLING = "sibling"  # two parts of one whole
    GLOSS = "gloss"


RELATION_OF = {
    Link.SYNSET: Relation.EQUIVALENT,
    Link.HYPERNYM: Relation.NARROWER,
    Link.ANTONYM: Relation.DISJOINT,
    Link.PART: Relation.PART_OF,
    Link.MEMBER: Relation.MEMBER_OF,
    Link.SUBSTANCE: Relation.SUBSTANCE_OF,
    Link.SIBLING: Relation.DISJOINT,
    Link.GLOSS: Relation.NARROWER,
}
_POINTERS = {Link.ANTONYM: ANTONYM, Link.PART: PART_OF, Link.MEMBER: MEMBER_OF, Link.SUBSTANCE: SUBSTANCE_OF}
_HAS_PART = "%p"

_ASIDE = re.compile(r"\([^)]*\)")
_LEAD_IN = re.compile(
    r"^\s*(?:(?:any|one|either|each) of (?:the )?|(?:an?|the) )?(?:(?:kind|type|form) of )?"
)
_PHRASE_ENDS = stop_words("en") - {"and", "or"}
_EMPTY_HEADS = {"part", "parts", "member", "members"}  # "a part of a gun" names no kind
_CLAUSE = re.compile(r"[;:,]|\b(?:who|whose|where|when|used|between|into|made|not)\b")

Meanings = dict[str, list[int]]  # for each synset, the places of the names that mean it


def meanings(lexicon: WordNet, named: Names) -> Meanings:
    """A name means the noun or adjective that best fits the entity's context, or else the most frequent."""
    is_class = entities(named.ontology).of_kind(Kind.CLASS, Kind.CONCEPT)
    context_of, signature = _contexts(named), cache(lambda sense: _signature(lexicon, sense))
    found: Meanings = {}
    for place, (owner, terms) in enumerate(zip(named.owners.tolist(), named.terms, strict=True)):
        possible = [s for s in lexicon.senses(" ".join(terms)) if s[0] in "na"] if is_class[owner] else []
        if len(possible) > 1:
            context = context_of(owner).difference(content_words(named.texts[place]))
            possible.sort(key=lambda sense: -len(context & signature(sense)))
        if possible:
            found.setdefault(possible[0], []).append(place)
    return found


def linked_names(lexicon: WordNet, link: Link, ours: Meanings, theirs: Meanings) -> Iterator[tuple[int, int]]:
    """The pairs of names of which the first stands in the link's relation to the second."""
    for synset, places in ours.items():
        for other in _reached(lexicon, link, synset, theirs):
            yield from ((place, partner) for place in places for partner in theirs.get(other, ()))


def genera(lexicon: WordNet, synset: str) -> list[str]:
    """The nouns that a definition opens with, such as "prose" in "nonfictional prose forming ..."."""
    definition = _LEAD_IN.sub("", _ASIDE.sub("", lexicon.synset(synset).definition))
    opening: list[str] = []
    for word in words(_CLAUSE.split(definition)[0]):
        is_participle = word.endswith(("ing", "ed")) and any(s[0] == "v" for s in lexicon.senses(word))
        if word in _PHRASE_ENDS or (is_participle and opening and _nouns(lexicon, opening[-1])):
            break
        opening.append(word)
    endings = (" ".join(opening[start:]) for start in range(len(opening)))
    return [phrase for phrase in endings if _nouns(lexicon, phrase) and phrase not in _EMPTY_HEADS]


def _reached(lexicon: WordNet, link: Link, synset: str, theirs: Meanings) -> list[str]:
    if link is Link.SYNSET:
        return [synset]
    if link in _POINTERS:
        return lexicon.synset(synset).following(_POINTERS[link])
    if link is Link.HYPERNYM:
        above = {other for other in lexicon.generalisations(synset) if other in theirs} - {synset}
        implied = {higher for other in above for higher in lexicon.generalisations(other) - {other}}
        return sorted(above - implied)
    if link is Link.SIBLING:
        wholes = map(lexicon.synset, lexicon.synset(synset).following(PART_OF))
        parts = (part for whole in wholes for part in whole.following(_HAS_PART))
        return [part for part in parts if not _one_includes_the_other(lexicon, synset, part)]
    found = []
    for noun in genera(lexicon, synset) if synset[0] == "n" else ():
        senses = [sense for sense in _nouns(lexicon, noun) if sense != synset]
        found += [sense for sense in senses if sense in lexicon.generalisations(synset)] or senses[:1]
    return found


def _one_includes_the_other(lexicon: WordNet, first: str, second: str) -> bool:
    return first in lexicon.generalisations(second) or second in lexicon.generalisations(first)


def _nouns(lexicon: WordNet, phrase: str) -> list[str]:
    return [sense for sense in lexicon.senses(phrase) if sense[0] == "n"]


def _signature(lexicon: WordNet, sense: str) -> set[str]:
    """The words of a synset's definition, and the names of the synsets next to it."""
    synset = lexicon.synset(sense)
    near = (sense, *synset.hypernyms, *synset.following(PART_OF, MEMBER_OF, SUBSTANCE_OF))
    return set(
        content_words(" ".join([synset.definition, *(w for s in near for w in lexicon.synset(s).words)]))
    )


def _contexts(named: Names) -> Callable[[int], set[str]]:
    """For an entity, the words of its names and comments, and of its neighbours' names."""
    called: dict[int, list[str]] = defaultdict(list)
    noted: dict[int, list[str]] = defaultdict(list)
    for by_owner, texts in ((called, names(named.ontology)), (noted, notes(named.ontology))):
        for owner, text in zip(texts.owners.tolist(), texts.texts, strict=True):
            by_owner[owner].append(text)
    around = neighbours(named.ontology)

    def context_of(owner: int) -> set[str]:
        near = [owner, *around.indices[around.indptr[owner] : around.indptr[owner + 1]].tolist()]
        return set(content_words(" ".join([*noted[owner], *(text for n in near for text in called[n])])))

    return context_of
