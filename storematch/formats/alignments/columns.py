"""What the columns of a table mean: by their names or, failing that, by what they hold."""

import re
from collections.abc import Sequence

from storematch.formats.alignments.relations import parse_relation
from storematch.formats.alignments.slots import MAPPING_SLOTS, SLOTS
from storematch.formats.alignments.values import parse_number
from storematch.model import Relation
from storematch.model.iris import looks_full, unbracketed
from storematch.model.turning import UNDECIDED

_SIDES = {
    "subject": "subject source src from left entity1 uri1 iri1 term1 class1",
    "object": "object target tgt to right entity2 uri2 iri2 term2 class2",
}
_OTHER_NAMES = {
    "predicate_id": "predicate relation relationship rel relationtype mappingrelation",
    "confidence": "measure score similarity conf confidencescore",
    "subject_label": "label1",
    "object_label": "label2",
}
_SUFFIXES = {"id": ("id", "iri", "uri", "url", "", "entity", "term", "class"), "label": ("label", "name")}


def _folded(name: str) -> str:
    return re.sub(r"[\W_]", "", name).lower()


_STANDARD = {_folded(slot): slot for slot in MAPPING_SLOTS}
_ANY_SLOT = {_folded(slot): slot for slot in SLOTS}
_ALIASES = {name: slot for slot, names in _OTHER_NAMES.items() for name in names.split()} | {
    word + suffix: f"{side}_{part}"
    for part, suffixes in _SUFFIXES.items()
    for suffix in suffixes
    for side, words in _SIDES.items()
    for word in words.split()
}


def is_sssom_header(names: Sequence[str]) -> bool:
    folded = set(map(_folded, names))
    return "predicateid" in folded and bool({"subjectid", "objectid"} & folded)


def is_header(names: Sequence[str]) -> bool:
    return is_sssom_header(names) or {"subject_id", "object_id"} <= set(named_keys(names))


def named_keys(names: Sequence[str]) -> list[str]:
    """A key of its own for each column: a slot, or else its name."""
    keys = [_STANDARD.get(_folded(name), name) for name in names]
    if not is_sssom_header(names):
        folded = [_folded(name) for name in names]
        for alias, slot in _ALIASES.items():  # so `source_iri` is the entity where there is `source` too
            if slot not in keys and alias in folded:
                keys[folded.index(alias)] = slot
    distinct: dict[str, None] = {}
    for number, key in enumerate(keys, 1):
        key = key or f"column_{number}"
        while key in distinct:
            key += f"_{number}"
        distinct[key] = None
    return list(distinct)


def twins(names: Sequence[str], keys: Sequence[str]) -> dict[str, str]:
    """The keys of the columns that repeat one with a meaning, each with the key of that one."""
    first: dict[str, str] = {}
    found = {}
    for name, key in zip(names, keys, strict=False):
        folded = _folded(name)
        has_meaning = key in MAPPING_SLOTS or name.lower().startswith("ext_")
        if folded in first:
            found[key] = first[folded]
        elif has_meaning:
            first[folded] = key
    return found


def resembles_verdict(key: str) -> bool:
    return key not in SLOTS and re.match(r"reviewer|reviewedby|(predicate)?modif", _folded(key)) is not None


def slot_named(name: str) -> str:
    """The slot that a key of JSON or YAML means, in any letter case; or else the key."""
    return name if name in SLOTS else _ANY_SLOT.get(_folded(name), name)


def own_name(key: str, *, plain: bool) -> str:
    """The name to write for a column, so that it is not read back as one of ours."""
    alias = _ALIASES.get(_folded(key)) if plain else None
    taken = _STANDARD.get(_folded(key)) or (alias if alias != "confidence" else None)
    return key if taken in (None, key) else f"ext_{key}"


def is_entity(cell: str) -> bool:
    return looks_full(unbracketed(cell)) and not is_relation(cell)


def is_relation(cell: str) -> bool:
    return cell == UNDECIDED or (bool(cell) and parse_relation(cell)[0] is not Relation.OTHER)


def inferred_keys(keys: Sequence[str], table: Sequence[Sequence[str]], *, named: bool) -> list[str]:
    """Find the columns that the names did not reveal. `named` says whether there was a header."""
    keys = list(keys)
    for slot in ("subject_id", "object_id", "predicate_id", "confidence"):
        for number, key in enumerate(keys):
            if slot in keys or key in MAPPING_SLOTS:
                continue
            cells = [row[number] for row in table if number < len(row) and row[number]]
            if cells and _holds(slot, cells, named):
                keys[number] = slot
    return keys


def _holds(slot: str, cells: list[str], named: bool) -> bool:
    if slot == "confidence":  # a number under another name may be anything
        return not named and parse_number(cells[0]) is not None and not _counts_rows(cells)
    if slot == "predicate_id":
        known = sum(is_relation(cell) for cell in cells if cell != UNDECIDED or not named)
        return 2 * known > len(cells) if named else known > 0
    return is_entity(cells[0])


def _counts_rows(cells: list[str]) -> bool:
    return len(cells) > 2 and all(map(str.isdigit, cells)) and len(set(cells)) == len(cells)
