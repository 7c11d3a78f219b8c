"""SSSOM as JSON."""

import json
from contextlib import suppress
from functools import partial
from typing import Any

from storematch.formats.alignments.columns import slot_named
from storematch.formats.alignments.repeats import merged_keys
from storematch.formats.alignments.slots import LISTS, NUMBERS, SLOTS, split_values
from storematch.formats.alignments.sssom_set import contracted, expanded, flattened
from storematch.formats.alignments.values import parse_number
from storematch.formats.nesting import check_json
from storematch.model import Alignment, InputError
from storematch.model.reading import Limits

_PACKED = "extension_slots"


def parse_json(name: str, text: str, limits: Limits | None = None) -> Any:
    check_json(name, text, limits)
    try:
        document = json.loads(text, object_pairs_hook=partial(merged_keys, name))
        json.dumps(document, ensure_ascii=False).encode()  # half of a surrogate pair is no text
    except json.JSONDecodeError as error:
        raise InputError(f"{name}, line {error.lineno}: not valid JSON: {error.msg}.") from None
    except ValueError as error:
        raise InputError(f"{name}: not valid JSON: {error}.") from None
    return document


def is_sssom(document: Any) -> bool:
    return isinstance(document, dict) and bool({"mappings", "mapping_set_id"} & set(map(str.lower, document)))


def read_json(name: str, document: dict[str, Any]) -> Alignment:
    block = _unpacked(_slots(name, document))
    mappings = block.get("mappings") or []
    if not isinstance(mappings, list) or not all(isinstance(mapping, dict) for mapping in mappings):
        raise InputError(f"{name}: 'mappings' must be a list of objects.")
    block.setdefault("curie_map", _context_prefixes(document.get("@context")))
    rows = [(f"mapping {n}", flattened(_unpacked(_slots(name, m)))) for n, m in enumerate(mappings, 1)]
    for place, row in rows:
        if not row.get("predicate_id"):
            raise InputError(f"{name}, {place}: predicate_id is missing.")
    return expanded(name, block, rows)


def _slots(name: str, fields: dict[str, Any]) -> dict[str, Any]:
    return merged_keys(name, ((slot_named(key), value) for key, value in _without_keywords(fields).items()))


def _without_keywords(fields: dict[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in fields.items() if not key.startswith("@")}


def _context_prefixes(context: object) -> dict[str, str]:
    """The sssom package declares its prefixes in a JSON-LD context. A remote one is not read."""
    terms = _without_keywords(context) if isinstance(context, dict) else {}
    spaces = {k: v.get("@id") if isinstance(v, dict) and v.get("@prefix") else v for k, v in terms.items()}
    return {name: space for name, space in spaces.items() if isinstance(space, str) and ":" in space}


def write_json(alignment: Alignment) -> bytes:
    block, rows = contracted(alignment)
    mappings = [_packed({key: _typed(key, value) for key, value in row.items()}) for row in rows]
    block = {key: _typed(key, value) if key in NUMBERS else value for key, value in block.items()}
    # The standard reads prefixes from curie_map, and the sssom package from a JSON-LD context.
    context = {name: {"@id": space, "@prefix": True} for name, space in block["curie_map"].items()}
    if not all(map(str.isascii, block["curie_map"].values())):
        del block["curie_map"]  # the schema takes only URIs there
    document = {**_packed(block), "mappings": mappings, "@context": context}
    return (json.dumps(document, ensure_ascii=False, indent=2) + "\n").encode()


def _packed(fields: dict[str, Any]) -> dict[str, Any]:
    """The sssom package refuses JSON with any slot outside the standard, so those travel inside `other`."""
    if fields.keys() <= SLOTS:
        return fields
    others = {key: value for key, value in fields.items() if key not in SLOTS or key == "other"}
    standard = {key: value for key, value in fields.items() if key in SLOTS}
    return standard | {"other": json.dumps({_PACKED: others}, ensure_ascii=False)}


def _unpacked(fields: dict[str, Any]) -> dict[str, Any]:
    other = fields.get("other")
    if isinstance(other, str) and other.startswith(f'{{"{_PACKED}": {{'):
        with suppress(InputError):
            others = parse_json("", other)[_PACKED]
            if isinstance(others, dict):
                return {key: value for key, value in fields.items() if key != "other"} | others
    return fields


def _typed(key: str, text: str) -> object:
    if key in LISTS:
        return split_values(key, text)
    number = parse_number(text) if key in NUMBERS else None
    return text if number is None else number
