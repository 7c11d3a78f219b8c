"""Between a TOML table and the dataclass of settings that it describes."""

import math
from collections.abc import Collection, Mapping
from dataclasses import MISSING, dataclass, fields, is_dataclass
from enum import Enum
from pathlib import Path
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin, get_type_hints

from storematch.formats.nesting import parse_toml
from storematch.model import InputError
from storematch.model.errors import did_you_mean
from storematch.model.settings import Bounds, FileText
from storematch.workflow.recipes.texts import read_text

_WORDS = {bool: "true or false", int: "a whole number", float: "a number", str: "text in quotes"}
_LARGEST = 2**63 - 1  # of TOML's integers


@dataclass(frozen=True)
class Override:
    """A value that does not come from the file: text is parsed, and a path starts at the current folder."""

    value: Any


def setting_names(kind: type) -> list[str]:
    return [field.name for field in fields(kind) if field.init]


def build(kind: type, table: Mapping[str, Any], key: str, folder: Path, beside: Collection[str] = ()) -> Any:
    """The table may also have the keys `beside`, which are another's to read."""
    known, hints = setting_names(kind), get_type_hints(kind, include_extras=True)
    check_keys(table, [*known, *beside], key)
    values = {}
    for field in fields(kind):
        if field.name in known and field.name in table:
            signed = isinstance(field.default, int | float) and field.default < 0
            reading = _Reading(f"{key}.{field.name}", folder, Bounds(-math.inf) if signed else Bounds())
            values[field.name] = reading.value(hints[field.name], table[field.name])
        elif field.init and field.default is MISSING and field.default_factory is MISSING:
            raise InputError(f"{key}.{field.name} is missing.")
    try:
        return kind(**values)
    except (InputError, ValueError) as error:
        raise InputError(f"{key}: {error}") from None


def check_keys(table: Mapping[str, Any], known: Collection[str], key: str = "") -> None:
    for name in table:
        if name not in known:
            place = f"{key}.{name}" if key else name
            raise InputError(f"there is no key {place}.{did_you_mean(name, known)}")


def table_at(document: Mapping[str, Any], name: str, key: str) -> dict[str, Any]:
    table = document.get(name, {})
    if not isinstance(table, dict):
        raise InputError(f"{key} must be a table, written [{key}].")
    return table


def text_of(value: Any, key: str) -> str:
    text: str = _Reading(key, Path(), Bounds()).value(str, value)
    return text


def toml_value(value: Any) -> Any:
    """Settings as TOML can hold them. It has no null, so a setting that is None is left out."""
    if is_dataclass(value):
        named = ((name, getattr(value, name)) for name in setting_names(type(value)))
        return {name: toml_value(setting) for name, setting in named if setting is not None}
    if isinstance(value, tuple):
        return [toml_value(item) for item in value]
    if isinstance(value, Enum):
        return value.value if isinstance(value.value, str) else value.name.lower()
    return str(value) if isinstance(value, Path) else value


@dataclass(frozen=True)
class _Reading:
    key: str
    folder: Path
    bounds: Bounds

    def value(self, hint: Any, given: Any) -> Any:
        origin, arguments = get_origin(hint), get_args(hint)
        if origin in (Union, UnionType):
            return self.value(next(option for option in arguments if option is not NoneType), given)
        if origin is Annotated:
            return self._annotated(arguments[0], arguments[1], given)
        if isinstance(given, Override):
            return _Reading(self.key, Path(), self.bounds).value(hint, _parsed(hint, given.value))
        if origin is tuple:
            return self._tuple(arguments, given)
        if origin is Literal or (isinstance(hint, type) and issubclass(hint, Enum)):
            return self._choice({str(toml_value(choice)): choice for choice in arguments or hint}, given)
        if is_dataclass(hint) and isinstance(hint, type):
            return build(hint, table_at({"": given}, "", self.key), self.key, self.folder)
        if hint is Path:
            return (self.folder / self.value(str, given)).absolute()
        return self._scalar(hint, given)

    def _annotated(self, hint: Any, note: object, given: Any) -> Any:
        value = _Reading(self.key, self.folder, note if isinstance(note, Bounds) else self.bounds).value(
            hint, given
        )
        if isinstance(note, FileText) and value.lower().endswith(note.ending) and "\n" not in value:
            try:
                return read_text((Path() if isinstance(given, Override) else self.folder) / value)
            except InputError as error:
                raise InputError(f"{self.key}: {error}") from None
        return value

    def _tuple(self, hints: tuple[Any, ...], given: Any) -> tuple[Any, ...]:
        if not isinstance(given, list | tuple):
            raise self._wrong("a list in square brackets", given)
        if hints[-1] is Ellipsis:
            hints = hints[:1] * len(given)
        if len(hints) != len(given):
            raise self._wrong(f"a list of {len(hints)} values", given)
        return tuple(map(self.value, hints, given))

    def _choice(self, choices: Mapping[str, Any], given: Any) -> Any:
        if (word := str(toml_value(given))) not in choices:
            raise InputError(f"{self.key} cannot be '{word}'.{did_you_mean(word, choices)}")
        return choices[word]

    def _scalar(self, hint: type, given: Any) -> Any:
        if hint not in _WORDS:
            raise InputError(f"{self.key} is of the type {hint}, which a recipe cannot give.")
        accepted = (int, float) if hint is float else hint
        if not isinstance(given, accepted) or isinstance(given, bool) != (hint is bool):
            raise self._wrong(_WORDS[hint], given)
        if hint in (int, float):
            number: Any = given
            lowest, highest = self.bounds.lowest, self.bounds.highest
            if not abs(number) <= _LARGEST:
                raise self._wrong("a finite number of at most 18 digits", given)
            if not lowest <= number <= highest:
                span = f"at least {lowest:g}" if highest == math.inf else f"from {lowest:g} to {highest:g}"
                raise self._wrong(span, given)
        return hint(given)

    def _wrong(self, expected: str, given: Any) -> InputError:
        return InputError(f"{self.key} must be {expected}, not {given!r}.")


def _parsed(hint: Any, value: Any) -> Any:
    """On a command line, text needs no quotes and a list no brackets."""
    if isinstance(value, Path):
        return str(value)
    if not isinstance(value, str):
        return value
    try:
        is_toml = value.lstrip().startswith(("[", "{", '"', "'"))
        written = parse_toml("a value of --set", f"value = {value}")["value"] if is_toml else None
    except ValueError:
        written = None
    if get_origin(hint) is tuple:
        items = (item.strip() for item in value.strip("[]").split(","))
        return written if isinstance(written, list) else [Override(item) for item in items if item]
    if hint is bool:
        return {"true": True, "false": False}.get(value.strip().lower(), value)
    if hint in (int, float):
        try:
            return hint(value)
        except ValueError:
            return value
    return written if isinstance(written, str | dict) else value
