"""The rows of a table that is saved as text, whatever its delimiter."""

import csv
import re
from collections import Counter
from collections.abc import Iterator

from storematch.formats.alignments.delimited import DELIMITERS, split_lines
from storematch.formats.rdf.document import TRUNCATED, Document
from storematch.formats.terms.columns import TITLE_ROWS, known_headers

UNDELIMITED = "\0"  # for a list of one term a line

_STATED = re.compile(r'"?sep=([^\w"\n])"?[,;\t]*\n')  # Excel's own hint
_SNIFFED_LINES = 200


def read_rows(document: Document, is_list: bool) -> tuple[list[list[str]], str]:
    """With the delimiter. In what may be a plain list, a comma divides cells only below a header."""
    text, limits = document.path.read_text("utf-8"), document.options.limits
    if "\0" in text:
        raise document.refusal("a NUL character, as in binary data. Save the table as CSV or .xlsx.")
    if stated := _STATED.match(text):
        text = text[stated.end() :]
    delimiter = stated[1] if stated else _delimiter(split_lines(text[: 10**6])[:_SNIFFED_LINES], is_list)
    if text.count("\n") + text.count(delimiter) > limits.table_cells:
        raise document.past_limit("table_cells", "it has too many cells")
    rows = []
    for line, cells in _records(split_lines(text), delimiter):
        if cells is None:
            raise document.refusal(f"a quote opens a cell and is never closed. {TRUNCATED}", line)
        if any(len(cell) > limits.literal_length for cell in cells):
            raise document.past_limit("literal_length", "a cell is too long", line)
        rows.append(cells)
    return rows, delimiter


def _delimiter(lines: list[str], is_list: bool) -> str:
    """The one that gives the most known headers; or else the one that gives most rows the same width."""

    def merit(delimiter: str) -> tuple[int, float]:
        rows = [cells for _, cells in _records(lines, delimiter) if cells and any(map(str.strip, cells))]
        if not rows:
            return 0, 0
        widths = Counter(map(len, rows))
        if delimiter == UNDELIMITED:
            is_bare = not set(rows[0][0]) & set(DELIMITERS)
            return int(is_bare and known_headers(rows[0]) > 0), 0.79
        split = [row for row in rows[:TITLE_ROWS] if len(row) > 1]
        headers = max((known_headers(row) for row in split[: 1 if is_list else None]), default=0)
        evenness = max((count for width, count in widths.items() if width > 1), default=0) / len(rows)
        if delimiter == "\t":
            return headers, 1 - widths[1] / len(rows) + 0.3 * bool(split)
        if headers > 1 or (headers and evenness >= 0.5 and (not is_list or split[0] is rows[0])):
            return headers, evenness
        return 0, 0 if is_list else evenness

    sample = "".join(lines)
    return max([*(mark for mark in DELIMITERS if mark in sample), UNDELIMITED], key=merit)


def _records(lines: list[str], delimiter: str) -> Iterator[tuple[int, list[str] | None]]:
    """Each with its line. None for one that the file ends in the middle of."""
    start = 0
    while start < len(lines):
        verbatim, taken = lines[start].rstrip("\n").split(delimiter), 1
        cells: list[str] | None = verbatim
        if '"' in lines[start] and not lines[start].startswith("# "):
            # Where nothing needs quotes, a lone one is part of a term, and must not swallow the rows below.
            is_lone = delimiter in ("\t", UNDELIMITED) and not _closes_soon(lines, start)
            rest = (lines[number] for number in range(start, start + 1 if is_lone else len(lines)))
            reader = csv.reader(rest, delimiter=delimiter, skipinitialspace=True, strict=True)
            try:
                cells, taken = next(reader), reader.line_num
            except csv.Error as error:
                if "end of data" in str(error) and not is_lone:
                    cells, taken = None, len(lines)
                elif lines[start].count('"') % 2 == 0 and not re.search(
                    r'(?:^|[,;\t|])"[^"]*" *[^\s,;|]', lines[start]
                ):
                    cells = next(csv.reader([lines[start]], delimiter=delimiter, skipinitialspace=True))
        yield start + 1, cells
        start += taken


def _closes_soon(lines: list[str], start: int) -> bool:
    """Whether a quote that opens a cell closes it within a few lines, as a spreadsheet's does."""
    return bool(re.search(r'(?:^|\t)"(?:[^"\t]|"")*+"(?:\t|\n|\Z)', "".join(lines[start : start + 20])))
