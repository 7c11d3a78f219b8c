"""Individuals as records: fields of comparable values, those of the individuals they link to included."""

import math
from dataclasses import dataclass
from functools import cache

import numpy as np

from storematch.features.entities import entities
from storematch.features.ontology import Ontology, feature
from storematch.features.structure import facts
from storematch.measures.ragged import joined
from storematch.measures.text import normalised
from storematch.model import Kind
from storematch.model.similarity import Indices, Mask, ranks
from storematch.model.vocabulary import XSD

MOST_VALUES = 5  # of one field
LONGEST_VALUE = 200  # characters
DEPTH = 2  # links to follow

_NUMBERS = {XSD + name for name in ("decimal", "double", "float", "integer", "int", "long")}
_MOMENTS = {XSD + "date", XSD + "dateTime"}


@dataclass(frozen=True)
class Records:
    """One entry per value, sorted by field and individual."""

    owners: Indices
    fields: Indices
    values: list[str]  # normalised words
    exact: Mask  # a number, a date or an IRI: near is as wrong as far
    paths: list[tuple[int, ...]]  # each field's properties, from the individual to the value


@feature
def records(ontology: Ontology) -> Records:
    stated, individual = facts(ontology), entities(ontology).of_kind(Kind.INDIVIDUAL)
    about = individual[stated.subjects] & (stated.properties >= 0)
    places = np.flatnonzero(about & (stated.objects < 0))
    links = np.flatnonzero(about & (stated.objects >= 0))
    links = links[
        ranks(stated.subjects[links] * len(individual) + stated.properties[links], np.zeros(len(links)))
        < MOST_VALUES
    ]
    owners, paths = stated.subjects[places], stated.properties[places, None]
    levels = [(owners, places, paths)]
    for _ in range(DEPTH):
        link, entry = joined(stated.objects[links], owners, len(links) * len(owners))
        owners, places = stated.subjects[links[link]], places[entry]
        paths = np.column_stack([stated.properties[links[link]], paths[entry]])
        if len(owners) > DEPTH * MOST_VALUES * len(stated.values):
            break
        levels.append((owners, places, paths))
    return _records(ontology, levels)


def _records(ontology: Ontology, levels: list[tuple[Indices, Indices, Indices]]) -> Records:
    stated, canonical = facts(ontology), cache(_canonical_value)
    entries = {
        (len(path), tuple(path), owner, canonical(stated.values[place], stated.datatypes[place]))
        for level in levels
        for owner, place, path in zip(*(array.tolist() for array in level), strict=True)
    }
    listed = sorted(entry for entry in entries if entry[3][0])
    number = {path: place for place, path in enumerate(dict.fromkeys(entry[1] for entry in listed))}
    owners = np.array([entry[2] for entry in listed], np.int64)
    fields = np.array([number[entry[1]] for entry in listed], np.int64)
    kept = np.flatnonzero(
        ranks(fields * len(entities(ontology)) + owners, np.zeros(len(listed))) < MOST_VALUES
    )
    values = [listed[place][3] for place in kept.tolist()]
    return Records(
        owners[kept],
        fields[kept],
        [v for v, _ in values],
        np.array([e for _, e in values], bool),
        list(number),
    )


def _canonical_value(value: str, datatype: str) -> tuple[str, bool]:
    if datatype in _NUMBERS:
        try:
            if math.isfinite(number := float(value)) and not value.isdecimal():
                return f"{number:.10g}", True
        except ValueError:
            pass
    if datatype in _MOMENTS:
        return normalised(value.removesuffix("Z").removesuffix("T00:00:00")), True
    if not datatype:
        return value, True
    return normalised(value[:LONGEST_VALUE]), datatype in _NUMBERS


@feature
def traits(ontology: Ontology) -> dict[int, str]:
    """ "key" or "functional", by property."""
    table = ontology.table("keys")
    stated = zip(table["trait"], entities(ontology).numbers(table["property"]).tolist(), strict=True)
    return {number: trait for trait, number in sorted(stated) if number >= 0}
