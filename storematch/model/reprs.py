"""A `repr` that stays short, however large a result is."""

from dataclasses import fields
from typing import Any

LONGEST_VALUE = 60


def short_repr(result: Any) -> str:
    """A dataclass's fields that are not empty, with each collection as its size."""
    values = ((field.name, getattr(result, field.name)) for field in fields(result) if field.repr)
    shown = (f"{name}={_short(value)}" for name, value in values if value not in (None, (), [], {}, ""))
    return f"{type(result).__name__}({', '.join(shown)})"


def _short(value: object) -> str:
    if isinstance(value, tuple | list | dict | set | frozenset):
        return f"<{len(value):,}>"
    text = repr(value)
    return text if len(text) <= LONGEST_VALUE else text[: LONGEST_VALUE - 3] + "..."
