"""Which kinds of entity may be paired."""

import re

import numpy as np
from numpy.typing import NDArray

from storematch.features.entities import KINDS, entities, of_either_kind
from storematch.features.names import names
from storematch.features.ontology import Ontology, feature
from storematch.model import Kind

# So many namesakes must be an object property on one side and a data property on the other.
LEAST_CROSSING = 5
LEAST_CROSSING_SHARE = 0.25

_VERB = re.compile(r"^(?:has|is) (?:an? |the )?")
_OBJECT, _DATA = KINDS.index(Kind.OBJECT_PROPERTY), KINDS.index(Kind.DATA_PROPERTY)


def pairing_kinds(source: Ontology, target: Ontology) -> tuple[NDArray[np.int8], NDArray[np.int8]]:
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


def _like_namesakes(ontology: Ontology, others: dict[str, set[int]]) -> NDArray[np.int8]:
    kinds, either = entities(ontology).kinds, of_either_kind(ontology)
    if not either.any():
        return kinds
    kinds, named = kinds.copy(), _bare_names(ontology)
    kinds[[owner for owner, name in named if either[owner] and others.get(name) == {_DATA}]] = _DATA
    return kinds


@feature
def _merged(ontology: Ontology) -> NDArray[np.int8]:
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
    named = named.take(np.flatnonzero(known.of_kind(Kind.OBJECT_PROPERTY, Kind.DATA_PROPERTY)[named.owners]))
    return list(zip(named.owners.tolist(), (_VERB.sub("", name) for name in named.normalised), strict=True))
