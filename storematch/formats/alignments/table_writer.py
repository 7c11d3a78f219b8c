"""Writing SSSOM TSV, plain CSV, TSV and xlsx, and FOAM's lines."""

from collections.abc import Iterable, Sequence

from storematch.formats.alignments.columns import own_name
from storematch.formats.alignments.delimited import spreadsheet_bytes, write_lines
from storematch.formats.alignments.relations import stated_predicate, symbol
from storematch.formats.alignments.rows import no_match_row, to_row
from storematch.formats.alignments.slots import LISTS, NUMBERS, Row, in_order, tsv_escaped
from storematch.formats.alignments.sssom_metadata import comment_lines
from storematch.formats.alignments.sssom_set import contracted
from storematch.formats.alignments.values import parse_number
from storematch.formats.alignments.verdicts import UNSPECIFIED
from storematch.formats.workbooks import Cell, workbook_bytes
from storematch.model import Alignment, Correspondence, Relation
from storematch.model.iris import unmistakable

_REQUIRED = ("subject_id", "predicate_id", "object_id", "mapping_justification")
_PLAIN_COLUMNS = {
    "subject_id": "source",
    "object_id": "target",
    "predicate_id": "relation",
    "confidence": "confidence",
    "subject_label": "source_label",
    "object_label": "target_label",
}
_REVIEW_COLUMNS = (
    *("subject_label", "predicate_id", "object_label", "confidence"),
    *("reviewer_label", "predicate_modifier", "reviewer_agreement", "comment", "subject_id", "object_id"),
)


def write_sssom(alignment: Alignment) -> bytes:
    block, rows = contracted(alignment)
    for key in NUMBERS & block.keys():
        block[key] = block[key] if (number := parse_number(block[key])) is None else number
    keys = in_order(set(_REQUIRED).union(*rows))
    cells = zip(*(_sssom_column(key, rows) for key in keys), strict=True)
    table = write_lines([[own_name(key, plain=False) for key in keys], *cells], "\t")
    return (comment_lines(block) + table).encode()


def _sssom_column(key: str, rows: list[Row]) -> list[str]:
    cells = [row.get(key, "") for row in rows]
    return [tsv_escaped(key, cell) for cell in cells] if key in LISTS else cells


def write_plain(alignment: Alignment, delimiter: str) -> bytes:
    return spreadsheet_bytes(_plain_table(list(map(_plain_row, alignment))), delimiter)


def write_workbook(alignment: Alignment) -> bytes:
    """For reviewers: every verdict, and empty columns for more. A workbook keeps 16 digits of a number."""
    rows = [_plain_row(c) for c in alignment.records if c.removed is None or c.denied or c.doubt]
    rows += map(no_match_row, alignment.no_matches)
    header, *cells = _plain_table(rows, _REVIEW_COLUMNS)
    at = header.index("confidence")

    def number(text: str) -> Cell:
        return float(text) if text and float(f"{float(text):.16g}") == float(text) else text

    table: list[Sequence[Cell]] = [header, *([*row[:at], number(row[at]), *row[at + 1 :]] for row in cells)]
    return workbook_bytes("alignment", table)


def _plain_table(rows: list[Row], first: Iterable[str] = _PLAIN_COLUMNS) -> list[list[str]]:
    keys = [*first, *in_order(set().union(*rows).difference(first))]
    header = [_PLAIN_COLUMNS.get(key) or own_name(key, plain=True) for key in keys]
    return [header, *([row.get(key, "") for key in keys] for row in rows)]


def _plain_row(correspondence: Correspondence) -> Row:
    row = to_row(correspondence)
    row["subject_id"], row["object_id"] = map(unmistakable, correspondence.pair)
    word = symbol(correspondence) if correspondence.relation is Relation.OTHER else correspondence.relation
    row["predicate_id"] = stated_predicate(correspondence) or word
    if row["mapping_justification"] == UNSPECIFIED:
        del row["mapping_justification"]
    return row


def write_foam(alignment: Alignment) -> bytes:
    rows = (_plain_row(c) for c in alignment if c.relation is Relation.EQUIVALENT)
    slots = ("subject_id", "object_id", "confidence")
    return write_lines(([row[slot] for slot in slots if slot in row] for row in rows), ";").encode()
