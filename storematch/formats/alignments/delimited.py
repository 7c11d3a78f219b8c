"""Lines of delimited text to cells and back, with the habits of spreadsheets."""

import csv
import re
from collections.abc import Iterable, Iterator, Sequence
from functools import cache

from storematch.formats.alignments.comments import is_comment, may_be_row
from storematch.formats.files import from_spreadsheet_text, spreadsheet_text
from storematch.model import InputError

DELIMITERS = "\t;,|"

csv.field_size_limit(2**31 - 1)  # a cell in quotes may be as long as one without


def split_lines(text: str) -> list[str]:
    """Unlike `str.splitlines`, only at line feeds."""
    return re.findall(r"[^\n]*\n|[^\n]+", text)


def cells_of(line: str, delimiter: str) -> list[str]:
    """Of one line, taken alone."""
    try:
        cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])
    except csv.Error:
        cells = line.split(delimiter)
    return [_trimmed(cell) for cell in cells]


def records(name: str, lines: Sequence[str], start: int, delimiter: str) -> Iterator[tuple[str, list[str]]]:
    """The place and the cells of each record from line `start` on, but for empty ones and plain comments."""
    first, width = start, len(cells_of(lines[start], delimiter))
    while start < len(lines):
        place, marked = f"line {start + 1}", start > first and is_comment(lines[start])
        try:
            cells, taken = _record(lines, start, delimiter, width)
        except csv.Error as error:
            if not marked:
                raise InputError(f"{name}, {place}: the quotes do not pair up ({error}).") from None
            cells, taken = lines[start].split(delimiter), 1
        cells = [from_spreadsheet_text(_trimmed(cell)) for cell in cells]
        if marked and not may_be_row(cells):
            taken = taken if lines[start].startswith('"') else 1  # a quote in a comment opens no cell
        elif any(cells):
            yield place, cells
        start += taken


def _record(lines: Sequence[str], start: int, delimiter: str, width: int) -> tuple[list[str], int]:
    verbatim = lines[start].split(delimiter)
    if '"' not in lines[start]:
        return verbatim, 1
    rest = (lines[number] for number in range(start, len(lines)))
    reader = csv.reader(rest, delimiter=delimiter, skipinitialspace=True, strict=True)
    whole_already = len(verbatim) == width
    try:
        cells = next(reader)
    except csv.Error:
        padded = cells_of(lines[start], delimiter)
        if whole_already and (start + 1 < len(lines) or lines[start].endswith("\n")):
            return [_unquoted(cell) for cell in verbatim], 1  # its writer did not quote: 3" nail
        if len(padded) == width and lines[start].count('"') % 2 == 0:
            return padded, 1  # spaces after a closing quote
        raise
    if reader.line_num > 1 and all(_is_row(line, delimiter, width) for line in lines[start : start + 2]):
        return verbatim, 1  # a stray quote must not swallow the rows below it
    return cells, reader.line_num


def _is_row(line: str, delimiter: str, width: int) -> bool:
    """Whether the line could stand alone: it is as wide as the table, and names two IRIs or CURIEs."""
    return line.count(delimiter) == width - 1 and len(re.findall(r"\w:\S", line)) >= 2


def _unquoted(cell: str) -> str:
    quoted = re.fullmatch(r'\s*"((?:[^"]++|"")*+)"\s*', cell)
    return quoted[1].replace('""', '"') if quoted else cell


def _trimmed(cell: str) -> str:
    return cell.strip().strip("\u200b\ufeff").strip()


def write_lines(rows: Iterable[Iterable[str]], delimiter: str) -> str:
    # Spreadsheets split at a comma or a semicolon by their locale, so a formula after either is quoted too.
    needs_quotes = re.compile(rf'["\r\n\t{delimiter}]|[,;]\s*[=+@-]')

    @cache
    def quoted_cell(cell: str) -> str:
        cell = spreadsheet_text(cell).replace("\0", "\ufffd")  # NUL marks a file as binary
        return '"' + cell.replace('"', '""') + '"' if needs_quotes.search(cell) else cell

    return "".join(delimiter.join(map(quoted_cell, row)) + "\n" for row in rows)


def spreadsheet_bytes(rows: Iterable[Iterable[str]], delimiter: str) -> bytes:
    text = write_lines(rows, delimiter)
    return text.encode("utf-8" if text.isascii() else "utf-8-sig")  # Excel needs the mark to see UTF-8
