"""Reading SSSOM TSV, plain tables and FOAM's lines: once a spreadsheet has saved them, they are alike."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from storematch.formats.alignments import columns
from storematch.formats.alignments.comments import Table, is_comment, references, without_disabled
from storematch.formats.alignments.delimited import DELIMITERS, cells_of, records, split_lines
from storematch.formats.alignments.repeats import merged_columns
from storematch.formats.alignments.slots import LISTS, Row, tsv_unescaped
from storematch.formats.alignments.sssom_metadata import embedded_metadata, external_metadata
from storematch.formats.alignments.sssom_set import expanded
from storematch.model import Alignment, InputError
from storematch.model.errors import warn
from storematch.model.reading import Limits

TITLE_LINES = 30  # how many lines that are no comment may stand above the table
_SETTING = re.compile(r'\s*"?#\s*[\w.-]+:\s')  # a line of metadata, which may list IRIs


class Layout(NamedTuple):
    start: int
    delimiter: str
    named: bool  # whether the line `start` is a header


def find_table(lines: list[str]) -> Layout | None:
    """A header or a first row may start with `#`, as the comments above it do."""
    layout = _unmarked_table(lines)
    if layout and layout.named:
        return layout
    end = layout.start if layout else len(lines)
    for number in reversed(range(end)):
        for delimiter in layout.delimiter if layout else DELIMITERS:
            if delimiter not in lines[number] or not is_comment(lines[number]):
                continue
            cells = cells_of(lines[number], delimiter)
            if columns.is_header(cells) and (layout is None or len(cells) >= _width(lines, layout)):
                return Layout(number, delimiter, True)
            if layout and references(cells) >= 2 and not _SETTING.match(lines[number]):
                layout = layout._replace(start=number)
    return layout


def _width(lines: list[str], layout: Layout) -> int:
    return len(cells_of(lines[layout.start].rstrip(layout.delimiter + "\r\n"), layout.delimiter))


def _unmarked_table(lines: list[str]) -> Layout | None:
    titles: list[int] = []
    for number, line in enumerate(lines):
        if is_comment(line) or not line.strip(DELIMITERS + ' \r\n"'):
            continue
        rows = {delimiter: cells_of(line, delimiter) for delimiter in DELIMITERS if delimiter in line}
        for delimiter, cells in rows.items():
            if not columns.is_entity(cells[0]) and columns.is_header(cells):
                return Layout(number, delimiter, True)
            if sum(map(columns.is_entity, cells)) >= 2:
                above = cells_of(lines[titles[-1]], delimiter) if titles else []
                named = sum(map(bool, above)) >= 2 and not any(map(columns.is_entity, above))
                return Layout(titles[-1] if named else _first_row(lines, titles, number), delimiter, named)
        if len(titles) == TITLE_LINES:
            break
        titles.append(number)
    return None


def _first_row(lines: list[str], titles: list[int], number: int) -> int:
    """A line that starts with an IRI is a faulty row, and no title."""
    return next((title for title in titles if columns.is_entity(lines[title].lstrip('" '))), number)


def read_table(name: str, text: str, path: Path, limits: Limits) -> Alignment | None:
    """None if the text is no table of pairs."""
    lines = split_lines(text)
    if not (layout := find_table(lines)):
        return None
    table = list(records(name, lines, layout.start, layout.delimiter))
    names = table.pop(0)[1] if layout.named and table else []
    is_sssom = columns.is_sssom_header(names)
    table = [(place, cells) for place, cells in table if cells != names]  # tables pasted end to end
    understood = columns.named_keys(names) if columns.is_header(names) else []
    table = without_disabled(name, table, understood)
    keys = columns.named_keys(names or [""] * max((len(cells) for _, cells in table), default=0))
    if not is_sssom:
        keys = columns.inferred_keys(keys, [cells for _, cells in table], named=layout.named)
    if not layout.named:
        _warn_of_unread(name, keys, table)
    block = embedded_metadata(name, lines[: layout.start], layout.delimiter, limits, strict=is_sssom)
    if is_sssom and "curie_map" not in block:
        block = external_metadata(path, limits) | block
    if is_sssom and table and not text.endswith("\n") and len(table[-1][1]) < len(table[0][1]):
        raise InputError(f"{name}, {table[-1][0]}: the file ends in the middle of a row, so it is cut short.")
    twins = columns.twins(names, keys)
    _warn_of_near_verdicts(name, keys, table, twins)
    rows = merged_columns(name, _rows(name, keys, table), twins)
    return expanded(name, block, _as_sssom(name, rows) if is_sssom else rows)


def _rows(name: str, keys: list[str], table: Table) -> Iterator[tuple[str, Row]]:
    for place, cells in table:
        if any(cells[len(keys) :]):
            raise InputError(
                f"{name}, {place}: there are {len(cells)} cells, but only {len(keys)} columns. "
                "Put a cell that holds the delimiter in double quotes."
            )
        row = dict(zip(keys, cells, strict=False))
        ends = row.get("subject_id", ""), row.get("object_id", "")
        if len(table) > 1 and not all(ends) and not any(re.search(r"\w:\S", cell) for cell in cells):
            warn(f"{name}, {place}: left out a row that names no entity: '{' '.join(cells).strip()[:50]}'.")
            continue
        yield place, row


def _as_sssom(name: str, rows: Iterator[tuple[str, Row]]) -> Iterator[tuple[str, Row]]:
    for place, row in rows:
        if not row.get("predicate_id"):
            raise InputError(
                f"{name}, {place}: predicate_id is empty. For equivalence, write skos:exactMatch."
            )
        yield place, row | {key: tsv_unescaped(key, row[key]) for key in LISTS.intersection(row)}


def _example(table: Table, column: int) -> str | None:
    return next((cells[column] for _, cells in table if any(cells[column : column + 1])), None)


def _warn_of_near_verdicts(name: str, keys: list[str], table: Table, twins: dict[str, str]) -> None:
    for number, key in enumerate(keys):
        if key not in twins and columns.resembles_verdict(key) and _example(table, number):
            warn(
                f"{name}: the column '{key[:50]}' is kept as text, and gives no verdict. The columns that do "
                "are reviewer_label and predicate_modifier."
            )


def _warn_of_unread(name: str, keys: list[str], table: Table) -> None:
    for number, key in enumerate(keys):
        example = _example(table, number)
        if example and re.fullmatch(r"column_\d+", key):
            warn(
                f"{name}: column {number + 1} ('{example[:50]}') is kept, but not understood. A header row "
                "can name the columns: source, target, relation, confidence."
            )
