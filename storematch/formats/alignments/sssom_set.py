"""What SSSOM's TSV and JSON share: the metadata block, CURIEs and extension slots."""

import json
import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache, lru_cache
from typing import Any

from storematch.formats.alignments.rows import UNPAIRED, from_rows, no_match_row, to_row
from storematch.formats.alignments.slots import (
    LISTS,
    REFERENCES,
    SLOTS,
    Row,
    in_order,
    join_values,
    needs_version_1_1,
    split_values,
)
from storematch.formats.alignments.verdicts import OWN_FIELDS, PROPOSED_JUSTIFICATION
from storematch.formats.bridge import digest
from storematch.model import Alignment, InputError
from storematch.model.curies import BUILT_IN, Prefixes
from storematch.model.entity import local_name
from storematch.model.iris import is_iri
from storematch.model.vocabulary import OWN, SSSOM

_NO_LICENSE = SSSOM + "license/unspecified"
_OWN_SET = OWN + "mapping-set:"
_REFERENCE_HINT = BUILT_IN["linkml"] + "Uriorcurie"
_SOURCES = ("subject_source", "object_source")
_ENDS = ("subject_id", "predicate_id", "object_id")


def set_and_rows(alignment: Alignment) -> tuple[Row, list[Row]]:
    """What SSSOM states, with its required slots filled. What repair removed is not among it."""
    about = dict(alignment.metadata)
    rows = [to_row(c) for c in alignment.records if c.removed is None or c.denied or c.doubt]
    rows += map(no_match_row, alignment.no_matches)
    rows += json.loads(about.pop(UNPAIRED, "[]"))
    for slot, ontology in (("subject_source", alignment.source), ("object_source", alignment.target)):
        if ontology and is_iri(ontology):
            about[slot] = ontology
    if needs_version_1_1(about, rows):
        about["sssom_version"] = "1.1"
    about.setdefault("license", _NO_LICENSE)
    if "mapping_set_id" not in about:
        about["mapping_set_id"] = _OWN_SET + digest(*(row.get(end) for row in rows for end in _ENDS))
    return about, rows


def without_defaults(about: Row) -> Row:
    """The inverse of the filling in `set_and_rows`."""
    return {
        key: value for key, value in about.items() if value != _NO_LICENSE and not value.startswith(_OWN_SET)
    }


def contracted(alignment: Alignment) -> tuple[dict[str, Any], list[Row]]:
    """The metadata block and the rows, keyed by slot names and with CURIEs."""
    about, rows = set_and_rows(alignment)
    declared = json.loads(about.pop("curie_map", "{}"))
    prefixes = Prefixes(
        {name: space for name, space in declared.items() if BUILT_IN.get(name, space) == space}
    )
    keys = set(about).union(*rows)
    extensions = _define(json.loads(about.pop("extension_definitions", "[]")), keys)
    names = {extension["property"]: extension["slot_name"] for extension in extensions}
    references, ordered = _references(extensions), cache(in_order)

    def short(row: Row) -> Row:
        return {
            names.get(key, key): short_value(key, row[key]) if key in references else row[key]
            for key in ordered(tuple(row))
        }

    @cache
    def short_value(key: str, value: str) -> str:
        if key in _SOURCES and not Prefixes(declared).contract(value).partition(":")[2]:
            return value  # such as a bare host, of which a CURIE would show nothing
        if key not in LISTS:
            return prefixes.contract(value, even_unusual=key in _ENDS)
        iris = split_values(key, value)
        return join_values(key, map(prefixes.contract, iris))

    rows = [short(row) for row in rows]
    block: dict[str, Any] = {k: split_values(k, v) if k in LISTS else v for k, v in short(about).items()}
    if extensions:
        block["extension_definitions"] = [{k: prefixes.contract(v) for k, v in e.items()} for e in extensions]
    return {"curie_map": dict(sorted(prefixes.used.items())) or {"sssom": SSSOM}, **block}, rows


def _slot_name(property_iri: str) -> str:
    words = re.sub(r"(?<=[a-z])(?=[A-Z])|\W+", "_", local_name(property_iri), flags=re.ASCII)
    return "ext_" + words.lower()


@lru_cache(maxsize=1024)
def _caseless(name: str) -> str:
    return re.sub(r"[ -]", "_", name.lower())


def _define(given: list[Row], keys: set[str]) -> list[Row]:
    """The definitions that the file had, and one for each other field that a property names."""
    definitions = {definition["property"]: definition for definition in given}
    taken = set(map(_caseless, keys | {definition["slot_name"] for definition in given}))
    for key in sorted(filter(is_iri, keys - set(definitions))):
        name = _slot_name(key)
        while name in taken:
            name += "_"
        taken.add(name)
        definitions[key] = {"slot_name": name, "property": key}
    return list(definitions.values())


def _references(extensions: list[Row]) -> frozenset[str]:
    hinted = {e["property"] for e in extensions if e.get("type_hint", "").lower() == _REFERENCE_HINT.lower()}
    return REFERENCES | hinted | {PROPOSED_JUSTIFICATION}


@dataclass(frozen=True)
class _Expander:
    name: str
    prefixes: Prefixes
    keys: dict[str, str]  # the properties of extension slots, by their names as given and caseless
    references: frozenset[str]

    def row(self, place: str, given: Row) -> Row:
        row: Row = {}
        for slot, value in given.items():
            if value:
                key = self.keys.get(slot) or self.keys.get(_caseless(slot), slot)
                row[slot if key in row else key] = value
        for key in self.references & row.keys():
            if key in LISTS:
                row[key] = join_values(key, (self._iri(place, key, t) for t in split_values(key, row[key])))
            else:
                row[key] = self._iri(place, key, row[key])
        return row

    def _iri(self, place: str, key: str, text: str) -> str:
        iri = self.prefixes.expand(text)
        if iri is None and key in ("subject_id", "object_id") and (prefix := re.match(r"([\w.-]+):", text)):
            raise InputError(
                f"{self.name}, {place}: the prefix '{prefix[1]}' of '{text[:80]}' is not declared. Write the "
                "IRI in full, or add the prefix to a curie_map, in the file or in a .yml file beside it."
            )
        return iri or text


def expanded(name: str, block: dict[str, Any], rows: Iterable[tuple[str, Row]]) -> Alignment:
    """The inverse of `contracted`. `rows` come with their places in the file `name`."""
    block = dict(block)
    declared = block.pop("curie_map", None) or {}
    if not isinstance(declared, dict) or not all(isinstance(space, str) for space in declared.values()):
        raise InputError(f"{name}: curie_map must give each prefix its IRI, as in 'ex: http://example.org/'.")
    prefixes = Prefixes(declared)
    extensions = _read_definitions(name, block.pop("extension_definitions", None) or [], prefixes)
    keys = {_slot_name(field): field for field in OWN_FIELDS}
    keys |= {extension["slot_name"]: extension["property"] for extension in extensions}
    keys |= {field: field for field in OWN_FIELDS}  # a plain table names them in full
    keys = {_caseless(slot): key for slot, key in keys.items() if _caseless(slot) not in SLOTS} | keys
    expander = _Expander(name, prefixes, keys, _references(extensions))

    block.pop(UNPAIRED, None)
    about = without_defaults(expander.row("its metadata", flattened(block)))
    if declared:
        about["curie_map"] = json.dumps(declared, ensure_ascii=False, sort_keys=True)
    if foreign := [extension for extension in extensions if extension["property"] not in OWN_FIELDS]:
        about["extension_definitions"] = json.dumps(foreign, ensure_ascii=False)
    return from_rows(name, ((place, expander.row(place, row)) for place, row in rows), about)


def _read_definitions(name: str, given: object, prefixes: Prefixes) -> list[Row]:
    if not isinstance(given, list) or not all(isinstance(definition, dict) for definition in given):
        raise InputError(
            f"{name}: extension_definitions must be a list, each with a slot_name and a property."
        )
    found = [{k: prefixes.expand(v) or v for k, v in flattened(definition).items()} for definition in given]
    return [d for d in found if d.get("slot_name", "comment") not in SLOTS and is_iri(d.get("property", ""))]


def flattened(fields: dict[str, Any]) -> Row:
    """Values from YAML or JSON as text."""
    return {
        key: join_values(key, map(_text, value)) if isinstance(value, list) else _text(value)
        for key, value in fields.items()
        if key
    }


def _text(value: object) -> str:
    if value is None:
        return ""
    return value.strip() if isinstance(value, str) else json.dumps(value, ensure_ascii=False)
