"""Which row of a table of terms is its header, and what each column holds."""

import re
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from statistics import fmean

from storematch.model import InputError
from storematch.model.errors import did_you_mean
from storematch.model.reading import ColumnRole

TITLE_ROWS = 30  # how many may stand above the header
SAMPLE = 500  # rows by which a column is judged
MOST_WORDS = 12  # in a column of labels, on average

Rows = Sequence[Sequence[str]]

_ID = "id|identifier|iri|uri|curie|code|notation|accession|key|kennung|identifiant|código|codigo"
_LABEL = "label|name|term|title|bezeichnung|benennung|begriff|nom|libellé|terme|nombre|término|naam|nome"
_OTHERS = "source|target|subject|object|partner|author|creator|editor|curator|file|user|category|group|type"
# By the first pattern that a header fits. Of two columns for one role, the one with the earlier pattern wins.
_HEADERS = [
    (role, re.compile(pattern))
    for role, pattern in (
        (
            ColumnRole.PARENT,
            r"(?!.*syn)(?:.* )?(?:parents?|broader|super ?class(?:es)?|sub ?class ?of|is a"
            r"|oberbegriff)\b.*",
        ),
        (None, rf"(?:{_OTHERS}|broad|narrow|narrower|child|related)\b.*"),
        (
            ColumnRole.SYNONYMS,
            r".*\b(?:s[iy]n[oó]n[iy]e?m\w*|syns?|alias(?:es)?|aka|also known as"
            r"|used for|abbreviations?|acronyms?)\b.*"
            r"|(?:skos )?(?:alt|alternative|alternate|other|hidden) ?(?:label|name|term|title)s?\b.*",
        ),
        (ColumnRole.DEPRECATED, r"(?:is |owl )?(?:obsolete|deprecated|retired)"),
        (ColumnRole.ID, r"(?:\w+ )?(?:iri|uri|curie)"),
        (ColumnRole.ID, rf"(?:{_ID})s?"),
        (ColumnRole.ID, rf"(?:\w+ ){{1,2}}(?:{_ID})|(?:term|class|concept)id"),
        (ColumnRole.LABEL, r"(?:skos |rdfs )?(?:pref(?:erred)? ?(?:label|name|term)|labels?|lbl)"),
        (ColumnRole.LABEL, rf"(?:{_LABEL})s?"),
        (ColumnRole.LABEL, r"(?:\w+ ){1,2}labels?"),
        (ColumnRole.LABEL, rf"(?:\w+ ){{1,2}}(?:{_LABEL})s?|concepts?|class|keywords?|descriptors?|display"),
        (
            ColumnRole.DEFINITION,
            r"(?:\w+ )?(?:d[eé]finition|def|definición|description|beschreibung|scope ?note)s?",
        ),
        (ColumnRole.DEFINITION, r"(?:rdfs )?(?:comment|note)s?"),
    )
]
_LANGUAGE = re.compile(r"(.+?)(?: ?@|[ _.-]?[(\[]|[ _.-])([a-z]{2}(?:-[A-Z]{2})?|EN|DE|FR|ES|IT|NL|PT)[)\]]?")
_NO_LANGUAGE = {"id", "no", "nr", "of", "as", "to", "by", "in", "on", "or"}
_IDENTIFIER = re.compile(r"\S*\d\S*|\S+://\S+|urn:\S+|[A-Za-z][\w.-]*:\S+")
_WORD = re.compile(r"[^\W\d_]")
_CHOICE = "took the column {} for the labels (choose another with --column label=NAME)"
_PAIR_ENDS = ({"subject id", "object id"}, {"source", "target", "relation"}, {"entity1", "entity2"})


@dataclass
class Layout:
    header: int | None  # its row, if there is one
    start: int  # the first row of terms
    columns: dict[ColumnRole, list[int]] = field(default_factory=lambda: defaultdict(list))
    languages: dict[int, str] = field(default_factory=dict)
    doubts: list[str] = field(default_factory=list)  # what the user should hear of


def _words(header: str) -> str:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", re.sub(r"\((?:s|es)\)|^\w+://.*[#/]", "", header))
    return " ".join(re.findall(r"[^\W_]+", spaced.lower()))


def _meaning(header: str) -> tuple[ColumnRole | None, int, str]:
    """The role, its pattern's rank, and the language."""
    header, language = header.strip(), ""
    if len(header) > 80:
        return None, 0, ""
    if (found := _LANGUAGE.fullmatch(header)) and found[2] not in _NO_LANGUAGE:
        header, language = found[1], found[2].lower()
    words = _words(header)
    fits = (
        (role, rank, language) for rank, (role, pattern) in enumerate(_HEADERS) if pattern.fullmatch(words)
    )
    return next(fits, (None, 0, ""))


def known_headers(row: Sequence[str]) -> int:
    """How many of the cells name a role."""
    return sum(_meaning(cell)[0] is not None for cell in row[:200])


def _filled(row: Sequence[str]) -> int:
    return sum(map(bool, row))


def _share(values: Sequence[str], test: Callable[[str], object]) -> float:
    return fmean(bool(test(value)) for value in values) if values else 0


def _values(rows: Rows, column: int) -> list[str]:
    return [row[column] for row in rows if len(row) > column and row[column]]


def find_layout(
    rows: Rows, given: Sequence[tuple[ColumnRole, str]], has_header: bool | None = None
) -> Layout:
    """`given` names columns by their headers or numbers. Cells have no spaces around them."""
    header, start = (
        (0 if has_header else None, int(has_header)) if has_header is not None else _top(rows, given)
    )
    layout, names = Layout(header, start), rows[header] if header is not None else []
    if any(ends <= set(map(_words, names)) for ends in _PAIR_ENDS):
        raise InputError("this table holds pairs, not terms. `storematch import` reads an alignment.")
    sample = [row for row in rows[start:] if any(row)][:SAMPLE]
    if not sample:
        raise InputError("the table has no terms.")
    width = max(map(len, (names, *sample)))
    stated = _stated(given, names, width, layout)
    taken = {column for columns in stated.values() for column in columns}
    for _, column, (role, _, language) in sorted((m[1], c, m) for c, m in enumerate(map(_meaning, names))):
        layout.languages[column] = language
        if role and role not in stated and column not in taken and _values(rows[start:], column):
            layout.columns[role].append(column)
    layout.columns.update(stated)
    if ColumnRole.LABEL not in stated:
        _choose_labels(layout, names, sample, width)
    if ColumnRole.ID not in stated:
        _choose_identifier(layout, rows[start:], width)
    return layout


def _top(rows: Rows, given: Sequence[tuple[ColumnRole, str]]) -> tuple[int | None, int]:
    """The header and the first row of terms. Titles and comments may stand above them."""
    named = {name.casefold() for _, name in given if not name.isdecimal()}
    top = [number for number, row in enumerate(rows[:SAMPLE]) if any(row)]
    if not top:
        return None, 0
    is_list = 2 * sum(_filled(rows[number]) > 1 for number in top) < len(top)
    widest = 0
    for number in top[:TITLE_ROWS]:
        row = rows[number]
        if named & {cell.casefold() for cell in row}:
            return number, number + 1
        if row[0].startswith("# ") and not known_headers([row[0][2:]]):
            continue
        if _filled(row) > 1:
            has_data = any(re.fullmatch(r"[\d.,-]+|\S+://\S+|\w+[:_]\d+", cell) for cell in row)
            is_widest = _filled(row) >= max(_filled(rows[later]) for later in top if later >= number)
            known = known_headers(row)
            if _filled(row) > widest and (known > 1 or (known and is_widest and not has_data)):
                return number, number + 1
        elif is_list and (not widest or not any(rows[number - 1])) and _heads_a_list("".join(row)):
            return number, number + 1
        widest = max(widest, _filled(row))
    first = next(
        (n for n in top if not rows[n][0].startswith("# ") and (is_list or _filled(rows[n]) > 1)), top[0]
    )
    if _stands_out(rows, first):
        return first, first + 1
    return None, next((number for number in top if not rows[number][0].startswith("# ")), top[0])


def _heads_a_list(cell: str) -> bool:
    """A term such as "brand name" or "class" may well come first in a list."""
    role, rank, _ = _meaning(cell)
    return role is ColumnRole.LABEL and (_HEADERS[rank + 2][0] is ColumnRole.LABEL or "_" in cell)


def _stands_out(rows: Rows, number: int) -> bool:
    """Whether the row has a word above a column of identifiers or numbers."""
    below = rows[number + 1 : number + SAMPLE]
    return _filled(rows[number]) > 1 and any(
        cell
        and not _IDENTIFIER.fullmatch(cell)
        and _share(_values(below, column), _IDENTIFIER.fullmatch) > 0.9
        for column, cell in enumerate(rows[number])
    )


def _stated(
    given: Sequence[tuple[ColumnRole, str]], names: Sequence[str], width: int, layout: Layout
) -> dict[ColumnRole, list[int]]:
    """One option serves both sides, so a table needs only one of the columns that are named for a role."""
    found: dict[ColumnRole, list[int]] = {role: [] for role, _ in given}
    for role, name in given:
        columns = [column for column, header in enumerate(names) if header.casefold() == name.casefold()]
        is_number = name.isdecimal() and len(name) < 9 and 0 < int(name) <= width
        found[role] += columns or ([int(name) - 1] if is_number else [])
    for role, name in given:
        if name and not found.get(role, True):
            fault = f"it has no column '{name}' for --column {role}.{did_you_mean(name, filter(None, names))}"
            if all(_meaning(header)[0] != role for header in names):
                raise InputError(fault)
            layout.doubts.append(f"{fault.rstrip('.')} (the {role} column was found by its header)")
            del found[role]
    return found


def _choose_labels(layout: Layout, names: Sequence[str], sample: Rows, width: int) -> None:
    """One column for each language. Where no header tells, it is the first with short, distinct phrases."""

    def is_worded(column: int) -> bool:
        return (
            _share(_values(sample, column), lambda v: _WORD.search(v) and not _IDENTIFIER.fullmatch(v)) > 0.5
        )

    headed = sorted(layout.columns[ColumnRole.LABEL], key=lambda column: not is_worded(column))
    by_language = {layout.languages[column]: column for column in reversed(headed)}
    layout.columns[ColumnRole.LABEL] = sorted(by_language.values(), key=headed.index)
    if headed:
        if any(is_worded(column) for column in headed if column not in by_language.values()):
            layout.doubts.append(_CHOICE.format(f"'{names[headed[0]][:40]}'"))
        return
    others = {
        c for role, columns in layout.columns.items() if role is not ColumnRole.DEFINITION for c in columns
    }
    free = [column for column in range(width) if column not in others and _values(sample, column)]

    def merit(column: int) -> tuple[bool, bool, float]:
        values = _values(sample, column)
        is_short = fmean(len(value.split()) for value in values) <= MOST_WORDS
        return is_worded(column), is_short, round(len(set(values)) / len(sample), 1)

    best = max(free, key=merit, default=None)
    if best is None or not any(map(_WORD.search, _values(sample, best))):
        raise InputError("no column of this table holds labels. Name one, as in --column label=2.")
    layout.columns[ColumnRole.LABEL] = [best]
    layout.columns[ColumnRole.DEFINITION] = [c for c in layout.columns[ColumnRole.DEFINITION] if c != best]
    if names or sum(map(is_worded, free)) > 1:
        shown = f"'{names[best][:40]}'" if any(names[best : best + 1]) else best + 1
        layout.doubts.append(_CHOICE.format(shown))


def _choose_identifier(layout: Layout, rows: Rows, width: int) -> None:
    """A column such as "country code" may not identify the row. Then several labels share a value."""
    if not layout.columns[ColumnRole.LABEL]:
        raise InputError("--column label needs a column's header or number.")
    label, headed = layout.columns[ColumnRole.LABEL][0], layout.columns[ColumnRole.ID]
    unused = [c for c in range(min(width, 2)) if not any(c in columns for columns in layout.columns.values())]

    def identifies(column: int) -> bool:
        pairs = {(row[column], row[label]) for row in rows if len(row) > max(column, label) and row[column]}
        values = [value for value, _ in pairs]
        if column in headed:
            return len(set(values)) == len(values) or _share(values, lambda value: ":" in value) > 0.9
        is_code = _share(values, lambda value: _IDENTIFIER.fullmatch(value) and (column == 0 or ":" in value))
        return is_code > 0.9 and len(set(values)) == len(values)

    chosen = next(filter(identifies, headed or unused), None)
    if headed and chosen is None:
        layout.doubts.append(
            f"took no identifiers from column {headed[0] + 1}, as different labels share one "
            f"(if they are synonyms, give --column id={headed[0] + 1})"
        )
    layout.columns[ColumnRole.ID] = [] if chosen is None else [chosen]
