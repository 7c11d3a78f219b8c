"""How deeply JSON, YAML and TOML may be nested. Their parsers recurse, so no option raises these limits."""

import json
import re
from collections.abc import Iterable
from itertools import accumulate
from typing import Any

from storematch.model import InputError
from storematch.model.reading import Limits

DEEPEST = {"JSON": 250, "YAML": 100, "TOML": 100}

_QUOTED = r'"(?:[^"\\]++|\\.?)*+"?'
_JSON_TEXT = re.compile(rf'{_QUOTED}|[^"\[\]{{}}]++', re.DOTALL)
_TOML_TEXT = re.compile(
    rf'''"""(?:[^"\\]++|\\.?|"(?!""))*+"{{0,5}}|\'\'\'(?:[^']++|'(?!''))*+'{{0,5}}|{_QUOTED}|'[^'\n]*+'?|#[^\n]*+''',
    re.DOTALL,
)


def check_json(name: str, text: str, limits: Limits | None = None) -> None:
    _check(name, "JSON", _depths(_JSON_TEXT.sub("", text)), limits)


def load_json(name: str, content: bytes) -> Any:
    """In UTF-8, UTF-16 or UTF-32, marked or not. Raises `ValueError` for what is no JSON."""
    text = content.decode(json.detect_encoding(content))
    check_json(name, text)
    return json.loads(text)


def check_yaml(name: str, text: str | bytes, limits: Limits | None = None) -> None:
    """Raises `yaml.YAMLError` for what is no YAML."""
    import yaml

    steps = (
        isinstance(event, yaml.CollectionStartEvent) - isinstance(event, yaml.CollectionEndEvent)
        for event in yaml.parse(text, yaml.BaseLoader)
    )
    _check(name, "YAML", accumulate(steps), limits)


def parse_toml(name: str, text: str) -> dict[str, Any]:
    """Raises `ValueError` for what is no TOML. Dotted keys nest too, and take quadratic memory."""
    import tomllib

    bare = _TOML_TEXT.sub("", text)
    _check(name, "TOML", _depths(re.sub(r"[^\[\]{}]+", "", bare)))
    _check(name, "TOML", (run.count(".") for run in re.findall(r"[\w \t.-]+", bare)))
    document = tomllib.loads(text)
    _check(name, "TOML", _levels(document))
    return document


def _depths(brackets: str) -> Iterable[int]:
    return accumulate(1 if bracket in "[{" else -1 for bracket in brackets)


def _levels(document: dict[str, Any]) -> Iterable[int]:
    level: list[Any] = [document]
    depth = 0
    while level:
        yield depth
        values = (value for held in level for value in (held.values() if isinstance(held, dict) else held))
        level, depth = [value for value in values if isinstance(value, dict | list)], depth + 1


def _check(name: str, syntax: str, depths: Iterable[int], limits: Limits | None = None) -> None:
    deepest = min(DEEPEST[syntax], limits.nesting_depth) if limits else DEEPEST[syntax]
    if not any(depth > deepest for depth in depths):
        return
    cause = f"{name}: the {syntax} is nested too deeply"
    if limits and deepest < DEEPEST[syntax]:
        raise InputError(limits.exceeded("nesting_depth", cause))
    fixed = ", whatever the nesting_depth" if limits else ""
    raise InputError(f"{cause} (the limit is {deepest} levels{fixed}). Flatten it.")
