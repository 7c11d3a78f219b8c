"""Terms that their ontology has retired, by a statement or by a mark in their label."""

import re

import numpy as np

from storematch.features.entities import entities
from storematch.features.names import Role, stated_names
from storematch.features.ontology import Ontology, feature
from storematch.features.structure import parents
from storematch.model import Kind
from storematch.model.similarity import Mask

_WORD = "(?i:obsoleted?|deprecated)"
# "Retired" describes people and ships too, so it marks a term only in capitals or square brackets.
_MARK = re.compile(
    rf"^(?:[\[({{<*]+ *(?:{_WORD}|RETIRED) *[\])}}>*]|(?:{_WORD}|RETIRED)(?: *[:_]|\.| +[-\N{{EN DASH}}] ))"
    rf"|(?:[\[(] *(?:{_WORD}|RETIRED) *[\])]| [-\N{{EN DASH}}] {_WORD})$|\[(?i:retired)\]"
)
_FIRST_WORD = re.compile(rf"{_WORD}[ -]")
_ANY_WORD = re.compile("obsolete|deprecated|retired")  # for lower case, as IGNORECASE is slow


@feature
def deprecated(ontology: Ontology) -> Mask:
    """A label such as "obsolete gout" retires a term, as OBO has it, unless a live term lies below it."""
    known, named = entities(ontology), stated_names(ontology)
    retired = known.mask(ontology.table("deprecated")["entity"])
    doubtful = np.zeros(len(known), bool)
    for place in np.flatnonzero(named.roles == Role.LABEL).tolist():
        if _ANY_WORD.search((label := named.texts[place]).lower()):
            retired[named.owners[place]] |= bool(_MARK.search(label))
            doubtful[named.owners[place]] |= bool(_FIRST_WORD.match(label))
    doubtful &= ~retired & ~known.of_kind(Kind.INDIVIDUAL)
    if doubtful.any():
        retired |= doubtful & (parents(ontology).T @ ~(retired | doubtful) == 0)
    return retired
