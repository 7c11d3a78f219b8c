"""Fields that a file gives twice: a column that someone added again, or a repeated key."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from storematch.formats.alignments.slots import Row
from storematch.model.errors import warn


def merged_columns(
    name: str, rows: Iterable[tuple[str, Row]], twins: Mapping[str, str]
) -> Iterator[tuple[str, Row]]:
    """`twins` names the column that each repeated one repeats. A filled cell counts in either."""
    clashes: dict[str, list[str]] = {}
    for place, row in rows:
        for twin, key in twins.items():
            if row.get(twin) and row.get(key) and row[twin] != row[key]:
                clashes.setdefault(key, []).append(f"'{row[key][:50]}', not '{row[twin][:50]}', at {place}")
            elif value := row.pop(twin, None):
                row[key] = value
        yield place, row
    for key, (first, *others) in clashes.items():
        more = f" and {len(others):,} more" if others else ""
        warn(f"{name}: two columns for {key} differ, and one is only kept as text. Took {first}{more}.")


def merged_keys(name: str, pairs: Iterable[tuple[str, Any]]) -> dict[str, Any]:
    """Of an object in JSON or YAML. The last value that is not empty counts."""
    fields: dict[str, Any] = {}
    for key, value in pairs:
        if fields.get(key) in (None, "", []):
            fields[key] = value
        elif value not in (None, "", [], fields[key]):
            warn(f"{name}: '{key[:50]}' is given twice with different values. The last one counts.")
            fields[key] = value
    return fields
