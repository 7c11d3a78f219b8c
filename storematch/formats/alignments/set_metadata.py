"""What a publisher says about a whole mapping set, checked so that SSSOM's validators take it."""

import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from storematch.formats.alignments.columns import slot_named
from storematch.formats.alignments.slots import DATES, LINKS, LISTS, NUMBERS, REFERENCES, Row, join_values
from storematch.formats.alignments.values import parse_number, possible_dates
from storematch.model import InputError
from storematch.model.curies import BUILT_IN, Prefixes, is_prefix
from storematch.model.errors import did_you_mean, warn
from storematch.model.iris import is_iri, orcid_iri
from storematch.model.reading import Limits

KEYS = """
    curie_map mapping_set_id mapping_set_version mapping_set_source mapping_set_title mapping_set_description
    mapping_set_confidence creator_id creator_label license subject_source subject_source_version
    object_source object_source_version mapping_provider mapping_tool mapping_tool_id mapping_tool_version
    mapping_date publication_date subject_match_field object_match_field subject_preprocessing
    object_preprocessing similarity_measure curation_rule curation_rule_text see_also issue_tracker
    other comment
""".split()  # noqa: SIM905
# A header that was copied from an SSSOM file has these, and the writer works them out.
_WORKED_OUT = ("sssom_version", "extension_definitions", "subject_type", "object_type")
_EXAMPLES = {
    "license": "https://creativecommons.org/licenses/by/4.0/",
    "creator_id": "orcid:0000-0002-1825-0097. A name goes into creator_label",
}


def read_metadata(path: Path) -> dict[str, Any]:
    from storematch.formats.alignments.sssom_metadata import metadata_file

    if not (fields := metadata_file(path, Limits())):
        raise InputError(f"{path} holds no metadata. Write lines such as 'license: {_EXAMPLES['license']}'.")
    return fields


def updated(old: Row, given: Mapping[str, Any]) -> Row:
    """With IRIs in full. An empty value takes its key, or its prefix, away."""
    fields = {slot_named(str(key)): value for key, value in given.items()}
    declared = _prefixes(json.loads(old.get("curie_map", "{}")), fields.pop("curie_map", {}))
    new = old | {"curie_map": json.dumps(declared, ensure_ascii=False, sort_keys=True) if declared else ""}
    for key, value in fields.items():
        if key in _WORKED_OUT:
            warn(f"The metadata's {key} is left out, as it follows from the pairs.")
        elif key not in KEYS:
            raise InputError(f"SSSOM has no '{key[:50]}' for a mapping set.{did_you_mean(key, KEYS)}")
        else:
            new[key] = join_values(key, (_checked(key, t, Prefixes(declared)) for t in _texts(key, value)))
    return {key: value for key, value in sorted(new.items()) if value}


def _prefixes(old: dict[str, str], given: object) -> dict[str, str]:
    if not given and not isinstance(given, Mapping):
        return {}
    if not isinstance(given, Mapping):
        raise InputError("curie_map must give each prefix its IRI, as in 'ex: http://example.org/'.")
    for name, space in given.items():
        if space and BUILT_IN.get(name) != space and not (is_prefix(name, str(space)) and is_iri(space)):
            raise InputError(
                f"'{name}' cannot be a prefix for '{space}'. Give a word that is not built in, and an IRI."
            )
    kept = {name: space for name, space in old.items() if space not in given.values()}
    return {name: space for name, space in (kept | dict(given)).items() if space}


def _texts(key: str, value: object) -> list[str]:
    values = list(value) if isinstance(value, list | tuple) else [value]
    if any(isinstance(v, Mapping | list) for v in values) or (len(values) > 1 and key not in LISTS):
        raise InputError(f"{key} takes {'a list of texts' if key in LISTS else 'one value'}.")
    return [text for v in values if v is not None and (text := str(v).strip())]


def _checked(key: str, text: str, prefixes: Prefixes) -> str:
    if key in REFERENCES or key in LINKS or key == "mapping_set_id":
        if is_iri(full := orcid_iri(text) or prefixes.expand(text) or ""):
            return full
        example = _EXAMPLES.get(key, "https://example.org/mappings")
        raise InputError(
            f"{key} must be an IRI or a declared CURIE, not '{text[:80]}'. Write it as {example}."
        )
    if key in DATES:
        if len(dates := possible_dates(text)) != 1:
            raise InputError(f"{key} is no clear date: '{text[:50]}'. Write it as YYYY-MM-DD.")
        return dates.pop()
    if key in NUMBERS and not ((number := parse_number(text)) is not None and 0 <= number <= 1):
        raise InputError(f"{key} must be a number from 0 to 1, not '{text[:50]}'.")
    return text
