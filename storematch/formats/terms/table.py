"""A table of terms, from a file or from Python's lists and data frames."""

import os
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from storematch.formats.files import from_spreadsheet_text
from storematch.formats.rdf.document import Document
from storematch.formats.rdf.syntaxes import Syntax
from storematch.formats.terms.columns import TITLE_ROWS, Layout, find_layout, known_headers
from storematch.formats.terms.lines import UNDELIMITED, read_rows
from storematch.formats.workbooks import read_sheets, value_text
from storematch.model import InputError
from storematch.model.reading import ColumnRole, ReadOptions

_INVISIBLE = " \t\r\n\xa0\u200b\ufeff"


@dataclass(frozen=True)
class TermTable:
    name: str  # for messages
    rows: list[list[str]]  # as they stand in the file, with titles and empty rows
    layout: Layout
    delimiter: str = ","
    sheet: str | None = None

    @cached_property
    def terms(self) -> dict[int, list[str]]:
        """Each row of terms, trimmed, by its place. Tables pasted end to end repeat the header."""
        rows = _trimmed(self.rows)
        header = None if self.layout.header is None else rows[self.layout.header]
        places = range(self.layout.start, len(rows))
        is_repeat = header.__eq__ if header and len(header) > 1 else lambda _: False
        return {place: rows[place] for place in places if rows[place] and not is_repeat(rows[place])}

    def cells(self, row: list[str], role: ColumnRole) -> list[tuple[int, str]]:
        """Those that are not empty, each with its column."""
        return [(c, row[c]) for c in self.layout.columns[role] if c < len(row) and row[c]]


def read_table(document: Document, syntax: Syntax) -> TermTable:
    if syntax is Syntax.XLSX:
        sheets = read_sheets(document)
        headed = (sheet for sheet in sheets if any(known_headers(row) > 1 for row in sheet.rows[:TITLE_ROWS]))
        sheet = next(headed, None) or max(sheets, key=lambda sheet: sum(map(bool, sheet.rows)))
        table = replace(_table(document.name, sheet.rows, document.options), sheet=sheet.title)
        if len(sheets) > 1:
            table.layout.doubts.append(f"read only the sheet '{sheet.title}' (choose another with --sheet)")
        return table
    rows, delimiter = read_rows(document, is_list=syntax is Syntax.LIST)
    table = _table(document.name, rows, document.options)
    if delimiter == UNDELIMITED:
        return table
    if table.layout.header is not None:
        width = len(rows[table.layout.header])
        for place, row in table.terms.items():
            if len(row) > width:
                raise document.refusal(
                    f"row {place + 1} has {len(row)} cells, but the header only {width}. "
                    "Put a cell that holds the delimiter in double quotes."
                )
    return replace(table, delimiter=delimiter)


def python_table(source: Any, options: ReadOptions) -> TermTable:
    """From a data frame or series, or a list of labels, of dictionaries or of rows."""
    name = f"the {type(source).__name__}"
    if not isinstance(source, list | tuple):
        frame = source.to_frame() if hasattr(type(source), "to_frame") else source
        if any(getattr(getattr(frame, "index", None), "names", ())):  # a named index is a column
            frame = frame.reset_index()
        if hasattr(frame, "notna"):
            frame = frame.astype(object).where(frame.notna(), None)
        rows = frame.itertuples(index=False) if hasattr(frame, "itertuples") else frame.iter_rows()
        return _table(name, [_texts(frame.columns), *map(_texts, rows)], options, has_header=True)
    if source and all(isinstance(item, Mapping) for item in source):
        keys = list(dict.fromkeys(key for item in source for key in item))
        return _table(name, [_texts(keys), *(_texts(map(item.get, keys)) for item in source)], options, True)
    if any(isinstance(item, list | tuple) for item in source):
        rows = [_texts(item if isinstance(item, list | tuple) else [item]) for item in source]
        return _table(name, rows, options)
    if source and all(
        isinstance(item, str | os.PathLike) and "." in str(item) and os.path.isfile(item) for item in source
    ):
        raise InputError(
            "A list is read as terms, but this one names files. Join them with commas, or load them."
        )
    if stray := [item for item in source if not isinstance(item, str | int | float | None)]:
        raise InputError(f"A list is read as terms, so it cannot hold a {type(stray[0]).__name__}.")
    return _table(name, [["label"], *(_texts([item]) for item in source)], options, has_header=True)


def _texts(values: Iterable[object]) -> list[str]:
    def text(value: object) -> str:
        if isinstance(value, list | tuple | set):
            return "|".join(map(text, sorted(value) if isinstance(value, set) else value))
        return "" if value is None or (isinstance(value, float) and value != value) else value_text(value)

    return list(map(text, values))


def _table(
    name: str, rows: list[list[str]], options: ReadOptions, has_header: bool | None = None
) -> TermTable:
    try:
        return TermTable(name, rows, find_layout(_trimmed(rows), options.columns, has_header))
    except InputError as error:
        raise InputError(f"{name}: {error}") from None


def _trimmed(rows: list[list[str]]) -> list[list[str]]:
    def cleaned(row: list[str]) -> list[str]:
        cells = [from_spreadsheet_text(_unwrapped(cell.strip(_INVISIBLE))) for cell in row]
        while cells and not cells[-1]:
            cells.pop()
        return cells

    return list(map(cleaned, rows))


def _unwrapped(cell: str) -> str:
    """Some programs write ="007" so that Excel keeps the zeros."""
    return cell[2:-1] if cell.startswith("=") and re.fullmatch(r'="[^"]*"', cell) else cell
