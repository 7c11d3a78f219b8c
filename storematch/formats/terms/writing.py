"""The user's own table, with further columns."""

import os
from collections.abc import Mapping, Sequence

from storematch.formats.alignments.delimited import spreadsheet_bytes
from storematch.formats.files import FilePath, check_writable, is_standard_stream, written_whole
from storematch.formats.rdf.sources import opened
from storematch.formats.terms.table import TermTable
from storematch.formats.workbooks import Cell, with_columns, workbook_bytes
from storematch.model import InputError
from storematch.model.reading import ColumnRole, ReadOptions


def check_table_output(path: FilePath) -> None:
    if not (is_standard_stream(path) or os.fspath(path).lower().endswith((".csv", ".tsv", ".xlsx"))):
        raise InputError(f"--table writes a .csv, .tsv or .xlsx file, not {path}.")
    check_writable(path)


def write_table(
    table: TermTable,
    headers: Sequence[str],
    added: Mapping[int, Sequence[Cell]],
    path: FilePath,
    workbook: FilePath | None,
    options: ReadOptions,
) -> None:
    """`added` has cells for the rows at these places. The table's own `workbook` keeps its looks."""
    name, rows = os.fspath(path).lower(), table.rows
    width = max(map(len, rows))
    if (header := table.layout.header) is not None:
        added = {header: _unused(headers, rows[header]), **added}
    if name.endswith(".xlsx") and table.sheet is not None and workbook and header is not None:
        with opened(os.fspath(workbook), options) as document:
            content = with_columns(document, table.sheet, added, width)
    else:
        whole = [[*row, *[""] * (width - len(row)), *added.get(place, ())] for place, row in enumerate(rows)]
        if header is None:
            roles = {column: role for role in ColumnRole for column in table.layout.columns[role]}
            whole.insert(table.layout.start, [*(roles.get(column, "") for column in range(width)), *headers])
        content = (
            workbook_bytes("terms", whole) if name.endswith(".xlsx") else _text(whole, name, table.delimiter)
        )
    with written_whole(path) as file:
        file.write(content)


def _unused(headers: Sequence[str], taken: Sequence[str]) -> list[str]:
    """A table may come back for a second match."""
    suffixes = ("", *(f" {number}" for number in range(2, len(taken) + 3)))
    suffix = next(end for end in suffixes if not any(header + end in taken for header in headers))
    return [header + suffix for header in headers]


def _text(rows: Sequence[Sequence[Cell]], name: str, own_delimiter: str) -> bytes:
    delimiter = "\t" if name.endswith(".tsv") else ";" if own_delimiter == ";" else ","
    width = max(map(len, rows))
    texts = (
        ["" if cell is None else str(cell) for cell in (*row, *[""] * (width - len(row)))] for row in rows
    )
    return spreadsheet_bytes(texts, delimiter)
