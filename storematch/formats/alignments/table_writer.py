"""Writing SSSOM TSV, plain CSV and TSV, and FOAM's lines."""

from storematch.formats.alignments.columns import own_name
from storematch.formats.alignments.delimited import write_lines
from storematch.formats.alignments.relations import stated_predicate, symbol
from storematch.formats.alignments.rows import to_row
from storematch.formats.alignments.slots import NUMBERS, Row, in_order, tsv_escaped
from storematch.formats.alignments.sssom_metadata import comment_lines
from storematch.formats.alignments.sssom_set import contracted
from storematch.formats.alignments.values import parse_number
from storematch.formats.alignments.verdicts import UNSPECIFIED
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


def write_sssom(alignment: Alignment) -> bytes:
    block, rows = contracted(alignment)
    for key in NUMBERS & block.keys():
        block[key] = block[key] if (number := parse_number(block[key])) is None else number
    keys = in_order([*_REQUIRED, *(key for row in rows for key in row)])
    cells = ([tsv_escaped(key, row.get(key, "")) for key in keys] for row in rows)
    table = write_lines([[own_name(key, plain=False) for key in keys], *cells], "\t")
    return (comment_lines(block) + table).encode()


def write_plain(alignment: Alignment, delimiter: str) -> bytes:
    rows = [_plain_row(correspondence) for correspondence in alignment]
    keys = [*_PLAIN_COLUMNS, *in_order({key for row in rows for key in row} - _PLAIN_COLUMNS.keys())]
    header = [_PLAIN_COLUMNS.get(key) or own_name(key, plain=True) for key in keys]
    text = write_lines([header, *([row.get(key, "") for key in keys] for row in rows)], delimiter)
    return text.encode("utf-8" if text.isascii() else "utf-8-sig")  # Excel needs the mark to see UTF-8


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
