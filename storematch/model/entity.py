"""The things that are matched."""

from collections.abc import Iterable
from dataclasses import dataclass
from enum import StrEnum

from storematch.model.errors import InputError, did_you_mean


class Kind(StrEnum):
    """In order of precedence: a punned IRI is taken as the first of its kinds that is asked for."""

    CLASS = "class"
    OBJECT_PROPERTY = "object-property"
    DATA_PROPERTY = "data-property"
    CONCEPT = "concept"
    INDIVIDUAL = "individual"

    @property
    def is_property(self) -> bool:
        return self in (Kind.OBJECT_PROPERTY, Kind.DATA_PROPERTY)


_KINDS_BY_WORD = {str(kind): {kind} for kind in Kind} | {
    "property": {Kind.OBJECT_PROPERTY, Kind.DATA_PROPERTY}
}


def parse_kinds(words: str | Iterable[str] | None) -> frozenset[Kind]:
    """Kinds from `class,property` or a list of such words; all of them from None."""
    if words is None:
        return frozenset(Kind)
    kinds: set[Kind] = set()
    for word in map(str.strip, words.split(",") if isinstance(words, str) else words):
        if word not in _KINDS_BY_WORD:
            raise InputError(f"Unknown kind of entity '{word}'.{did_you_mean(word, _KINDS_BY_WORD)}")
        kinds |= _KINDS_BY_WORD[word]
    return frozenset(kinds)


def local_name(iri: str) -> str:
    return iri.rstrip("#/").rpartition("#")[2].rpartition("/")[2].rpartition(":")[2]


@dataclass(frozen=True, slots=True)
class Entity:
    """A class, a property, a concept or an individual."""

    iri: str
    kind: Kind | None = None  # None where no ontology has said
    label: str | None = None

    @property
    def name(self) -> str:
        """What to show a person."""
        return self.label or local_name(self.iri)
