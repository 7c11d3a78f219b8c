"""Individuals as records: fields of comparable values, those of the individuals they link to included."""

import math
from dataclasses import dataclass
from functools import cache

import numpy as np

from storematch.features.entities import entities
from storematch.features.ontology import Ontology, feature
from storematch.features.structure import facts
from storematch.measures.ragged import distinct, joined
from storematch.measures.text import normalised
from storematch.measures.vectors import positions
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
    """Each level has owners, the places of their values among the facts, and the paths that lead there."""
    stated = facts(ontology)
    owners, places = (np.concatenate([level[column] for level in levels]) for column in (0, 1))
    used, canonical = distinct(places), cache(_canonical_value)
    read = [canonical(stated.values[place], stated.datatypes[place]) for place in used.tolist()]
    values = sorted({("", False), ("", True), *read})
    codes = positions(read, values)[np.searchsorted(used, places)]
    paths, fields = _numbered([level[2] for level in levels])

    order = np.lexsort((codes, owners, fields))
    entries = np.stack([fields, owners, codes])[:, order[codes[order] > 1]]  # the first two values are empty
    fields, owners, codes = entries[:, np.diff(entries, prepend=-1).any(axis=0)]
    kept = ranks(fields * len(entities(ontology)) + owners, np.zeros(len(owners))) < MOST_VALUES
    filled, fields = np.unique(fields[kept], return_inverse=True)
    return Records(
        owners[kept],
        fields,
        [values[code][0] for code in codes[kept].tolist()],
        np.array([exact for _, exact in values])[codes[kept]],
        [paths[field] for field in filled.tolist()],
    )


def _numbered(levels: list[Indices]) -> tuple[list[tuple[int, ...]], Indices]:
    """The distinct paths, shortest first, and the number of each row's."""
    paths: list[tuple[int, ...]] = []
    numbers = []
    for rows in levels:
        keys = np.zeros(len(rows), np.int64)  # by columns, as np.unique(axis=0) is several times slower
        for column in rows.T:
            keys = np.unique(keys * (column.max(initial=0) + 1) + column, return_inverse=True)[1]
        numbers.append(len(paths) + keys)
        paths += map(tuple, rows[np.unique(keys, return_index=True)[1]].tolist())
    return paths, np.concatenate(numbers)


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
