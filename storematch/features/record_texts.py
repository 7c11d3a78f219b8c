"""Individuals as free text: a title, and all that is written about them, in whichever field."""

import math
import re
from collections import defaultdict
from dataclasses import dataclass
from functools import cache
from itertools import chain

import numpy as np

from storematch.features.entities import entities
from storematch.features.name_sources import is_called_name
from storematch.features.names import Role, names, notes
from storematch.features.ontology import Ontology, feature
from storematch.features.structure import facts
from storematch.measures.text import words
from storematch.model import Kind
from storematch.model.similarity import Indices

LABEL, NOTE = -1, -2  # fields beside the properties, which go by their numbers
TITLE_WORDS, VALUE_WORDS = 20, 60  # the rest is not read
SHORT = 3  # words; a field that is shorter still is no likelier to be the title
CALLED_NAME = 4  # how much likelier such a field is to be the title

Field = list[tuple[int, str]]  # individuals, each with a value

_WORDED = re.compile(r"[^\W\d_]{2}").search
_CODE = re.compile(r"(?=.*\d).*[^\W\d_]|\d{6,}$").match
_DIGITS = re.compile(r"\d+")


@dataclass(frozen=True)
class TitleField:
    number: int
    words: float  # on average


@dataclass(frozen=True)
class RecordTexts:
    """Words are without punctuation, so that KX-TS108/W and kxts108w are one."""

    owners: Indices
    titles: list[list[str]]
    wholes: list[list[str]]
    codes: list[dict[int, str]]  # by owner, for each field with values that look like model numbers


@feature
def title_field(ontology: Ontology) -> TitleField | None:
    return next(iter(_ranked_fields(ontology)), None)


@feature
def record_texts(ontology: Ontology) -> RecordTexts:
    """A record that lacks the title field has the start of its other texts for a title."""
    fields, ranked = _fields(ontology), [field.number for field in _ranked_fields(ontology)]
    plain = cache(lambda word: "".join(words(word)).replace(".", ""))
    titles: dict[int, list[str]] = {}
    wholes: dict[int, list[str]] = defaultdict(list)
    codes: dict[int, dict[int, str]] = defaultdict(dict)
    for number in dict.fromkeys([*ranked, *sorted(fields)]):
        for owner, value in fields[number]:
            read = list(filter(None, map(plain, value.split()[:VALUE_WORDS])))
            wholes[owner] += read
            if read and number == ranked[0]:
                titles.setdefault(owner, read)
            elif len(read) <= SHORT and _CODE(value):
                codes[number][owner] = "".join(read)
    owners = sorted(owner for owner, whole in wholes.items() if whole)
    return RecordTexts(
        np.array(owners, np.int64),
        [titles.get(owner, wholes[owner])[:TITLE_WORDS] for owner in owners],
        [wholes[owner] for owner in owners],
        list(codes.values()),
    )


def _fields(ontology: Ontology) -> dict[int, Field]:
    individual = entities(ontology).of_kind(Kind.INDIVIDUAL).tolist()
    stated, named, noted = facts(ontology), names(ontology), notes(ontology)
    data = zip(stated.properties.tolist(), stated.subjects.tolist(), stated.values, strict=True)
    labels = zip(named.roles.tolist(), named.owners.tolist(), named.texts, strict=True)
    fields: dict[int, Field] = defaultdict(list)
    for number, owner, value in chain(
        (entry for entry, datatype in zip(data, stated.datatypes, strict=True) if datatype and entry[0] >= 0),
        ((LABEL, owner, text) for role, owner, text in labels if role <= Role.LOCAL),
        ((NOTE, owner, text) for owner, text in zip(noted.owners.tolist(), noted.texts, strict=True)),
    ):
        if individual[owner] and not value.startswith(("http://", "https://")):
            fields[number].append((owner, value))
    return fields


@feature
def _ranked_fields(ontology: Ontology) -> list[TitleField]:
    """The likeliest title first: a field that tells many records apart in few words."""
    iris, merits, is_worded = entities(ontology).iris, {}, cache(_WORDED)
    words_of = cache(lambda value: tuple(filter(is_worded, _DIGITS.sub("", value).split())))
    for number, field in sorted(_fields(ontology).items()):
        worded = [words_of(value) for _, value in field]
        length = sum(map(len, worded)) / len(worded)
        called = number == LABEL or (number >= 0 and is_called_name(iris[number]))
        if length >= (0.5 if called else 2):
            apart = min(len(set(worded)), len({owner for owner, _ in field}))
            merit = apart * (CALLED_NAME if called else 1) / math.sqrt(max(length, SHORT))
            merits[TitleField(number, length)] = merit
    return sorted(merits, key=lambda field: -merits[field])
