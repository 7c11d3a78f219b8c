"""Excel's workbooks, read and written with openpyxl. Every cell is read as the text that a person sees."""

import datetime
import io
import re
import warnings
import zipfile
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any, NamedTuple

from storematch.formats.rdf.archives import check_members
from storematch.formats.rdf.document import Document, excerpt
from storematch.model import InputError
from storematch.model.errors import did_you_mean

MOST_ROWS, MOST_CHARACTERS = 1_048_576, 32_767  # of a sheet and of a cell, in Excel
WIDEST = 40  # characters, of a column

Cell = str | float | None

_OTHER_WORKBOOK = re.compile(
    rb"\xd0\xcf\x11\xe0|PK\x03\x04.{26}mimetype.{0,40}opendocument\.spreadsheet", re.S
)
_NOT_IN_XML = re.compile("[\0-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_ESCAPE = re.compile(r"_x(00[01][0-9A-Fa-f])_")  # how Excel writes a control character


class Sheet(NamedTuple):
    title: str
    rows: list[list[str]]  # every row from the first, without its empty cells at the end


def is_workbook(document: Document) -> bool:
    """Whether it is an xlsx file. Older and other workbooks are refused."""
    head = document.head()
    if _OTHER_WORKBOOK.match(head):
        raise document.refusal(
            "this is an .xls, .ods or encrypted office file. Save the sheet as .xlsx or CSV."
        )
    if not head.startswith(b"PK\x03\x04"):
        return False
    try:
        with zipfile.ZipFile(document.path) as archive:
            return any(name.startswith("xl/workbook") for name in archive.namelist())
    except (zipfile.BadZipFile, ValueError, NotImplementedError):
        return False  # unpacking tells what is wrong with it


def read_sheets(document: Document) -> list[Sheet]:
    """The sheet that --sheet names, or else all that are visible and not empty."""
    with _opened(document, read_only=True, data_only=True) as book:
        chosen = [sheet for sheet in book.worksheets if sheet.sheet_state == "visible"]
        if (wanted := document.options.sheet) is not None:
            chosen = [sheet for sheet in book.worksheets if sheet.title.casefold() == wanted.casefold()]
            if not chosen:
                raise document.refusal(f"it has no sheet '{wanted}'.{did_you_mean(wanted, book.sheetnames)}")
        sheets, spare = [], document.options.limits.table_cells
        for sheet in chosen:
            sheet.reset_dimensions()  # many writers state them wrongly
            rows: list[list[str]] = []
            for cells in sheet.iter_rows():
                if (spare := spare - len(cells) - 1) < 0:
                    raise document.past_limit("table_cells", "it has too many cells")
                if len(rows) == MOST_ROWS:
                    raise document.refusal("a sheet has more rows than Excel allows. Save it again.")
                rows.append(_row(cells, document, len(rows) + 1))
            sheets.append(Sheet(sheet.title, rows))
    if not (filled := [sheet for sheet in sheets if any(sheet.rows)]):
        raise document.refusal("the sheet is empty.")
    return filled


@contextmanager
def _opened(document: Document, **modes: bool) -> Iterator[Any]:
    import openpyxl

    try:
        with document.path.open("rb") as file, warnings.catch_warnings():
            warnings.filterwarnings("ignore", module="openpyxl")  # of styles and extensions that it skips
            with zipfile.ZipFile(file) as archive:
                check_members(archive, document)
                _refuse_entities(archive, document)
            yield openpyxl.load_workbook(file, keep_links=False, **modes)
    except InputError:
        raise
    except Exception as error:  # openpyxl lets through whatever a damaged part raises
        cause = excerpt(str(error.__cause__ or error), 80).rstrip(".")
        raise document.refusal(f"the workbook cannot be read ({cause}). Save it again as .xlsx.") from None


def _refuse_entities(archive: zipfile.ZipFile, document: Document) -> None:
    """No spreadsheet writes a DOCTYPE, and its entities could expand without bound."""
    for member in archive.infolist():
        with archive.open(member) as part:
            head = part.read(10**5).replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe")
        is_prolog_only = len(head) > 10**4 and re.fullmatch(
            rb"(?:\s|<\?.*?(?:\?>|\Z)|<!--.*?(?:-->|\Z))*+", head, re.S
        )
        if (
            is_prolog_only
            or (b"<!DOCTYPE" in head and b"<!ENTITY" in head)
            or re.search(rb"<!DOCTYPE[^>]*\[", head)
        ):
            raise document.refusal("the workbook declares XML entities. Save it again as .xlsx.")


def _row(cells: Iterable[Any], document: Document, number: int) -> list[str]:
    row = ["" if cell.value is None else _text(cell) for cell in cells]
    while row and not row[-1]:
        row.pop()
    if any(len(text) > document.options.limits.literal_length for text in row):
        raise document.past_limit("literal_length", f"a cell of row {number} is too long")
    return row


def _text(cell: Any) -> str:
    if cell.data_type == "e":  # such as #N/A
        return ""
    if isinstance(cell.value, str):
        return _ESCAPE.sub(lambda code: chr(int(code[1], 16)), cell.value)
    text = value_text(cell.value)
    return text.zfill(len(cell.number_format)) if set(cell.number_format) == {"0"} else text


def value_text(value: object) -> str:
    """A whole number has no decimals, and a day no time."""
    if isinstance(value, float) and value.is_integer():
        return str(int(value))
    if isinstance(value, datetime.datetime) and value.time() == datetime.time():
        return value.date().isoformat()
    return _NOT_IN_XML.sub(" ", str(value))


def workbook_bytes(title: str, rows: Sequence[Sequence[Cell]]) -> bytes:
    import openpyxl

    book = openpyxl.Workbook()
    book.active.title = title
    _put(book.active, dict(enumerate(rows)), 0)
    book.active.freeze_panes = "A2"
    for number, column in enumerate(zip(*rows, strict=False), 1):
        longest = max(len(str(cell or "")) for cell in column)
        book.active.column_dimensions[openpyxl.utils.get_column_letter(number)].width = min(
            longest + 2, WIDEST
        )
    return _saved(book)


def with_columns(document: Document, title: str, added: Mapping[int, Sequence[Cell]], start: int) -> bytes:
    """The workbook with further cells in these rows of a sheet, after its first `start` columns."""
    with _opened(document, rich_text=True) as book:
        sheet = book[title]
        # A formula that was never calculated reads as empty, and is not to be written over.
        used = (
            cell.column
            for row in sheet.iter_rows(min_col=start + 1)
            for cell in row
            if cell.value is not None
        )
        _put(sheet, added, max(used, default=start))
        return _saved(book)


def _put(sheet: Any, rows: Mapping[int, Sequence[Cell]], start: int) -> None:
    for number, row in rows.items():
        if number >= MOST_ROWS or any(isinstance(cell, str) and len(cell) > MOST_CHARACTERS for cell in row):
            raise InputError(f"Row {number + 1} does not fit into a sheet of Excel. Write a .csv file.")
        for column, value in enumerate(row, start + 1):
            if isinstance(value, float):
                sheet.cell(number + 1, column, value)
            elif value:
                sheet.cell(number + 1, column, _NOT_IN_XML.sub(" ", value)).data_type = "s"  # never a formula


def _saved(book: Any) -> bytes:
    """Without the time of writing, so that the same input gives the same bytes."""
    dated, content = io.BytesIO(), io.BytesIO()
    book.save(dated)
    with zipfile.ZipFile(dated) as source, zipfile.ZipFile(content, "w") as target:
        for name in source.namelist():
            part = source.read(name)
            if name == "docProps/core.xml":
                part = re.sub(rb"<dcterms:(created|modified)\b.*?</dcterms:\1>", b"", part)
            target.writestr(zipfile.ZipInfo(name), part, zipfile.ZIP_DEFLATED)
    return content.getvalue()
