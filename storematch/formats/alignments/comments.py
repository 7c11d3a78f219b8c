"""Lines of a table that start with `#`: comments, disabled rows, and rows such as `#10 screw`."""

import re
from collections.abc import Sequence

from storematch.model.errors import warn

Table = list[tuple[str, list[str]]]  # each row's place and cells

_REFERENCE = re.compile(r"<?(?:[\w.+-]++://|[\w.+-]*+:\S++\Z)")  # an IRI or a CURIE
_NEVER_FREE_TEXT = ("subject_id", "predicate_id", "object_id", "predicate_modifier", "confidence")


def is_comment(line: str) -> bool:
    """By its start alone. A spreadsheet puts a comment in quotes if it holds a quote or a delimiter."""
    return line.lstrip().startswith(("#", '"#'))


def references(cells: Sequence[str]) -> int:
    return sum(_REFERENCE.match(cell.lstrip("# ")) is not None for cell in cells)


def may_be_row(cells: Sequence[str]) -> bool:
    return sum(map(bool, cells)) > 1 and references(cells) > 0


def without_disabled(name: str, table: Table, keys: Sequence[str]) -> Table:
    """`#` disables a row where the first column cannot start with it. `keys` are the header's, if any."""

    def is_disabled(cells: list[str]) -> bool:
        if keys and (keys[0] in _NEVER_FREE_TEXT or any(cells[len(keys) :])):
            return True
        return references(cells[1:]) < 2 or (not keys and references(cells[:1]) > 0)

    marked = {place: is_disabled(cells) for place, cells in table if cells[0].startswith("#")}
    for disabled, what in (
        (True, "left out as comments, though they look like rows"),
        (False, "read as rows, not as comments"),
    ):
        if places := [place for place in marked if marked[place] == disabled]:
            more = f" and {len(places) - 1:,} more" if places[1:] else ""
            warn(f"{name}: lines that start with # are {what}: {places[0]}{more}.")
    return [(place, cells) for place, cells in table if not marked.get(place)]
