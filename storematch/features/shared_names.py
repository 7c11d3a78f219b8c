"""Properties whose values are what the other ontology calls its entities."""

from dataclasses import replace
from itertools import compress

from storematch.features.matchable import matchable
from storematch.features.name_sources import is_called_name, texts_by_property, without_repeats
from storematch.features.names import names, naming_properties
from storematch.features.ontology import Ontology
from storematch.measures.text import normalised
from storematch.model.similarity import Mask


def names_of(ontology: Ontology, among: Mask) -> set[str]:
    named = names(ontology)
    return set(compress(named.normalised, among[named.owners].tolist())) - {""}


def nameless(ontology: Ontology) -> Mask:
    """Of the entities that may be matched."""
    found = matchable(ontology).copy()
    found[names(ontology).owners] = False
    return found


def shared_values(ontology: Ontology, other: Ontology, among: Mask) -> dict[str, int]:
    """For each property that gives no names yet: how many of its values are names on the other side."""
    theirs, used = names_of(other, matchable(other)), naming_properties(ontology)
    return {
        name: len(theirs & {normalised(text) for _, text in without_repeats(values)})
        for name, values in sorted(texts_by_property(ontology, among).items())
        if name not in used
    }


def named_like(ontology: Ontology, other: Ontology) -> Ontology:
    """Records with no names, against entities that have them, are named by the field that holds those names.

    Where a field is called a name, no other is taken: a country's capital may well be the name of a city.
    """
    ours = nameless(ontology)
    if 2 * ours.sum() <= matchable(ontology).sum() or 2 * nameless(other).sum() >= matchable(other).sum():
        return ontology
    hits = shared_values(ontology, other, ours)
    called = [name for name in hits if is_called_name(name)]
    best = max(called or hits, key=hits.__getitem__, default=None)
    least = max(2, (0.1 if called else 0.5) * min(ours.sum(), matchable(other).sum()))
    if best is None or hits[best] < least:
        return ontology
    view = replace(ontology.view, name_properties=(*ontology.view.name_properties, best))
    return Ontology(ontology.store, ontology.scope, view, ontology.title)
