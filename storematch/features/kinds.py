"""Which kinds of entity may be paired."""

import re
from collections import Counter
from itertools import compress

import numpy as np
from numpy.typing import NDArray

from storematch.features.entities import KINDS, entities, has_punned_concepts, of_either_kind
from storematch.features.matchable import matchable
from storematch.features.names import names
from storematch.features.ontology import Ontology, feature
from storematch.model import Kind

Codes = NDArray[np.int8]

# So many namesakes must be an object property on one side and a data property on the other.
LEAST_CROSSING = 5
LEAST_CROSSING_SHARE = 0.25

_CONCEPT = KINDS.index(Kind.CONCEPT)
_VERB = re.compile(r"^(?:has|is) (?:an? |the )?")
_OBJECT, _DATA = KINDS.index(Kind.OBJECT_PROPERTY), KINDS.index(Kind.DATA_PROPERTY)


def pairing_kinds(source: Ontology, target: Ontology) -> tuple[Codes, Codes]:
    """A code for each entity of each side. Only entities with the same code are paired."""
    ours, theirs = _with_properties_joined(source, target)
    joined = _kinds_for_concepts(source, target), _kinds_for_concepts(target, source)
    if not any(joined):
        return ours, theirs
    # A side's own classes stay with the other side's, but no class is to meet an individual or a property.
    both = [Kind.CLASS] if {Kind.CLASS} == {*joined[0], *joined[1]} else []
    return (
        np.where(entities(source).of_kind(*joined[1], *both), _CONCEPT, ours).astype(np.int8),
        np.where(entities(target).of_kind(*joined[0], *both), _CONCEPT, theirs).astype(np.int8),
    )


def _kinds_for_concepts(thesaurus: Ontology, other: Ontology) -> list[Kind]:
    """The further kinds that one side's concepts may be paired with, as SKOS can map a concept to anything.

    They are the other side's main kind, and each in which many of the concepts find their namesakes.
    """
    own, sizes = _sizes(thesaurus), _sizes(other)
    if not own[Kind.CONCEPT] or sizes[Kind.CONCEPT] == sizes.total():
        return []
    is_mostly_concepts = 2 * own[Kind.CONCEPT] > own.total()
    concepts, theirs = _names_by_kind(thesaurus)[Kind.CONCEPT], _names_by_kind(other)
    left = concepts - theirs[Kind.CONCEPT]
    crossing = {kind: len(left & theirs[kind]) for kind in KINDS if kind is not Kind.CONCEPT}
    least = max(1, LEAST_CROSSING_SHARE * (len(concepts) - len(left) + sum(crossing.values())))
    found: list[Kind] = [kind for kind, count in crossing.items() if count >= least]
    if not is_mostly_concepts:
        found = [kind for kind in found if kind is Kind.CLASS]
    if has_punned_concepts(other) or (is_mostly_concepts and sizes[Kind.CLASS] > sizes[Kind.CONCEPT]):
        found.append(Kind.CLASS)
    if any(kind.is_property for kind in found):
        found += [Kind.OBJECT_PROPERTY, Kind.DATA_PROPERTY]
    if not (found or sizes[Kind.CLASS] or sizes[Kind.CONCEPT]) and is_mostly_concepts:
        found = list(+sizes)
    return found


def _sizes(ontology: Ontology) -> Counter[Kind]:
    counts = np.bincount(entities(ontology).kinds[matchable(ontology)], minlength=len(KINDS))
    return Counter(dict(zip(KINDS, counts.tolist(), strict=True)))


@feature
def _names_by_kind(ontology: Ontology) -> dict[str, set[str]]:
    named = names(ontology)
    found: dict[str, set[str]] = {kind.value: set() for kind in KINDS}
    kinds, wanted = (
        entities(ontology).kinds[named.owners].tolist(),
        matchable(ontology)[named.owners].tolist(),
    )
    for name, kind in compress(zip(named.normalised, kinds, strict=True), wanted):
        found[KINDS[kind]].add(name)
    return found


def _with_properties_joined(source: Ontology, target: Ontology) -> tuple[Codes, Codes]:
    """Object and data properties count as one kind where the two ontologies plainly draw that line
    differently, as when one has every author as a text and the other as a person.

    So they do where many namesakes take both texts and things. Where few do, each takes its namesake's kind.
    """
    ours, theirs = _property_kinds(source), _property_kinds(target)
    namesakes = ours.keys() & theirs.keys()
    crossing = sum(ours[name].isdisjoint(theirs[name]) for name in namesakes)
    if crossing >= max(LEAST_CROSSING, LEAST_CROSSING_SHARE * len(namesakes)):
        return _merged(source), _merged(target)
    return _like_namesakes(source, theirs), _like_namesakes(target, ours)


def _like_namesakes(ontology: Ontology, others: dict[str, set[int]]) -> Codes:
    kinds, either = entities(ontology).kinds, of_either_kind(ontology)
    if not either.any():
        return kinds
    kinds, named = kinds.copy(), _bare_names(ontology)
    kinds[[owner for owner, name in named if either[owner] and others.get(name) == {_DATA}]] = _DATA
    return kinds


@feature
def _merged(ontology: Ontology) -> Codes:
    kinds = entities(ontology).kinds
    return np.where(kinds == _DATA, _OBJECT, kinds).astype(np.int8)


@feature
def _property_kinds(ontology: Ontology) -> dict[str, set[int]]:
    """By name. A property of either kind adds none."""
    kinds, either = entities(ontology).kinds, of_either_kind(ontology)
    found: dict[str, set[int]] = {}
    for owner, name in _bare_names(ontology):
        found.setdefault(name, set()).update(() if either[owner] else (int(kinds[owner]),))
    return found


@feature
def _bare_names(ontology: Ontology) -> list[tuple[int, str]]:
    """Each property with each of its names, less a leading "has" or "is"."""
    known, named = entities(ontology), names(ontology)
    named = named.of(known.of_kind(Kind.OBJECT_PROPERTY, Kind.DATA_PROPERTY))
    return list(zip(named.owners.tolist(), (_VERB.sub("", name) for name in named.normalised), strict=True))
