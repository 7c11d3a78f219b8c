"""A correspondence as a row of SSSOM's slots, and back."""

import json
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace

from storematch.formats.alignments import verdicts
from storematch.formats.alignments.relations import parse_relation, predicate_iri
from storematch.formats.alignments.slots import ALIGN, DATES, NUMBERS, TYPE_OF_KIND, Row
from storematch.formats.alignments.values import parse_confidence, parse_number, possible_dates
from storematch.formats.bridge import OWL_PREDICATES, SKOS_PREDICATES, predicate_of
from storematch.model import Alignment, Correspondence, Entity, InputError, Kind, NoMatch, Relation, Verdict
from storematch.model.errors import warn
from storematch.model.iris import is_iri, parse_iri
from storematch.model.turning import UNDECIDED, Fields, inverse_predicate, sides_swapped
from storematch.model.vocabulary import SSSOM

# The key in `Alignment.metadata` of the rows that pair no two entities, other than a `NoMatch`.
UNPAIRED = "mappings"
NO_TERM = SSSOM + "NoTermFound"

_KIND_OF_TYPE = {name: kind for kind, name in TYPE_OF_KIND.items()}
_KIND_OF_PREDICATE = {
    predicate: kind for kind in (Kind.CLASS, Kind.INDIVIDUAL) for predicate in OWL_PREDICATES[kind].values()
}
_SPELLED_LOOSELY = NUMBERS | DATES | {"predicate_modifier", "mapping_justification"}
_NO_VALUE = frozenset(("-", "–", "—", "na", "n/a", "#n/a", "nan", "null", "none"))


def to_row(correspondence: Correspondence) -> Row:
    row = dict(correspondence.extras)
    for side, entity in (("subject", correspondence.source), ("object", correspondence.target)):
        row[f"{side}_id"] = entity.iri
        if entity.label:
            row[f"{side}_label"] = entity.label
        if entity.kind:
            row[f"{side}_type"] = TYPE_OF_KIND[entity.kind]
    row["predicate_id"] = predicate_iri(correspondence)
    row["mapping_justification"] = correspondence.justification or verdicts.UNSPECIFIED
    if correspondence.confidence_stated:
        row["confidence"] = repr(float(correspondence.confidence))
    if correspondence.negated:
        row["predicate_modifier"] = "Not"
    if correspondence.verdict:
        verdicts.put_verdict(row, correspondence, correspondence.verdict)
    elif correspondence.doubt:
        verdicts.put_doubt(row, correspondence.doubt, correspondence.removed)
    return row


def no_match_row(mark: NoMatch) -> Row:
    ends = (mark.term, Entity(NO_TERM)) if mark.side == "source" else (Entity(NO_TERM), mark.term)
    extras = dict(mark.extras)
    justification = extras.pop("mapping_justification", verdicts.MANUAL)
    stated = {slot: extras.pop(slot) for slot in ("predicate_id", "confidence") if slot in extras}
    verdict = Verdict(True, mark.who, mark.when, mark.comment)
    record = Correspondence(*ends, justification=justification, verdict=verdict, confidence_stated=False)
    return to_row(replace(record, extras=tuple(extras.items()))) | stated


def split_no_matches(rows: Iterable[Row]) -> tuple[list[NoMatch], list[Row]]:
    """Of rows that pair no two entities: a person's "no match exists", and the others."""
    marks: dict[tuple[str, str], NoMatch] = {}
    others = []
    for row in rows:
        if (mark := _no_match(row)) and mark.key not in marks:
            marks[mark.key] = mark
        else:
            others.append(row)
    return list(marks.values()), others


def _no_match(row: Row) -> NoMatch | None:
    if [row.get("subject_id"), row.get("object_id")].count(NO_TERM) != 1:
        return None
    with suppress(InputError):  # a row that cannot be understood is carried as it is
        record = _from_row(row, {})
        if record.relation is Relation.EQUIVALENT and record.accepted and (verdict := record.verdict):
            side, term = (
                ("source", record.source) if record.target.iri == NO_TERM else ("target", record.target)
            )
            usual = {
                "predicate_id": SKOS_PREDICATES[Relation.EQUIVALENT],
                "mapping_justification": verdicts.MANUAL,
            }
            stated = {
                "predicate_id": record.predicate,
                "mapping_justification": record.justification,
                "confidence": record.confidence_stated and repr(record.confidence),
            }
            extras = dict(record.extras) | {k: v for k, v in stated.items() if v and v != usual.get(k)}
            return NoMatch(
                term, side, verdict.who, verdict.when, verdict.comment, tuple(sorted(extras.items()))
            )
    return None


def from_rows(name: str, rows: Iterable[tuple[str, Row]], about: Row) -> Alignment:
    """`rows` come with their places in the file `name`, and `about` describes the whole set."""
    about, records, unpaired = dict(about), [], []
    doubts: dict[str, list[str]] = {}
    for place, fields in rows:
        row = {key: value for key, value in fields.items() if value}
        if _is_unpaired(about | row):
            unpaired.append(row)
            continue
        try:
            record = _from_row(row, about)
        except InputError as error:
            raise InputError(f"{name}, {place}: {error}") from None
        records.append(record)
        for doubt, example in _doubts(record, fields):
            doubts.setdefault(doubt, []).append(f"'{example[:80]}' at {place}")
    for doubt, examples in doubts.items():
        warn(f"{name}: {doubt}: {examples[0]}" + (f" and {len(examples) - 1} more." if examples[1:] else "."))
    about = {key: value for key, value in about.items() if value and not _states_kind(key, value)}
    marks, unpaired = split_no_matches(unpaired)
    if unpaired:
        about[UNPAIRED] = json.dumps(unpaired, ensure_ascii=False, sort_keys=True)
    source, target = about.pop("subject_source", None), about.pop("object_source", None)
    return Alignment(tuple(records), source, target, tuple(sorted(about.items())), no_matches=tuple(marks))


def turned_metadata(metadata: Fields) -> Fields:
    """What a file said about the whole set, once its two sides have changed places."""
    other = {f"{ALIGN}location{first}": f"{ALIGN}location{second}" for first, second in ("12", "21")}
    about = {other.get(key, key): value for key, value in sides_swapped(metadata)}
    if UNPAIRED in about:
        rows = [_turned_row(row) for row in json.loads(about[UNPAIRED])]
        about[UNPAIRED] = json.dumps(rows, ensure_ascii=False, sort_keys=True)
    return tuple(sorted(about.items()))


def _turned_row(row: Row) -> Row:
    inverse = inverse_predicate(*parse_relation(row.get("predicate_id", UNDECIDED)))
    if inverse is None:
        return row
    turned = dict(sides_swapped(tuple(row.items())))
    if inverse != row.get("predicate_id", inverse):
        turned["predicate_id"] = inverse
        turned.pop("predicate_label", None)
    return turned


def _states_kind(key: str, value: str) -> bool:
    return key in ("subject_type", "object_type") and value.lower() in _KIND_OF_TYPE


def _is_unpaired(row: Row) -> bool:
    values = row.values()
    return (NO_TERM in values or "rdfs literal" in values) and any(
        row.get(f"{side}_id") == NO_TERM
        or (row.get(f"{side}_type") == "rdfs literal" and f"{side}_label" in row)
        for side in ("subject", "object")
    )


def _from_row(given: Row, about: Row) -> Correspondence:
    row = dict(given)
    for key in _SPELLED_LOOSELY.intersection(given):
        row[key] = _tidy(key, given[key])
        if _is_placeholder(key, given[key]):
            del row[key]
    relation, predicate = parse_relation(row.pop("predicate_id", "="))
    implied = _KIND_OF_PREDICATE.get(predicate or "")
    source, target = (_take_entity(row, about, side, implied) for side in ("subject", "object"))
    confidence = row.pop("confidence", None)
    modifier = row.pop("predicate_modifier", None)
    if modifier and modifier.lower() != "not":
        raise InputError(f"the predicate modifier is '{modifier[:50]}', but can only be 'Not' or empty.")
    doubt, withheld = (None, None) if modifier else verdicts.take_doubt(row)
    verdict = None if doubt else verdicts.take_verdict(row, negated=bool(modifier))
    if doubt:
        row = {key: value for key, value in row.items() if key not in verdicts.OWN_FIELDS}
    justification = row.pop("mapping_justification", None)
    record = Correspondence(
        source,
        target,
        relation,
        parse_confidence(confidence) if confidence else 1.0,
        None if justification == verdicts.UNSPECIFIED else justification,
        verdict=verdict,
        doubt=doubt,
        removed=withheld,
        negated=bool(modifier) and (verdict is None or row.get("reviewer_agreement", "").startswith("-")),
        extras=tuple(sorted(row.items())),
        confidence_stated=confidence is not None,
    )
    says_more = not (source.kind and target.kind) or predicate != predicate_of(record)
    return replace(record, predicate=predicate) if predicate and says_more else record


def _is_placeholder(key: str, value: str) -> bool:
    return (key in NUMBERS or key in DATES or key == "predicate_modifier") and value.lower() in _NO_VALUE


def _tidy(key: str, value: str) -> str:
    if key in NUMBERS and key != "confidence" and (number := parse_number(value)) is not None:
        return repr(number)
    if key in DATES and len(dates := possible_dates(value)) == 1:
        return dates.pop()
    return verdicts.respelled(value) if key == "mapping_justification" else value


def _take_entity(row: Row, about: Row, side: str, implied: Kind | None) -> Entity:
    if f"{side}_id" not in row:
        raise InputError(f"the {'source' if side == 'subject' else 'target'} entity is missing.")
    stated = row.get(f"{side}_type") or about.get(f"{side}_type", "")
    kind = _KIND_OF_TYPE.get(stated.lower())
    if kind:
        row.pop(f"{side}_type", None)
    return Entity(
        parse_iri(row.pop(f"{side}_id")), kind if stated else implied, row.pop(f"{side}_label", None)
    )


def _doubts(record: Correspondence, row: Row) -> Iterable[tuple[str, str]]:
    for given, read in zip((row["subject_id"], row["object_id"]), record.pair, strict=True):
        if given != read:
            yield "percent-encoded what an IRI cannot hold", given
    spelling = record.predicate or UNDECIDED
    if record.relation is Relation.OTHER and spelling != UNDECIDED and not is_iri(spelling):
        yield "an unknown relation is kept, but states nothing", spelling
    for key, value in record.extras:
        if key in DATES and len(possible_dates(value)) != 1:
            yield "a date is unclear, and kept as text (write it as YYYY-MM-DD)", value
