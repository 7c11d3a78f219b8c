"""How an ontology file is read, and how much of it we are prepared to take."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, fields
from enum import StrEnum

from storematch.model.errors import InputError, did_you_mean

_POWERS = {"": 0, "k": 1, "m": 2, "g": 3, "t": 4}
_AMOUNT = re.compile(r"(\d{1,18}(?:\.\d{1,9})?) *(?:([kmgt])(i?))?b?", re.IGNORECASE)


@dataclass(frozen=True)
class Limits:
    """Sizes are in bytes. The ratio and the expansion are multiples of the file's size."""

    unpacked_bytes: int = 8 * 10**9
    unpacking_ratio: int = 400
    entity_expansion: int = 20
    nesting_depth: int = 5000
    literal_length: int = 10 * 10**6
    table_cells: int = 20 * 10**6

    @classmethod
    def parse(cls, assignments: Iterable[str] | None) -> "Limits":
        """From texts such as `unpacked_bytes=2GB`. GB is 10⁹ bytes and GiB is 2³⁰."""
        known = [field.name for field in fields(cls)]
        values = {}
        for assignment in assignments or ():
            name, _, amount = (part.strip() for part in assignment.partition("="))
            name = name.replace("-", "_")
            if name not in known:
                raise InputError(f"--limit: there is no limit '{name}'.{did_you_mean(name, known)}")
            values[name] = _amount(name, amount)
        return cls(**values)

    def exceeded(self, name: str, what: str) -> str:
        """The words for a refusal: what was too much, the limit, and how to raise it."""
        return f"{what} (the limit is {getattr(self, name):,}). If that is right, raise --limit {name}=VALUE."


def _amount(name: str, text: str) -> int:
    if found := _AMOUNT.fullmatch(text.replace("_", "")):
        number, prefix, binary = found.groups("")
        if value := int(float(number) * (1024 if binary else 1000) ** _POWERS[prefix.lower()]):
            return value
    raise InputError(
        f"--limit {name} needs a positive amount, such as {name}=500 or {name}=2GB, not '{text}'."
    )


class ColumnRole(StrEnum):
    """What a column of a table of terms holds."""

    ID = "id"
    LABEL = "label"
    SYNONYMS = "synonyms"
    DEFINITION = "definition"
    PARENT = "parent"
    DEPRECATED = "deprecated"


def parse_columns(assignments: Iterable[str]) -> tuple[tuple[ColumnRole, str], ...]:
    """From texts such as `label=Name`."""
    found = []
    for assignment in assignments:
        role, equals, column = (part.strip() for part in assignment.partition("="))
        role = {"identifier": "id", "synonym": "synonyms"}.get(role.lower(), role.lower())
        if not equals or role not in tuple(ColumnRole):
            hint = did_you_mean(role, map(str, ColumnRole))
            raise InputError(f"--column takes ROLE=COLUMN, such as label=Name, not '{assignment}'.{hint}")
        found.append((ColumnRole(role), column))
    return tuple(found)


@dataclass(frozen=True)
class ReadOptions:
    """`base`, `format` and `encoding` are for files that do not tell them, or tell them wrongly."""

    limits: Limits = Limits()
    base: str | None = None
    format: str | None = None
    encoding: str | None = None
    fetch_imports: bool = False
    fetch_contexts: bool = False
    columns: tuple[tuple[ColumnRole, str], ...] = ()  # of a table of terms, by header or number; "" for none
    sheet: str | None = None  # of a workbook
