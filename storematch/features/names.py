"""What entities are called, and what is written about them."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from enum import IntEnum
from functools import cached_property
from itertools import groupby
from urllib.parse import unquote

import numpy as np
from numpy.typing import NDArray

from storematch.features.entities import entities, stated_notes
from storematch.features.name_sources import declared_name_properties, evident_names, names_by
from storematch.features.ontology import Ontology, feature
from storematch.measures.ragged import best_in_groups
from storematch.measures.text import normalised
from storematch.model import Entity
from storematch.model.entity import local_name
from storematch.model.similarity import Indices, Mask
from storematch.store.name_properties import name_properties
from storematch.store.protocol import Table

SERIAL_NUMBERS = 25  # so many local names that differ only in their digits are identifiers
# No tag, the tags for no one language, and Latin, whose scientific names all languages use.
ANY_LANGUAGE = frozenset(("", "zxx", "und", "mul", "mis", "la"))

_CODE = re.compile(r"[A-Z\d_.:/-]{1,12}|[A-Za-z]{0,8}[_.:/-]?\d[\d_.:/-]*[a-z]?")
_DIGITS = re.compile(r"\d+")
_IDENTIFIER = re.compile(
    r"[\W\d_]*|[A-Za-z]{1,3}[\W_]?\d{3}.*|.*\d{5}.*|.*(?:\d[a-z]+){3}.*|[a-zA-Z][\W\d_]{2,}"
)


class Role(IntEnum):
    """From the best ground for an equivalence to the worst."""

    LABEL = 0
    LOCAL = 1
    EXACT = 2
    RELATED = 3
    BROAD = 4
    NARROW = 5


@dataclass(frozen=True)
class Texts:
    """One entry per text, sorted by entity."""

    owners: Indices
    roles: NDArray[np.int8]
    texts: list[str]
    languages: list[str]  # without the region; "" where none is stated

    def __len__(self) -> int:
        return len(self.texts)

    @cached_property
    def normalised(self) -> list[str]:
        """Each text's words, joined by spaces."""
        forms = {text: normalised(text) for text in set(self.texts)}
        return [forms[text] for text in self.texts]

    def take(self, places: Indices) -> "Texts":
        if np.array_equal(places, np.arange(len(self))):
            return self
        chosen = places.tolist()
        texts, languages = [self.texts[p] for p in chosen], [self.languages[p] for p in chosen]
        taken = Texts(self.owners[places], self.roles[places], texts, languages)
        if known := vars(self).get("normalised"):
            vars(taken)["normalised"] = [known[p] for p in chosen]
        return taken

    def of(self, owners: Mask) -> "Texts":
        return self.take(np.flatnonzero(owners[self.owners]))


def naming_properties(ontology: Ontology) -> set[str]:
    return {*name_properties(), *ontology.view.name_properties, *declared_name_properties(ontology)}


@feature
def stated_names(ontology: Ontology) -> Texts:
    """Labels and synonyms of every role and language.

    For an entity with no label, the exact names that a further property gives are its labels.
    """
    standard, further = _standard_names(ontology), list(further_names(ontology).values())
    if not further:
        return standard
    added = _of_tables(ontology, further)
    unlabelled = ~np.isin(added.owners, standard.owners[standard.roles == Role.LABEL])
    roles = np.where(unlabelled & (added.roles == Role.EXACT), Role.LABEL, added.roles)
    return _texts(
        np.concatenate([standard.owners, added.owners]),
        standard.roles.tolist() + roles.tolist(),
        standard.texts + added.texts,
        standard.languages + added.languages,
    )


@feature
def _standard_names(ontology: Ontology) -> Texts:
    return _of_tables(ontology, [ontology.table("names")])


@feature
def further_names(ontology: Ontology) -> dict[str, Table]:
    """By property: the names that properties beyond the standard ones give."""
    declared = sorted(declared_name_properties(ontology).items())
    found = {name: names_by(ontology, {name: role}) for name, role in declared}
    stated = _standard_names(ontology), _of_tables(ontology, list(found.values()))
    size = len(entities(ontology))
    worded, labelled = np.zeros(size, bool), np.zeros(size, bool)
    for texts in stated:
        labelled[texts.owners] = True
        worded[_worded(texts.owners, texts.texts)] = True
    if not worded.all():
        local = [unquote(local_name(iri)) for iri in entities(ontology).iris]
        telling = np.array(_telling(local, set(np.flatnonzero(labelled).tolist())), np.int64)
        worded[_worded(telling, [local[number] for number in telling.tolist()])] = True
    return found | evident_names(ontology, ~worded, labelled)


def _worded(owners: Indices, texts: list[str]) -> list[int]:
    """Those with a name that is no code, such as BGD or A01.2; or "fra", where hardly any name is longer."""
    terse = sum(len(text) <= 3 and text.isascii() for text in texts) > 0.9 * len(texts)
    found: set[int] = set()
    for owner, text in zip(owners.tolist(), texts, strict=True):
        if owner not in found and (" " in text or not (_CODE.fullmatch(text) or (terse and len(text) <= 3))):
            found.add(owner)
    return list(found)


def _of_tables(ontology: Ontology, tables: list[Table]) -> Texts:
    owners, roles, texts, languages = (
        [cell for table in tables for cell in table[column]]
        for column in ("entity", "role", "text", "language")
    )
    codes = {role.name.lower(): int(role) for role in Role}
    return _texts(entities(ontology).numbers(owners), [codes[role] for role in roles], texts, languages)


@feature
def names(ontology: Ontology) -> Texts:
    """The grounds for an equivalence: labels, telling local names, exact and related synonyms."""
    iris, stated = entities(ontology).iris, _in_chosen_languages(ontology, stated_names(ontology))
    # Some tools write an entity's IRI as its label.
    worded = np.array(["://" not in text for text in stated.texts], bool)
    stated = stated.take(np.flatnonzero(worded & (stated.roles < Role.BROAD)))
    labelled = set(stated.owners[stated.roles == Role.LABEL].tolist())
    local = [unquote(local_name(iri)) for iri in iris]
    telling = _telling(local, labelled)
    both = Texts(
        np.concatenate([stated.owners, np.array(telling, np.int64)]),
        np.concatenate([stated.roles, np.full(len(telling), Role.LOCAL, np.int8)]),
        stated.texts + [local[number] for number in telling],
        stated.languages + [""] * len(telling),
    )
    return both.take(np.lexsort((both.roles, both.owners))) if telling else stated


def comparable_names(source: Ontology, target: Ontology) -> tuple[Texts, Texts]:
    """Without names in languages that the other side lacks, unless an entity has no others."""
    return _understood(names(source), names(target)), _understood(names(target), names(source))


def _understood(own: Texts, other: Texts) -> Texts:
    stated = other.take(np.flatnonzero(other.roles != Role.LOCAL)).languages
    spoken = set(stated) - ANY_LANGUAGE
    if stated.count("") > len(stated) / 2:  # there is no telling what the other side speaks
        return own
    shared = np.fromiter(map(spoken.__contains__, own.languages), bool, len(own))
    untagged = np.fromiter(map(ANY_LANGUAGE.__contains__, own.languages), bool, len(own))
    kept = shared | untagged | ~np.isin(own.owners, own.owners[shared])
    if not kept.all():  # several words that are equal in two languages are a proper or a scientific name
        phrases = {text.lower() for text in other.texts if " " in text and text.isascii()}
        kept |= np.fromiter(map(phrases.__contains__, map(str.lower, own.texts)), bool, len(own))
    return own.take(np.flatnonzero(kept))


@feature
def notes(ontology: Ontology) -> Texts:
    """Comments and definitions."""
    table = stated_notes(ontology)
    owners = entities(ontology).numbers(table["entity"])
    return _in_chosen_languages(ontology, _texts(owners, [0] * len(table), table["text"], table["language"]))


@feature
def labels(ontology: Ontology) -> list[str | None]:
    """One label per entity to show a person: in a chosen language, else in English or none, else any."""
    stated = stated_names(ontology)
    rank = {language: place for place, language in enumerate((*_chosen(ontology), "en", ""))}
    ranks = np.array([rank.get(language, len(rank)) for language in stated.languages], np.float64)
    places = np.flatnonzero(stated.roles == Role.LABEL)
    places = places[best_in_groups(stated.owners[places], -ranks[places])]
    shown: list[str | None] = [None] * len(entities(ontology))
    for owner, place in zip(stated.owners[places].tolist(), places.tolist(), strict=True):
        shown[owner] = stated.texts[place]
    return shown


def entity_at(ontology: Ontology, number: int) -> Entity:
    known = entities(ontology)
    return Entity(known.iris[number], known.kind(number), labels(ontology)[number])


def look_up(ontology: Ontology, iris: Sequence[str]) -> list[Entity | None]:
    """With kind and label; None for an IRI that is no entity of the ontology."""
    numbers = entities(ontology).numbers(iris).tolist()
    return [entity_at(ontology, number) if number >= 0 else None for number in numbers]


def _telling(local: list[str], labelled: set[int]) -> list[int]:
    """The entities whose local name is words, and not an identifier such as C12345 or Person17."""
    shapes = [_DIGITS.sub("0", name) for name in local]
    families = Counter(shapes)
    return [
        number
        for number, (name, shape) in enumerate(zip(local, shapes, strict=True))
        if "0" not in shape
        or not (number in labelled or families[shape] >= SERIAL_NUMBERS or _IDENTIFIER.fullmatch(name))
    ]


def _texts(owners: Indices, roles: list[int], texts: list[str], languages: list[str]) -> Texts:
    primary = {tag: _primary(tag) for tag in set(languages)}
    # Sorting tuples is quick once numpy has brought each entity's together.
    order = np.argsort(owners, kind="stable")[np.count_nonzero(owners < 0) :]
    places = order.tolist()
    rows = zip(
        owners[order].tolist(),
        map(roles.__getitem__, places),
        map(str.strip, map(texts.__getitem__, places)),
        map(primary.__getitem__, map(languages.__getitem__, places)),
        strict=True,
    )
    kept = [row for row, _ in groupby(sorted(rows)) if row[2]]
    return Texts(
        np.array([row[0] for row in kept], np.int64),
        np.array([row[1] for row in kept], np.int8),
        [row[2] for row in kept],
        [row[3] for row in kept],
    )


def _primary(tag: str) -> str:
    return tag.partition("-")[0].lower()


def _chosen(ontology: Ontology) -> list[str]:
    return [_primary(tag) for tag in ontology.view.languages]


def _in_chosen_languages(ontology: Ontology, texts: Texts) -> Texts:
    if not ontology.view.languages:
        return texts
    chosen = {"", *_chosen(ontology)}
    return texts.take(np.flatnonzero([language in chosen for language in texts.languages]))
