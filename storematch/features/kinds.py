"""Which kinds of entity may be paired."""

import re

import numpy as np
from numpy.typing import NDArray

from storematch.features.entities import KINDS, entities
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
    differently, as when one has every author as a text and the other as a person."""
    ours, theirs = _property_kinds(source), _property_kinds(target)
    namesakes = ours.keys() & theirs.keys()
    crossing = sum(ours[name].isdisjoint(theirs[name]) for name in namesakes)
    if crossing >= max(LEAST_CROSSING, LEAST_CROSSING_SHARE * len(namesakes)):
        return _merged(source), _merged(target)
    return entities(source).kinds, entities(target).kinds


@feature
def _merged(ontology: Ontology) -> NDArray[np.int8]:
    kinds = entities(ontology).kinds
    return np.where(kinds == _DATA, _OBJECT, kinds).astype(np.int8)


@feature
def _property_kinds(ontology: Ontology) -> dict[str, set[int]]:
    known, named = entities(ontology), names(ontology)
    named = named.take(np.flatnonzero(known.of_kind(Kind.OBJECT_PROPERTY, Kind.DATA_PROPERTY)[named.owners]))
    found: dict[str, set[int]] = {}
    for name, kind in zip(named.normalised, known.kinds[named.owners].tolist(), strict=True):
        found.setdefault(_VERB.sub("", name), set()).add(kind)
    return found
