"""The union, intersection or difference of alignments, in which a verdict outranks a prediction."""

import json
from collections import defaultdict
from collections.abc import Hashable, Sequence
from dataclasses import replace

from storematch.formats.alignments.rows import UNPAIRED
from storematch.formats.alignments.slots import MAPPING_SLOTS, Row
from storematch.model import Alignment, Correspondence, InputError, NoMatch
from storematch.model.contradictions import claim_of, is_earlier, ranked
from storematch.model.errors import did_you_mean, warn
from storematch.model.iris import namespace
from storematch.workflow.alignments.direction import flipped, runs_against, runs_backwards

OPERATIONS = ("union", "intersection", "difference")
_OF_ONE_SET = ("mapping_set_id", "mapping_set_version", "mapping_set_title", "publication_date")
_STRUCTURE = ("curie_map", "extension_definitions", "sssom_version", UNPAIRED)


def check_operation(operation: str, count: int) -> None:
    if operation not in OPERATIONS:
        hint = did_you_mean(operation, OPERATIONS) or f" Give one of {', '.join(OPERATIONS)}."
        raise InputError(f"There is no operation '{operation}'.{hint}")
    if count < 2:
        raise InputError(f"The {operation} needs at least two alignments.")


def combine(operation: str, alignments: Sequence[Alignment]) -> Alignment:
    """It runs the way the first does. A pair is the same in two if its relation is."""
    check_operation(operation, len(alignments))
    first = alignments[0]
    inputs = [first, *(_facing(first, other, n) for n, other in enumerate(alignments[1:], 2))]
    whole, inputs = _common_part(inputs, operation)
    listed = [[r for r in a.records if r.removed is None or r.denied or r.doubt] for a in inputs]
    marks = _latest_marks([mark for alignment in inputs for mark in alignment.no_matches])
    records = _winners([record for records in listed for record in records], marks)
    claims = [{claim for record in records for claim in _claims(record)} for records in listed]
    keys = [{mark.key for mark in alignment.no_matches} for alignment in inputs]
    equated = {key for record in records for key in record.equated}
    marks = [mark for mark in marks if mark.key not in equated]
    if operation == "intersection":
        records = [r for r in records if all(not among.isdisjoint(_claims(r)) for among in claims)]
        marks = [mark for mark in marks if all(mark.key in among for among in keys)]
    elif operation == "difference":
        own = set(listed[0])
        theirs = {(claim_of(r), r.denied) for records in listed[1:] for r in records if not r.outranked}
        records = [r for r in records if r in own and (claim_of(r), r.denied) not in theirs]
        marks = [mark for mark in marks if not any(mark.key in among for among in keys[1:])]
    return replace(whole, records=tuple(records), no_matches=tuple(marks))


def _facing(first: Alignment, other: Alignment, number: int) -> Alignment:
    """By the terms and, for pairs that the first does not know, by their namespaces."""
    sources, targets = ({c.pair[end] for c in first.records} for end in (0, 1))
    spaces = set(map(namespace, sources)), set(map(namespace, targets))

    def is_backwards(c: Correspondence) -> bool:
        if sources.intersection(c.pair) or targets.intersection(c.pair):
            return runs_backwards([c], sources, targets)
        source, target = map(namespace, c.pair)
        return (source in spaces[1]) + (target in spaces[0]) > (source in spaces[0]) + (target in spaces[1])

    count = sum(record.reversible and is_backwards(record) for record in other.records)
    if count:
        warn(f"Turned round {count:,} pairs of alignment {number}, which ran against the first.")
    if 2 * count > len(other.records) or runs_against(other.records, first.records):
        other = flipped(other)
    return other.with_records(r.reversed() if is_backwards(r) else r for r in other.records)


def _claims(record: Correspondence) -> set[Hashable]:
    """A verdict that changed the relation speaks of the proposed one too."""
    proposed = record.verdict and record.verdict.proposed
    return {claim_of(record), claim_of(replace(record, relation=proposed) if proposed else record)}


def _winners(records: list[Correspondence], marks: list[NoMatch]) -> list[Correspondence]:
    """One record for each claim, without the predictions that a verdict speaks against."""
    by_claim: dict[Hashable, list[Correspondence]] = defaultdict(list)
    for record in ranked(records):
        by_claim[claim_of(record)].append(record)
    best = [max((r for r in rivals if not r.outranked), key=_rank) for rivals in by_claim.values()]
    settled = {frozenset(record.pair) for record in best if record.accepted}
    marked = {mark.key: mark for mark in marks}

    def stands(record: Correspondence) -> bool:
        against = [marked[key] for key in record.equated if key in marked]
        if record.verdict:
            return not any(is_earlier(record.verdict.when, mark.when) for mark in against)
        return not (against or (record.holds and frozenset(record.pair) in settled))

    winners = list(filter(stands, best))
    losers = [r for rivals in by_claim.values() for r in rivals if r.outranked and r.verdict]
    if losers:
        warn(
            f"Verdicts disagree on {len({frozenset(r.pair) for r in losers}):,} pairs, such as "
            f"{' and '.join(losers[0].pair)}. The later one counts, and without dates the rejection."
        )
    holding = {claim_of(record) for record in winners if record.holds}
    if lost := {claim_of(record) for record in records if record.holds} - holding:
        warn(f"Pairs that one alignment has and another denies are not asserted: {len(lost):,}.")
    return winners


def _rank(record: Correspondence) -> tuple[bool, bool, bool, bool, str, float]:
    """A verdict on the pair itself, then one in bulk, then "unsure", then the surest prediction."""
    verdict, stated = record.verdict, record.confidence if record.confidence_stated else -1
    single, when = bool(verdict and not verdict.bulk), (verdict and verdict.when) or ""
    return single, bool(verdict), record.holds, bool(record.doubt), when, stated


def _latest_marks(marks: list[NoMatch]) -> list[NoMatch]:
    return list({mark.key: mark for mark in sorted(marks, key=lambda mark: mark.when or "")}.values())


def _common_part(inputs: list[Alignment], operation: str) -> tuple[Alignment, list[Alignment]]:
    """The set with what all inputs say alike, and the inputs with the rest moved into their rows."""
    abouts = [
        dict(a.metadata) | {k: v for k, v in (("subject_source", a.source), ("object_source", a.target)) if v}
        for a in inputs
    ]
    sharing = abouts[:1] if operation == "difference" else abouts
    common = {
        key: value
        for key, value in abouts[0].items()
        if key not in (*_OF_ONE_SET, *_STRUCTURE) and all(about.get(key) == value for about in sharing)
    }

    def with_own(alignment: Alignment, about: Row) -> Alignment:
        own = {key: value for key, value in about.items() if key in MAPPING_SLOTS and key not in common}
        return alignment.with_records(
            replace(r, extras=tuple(sorted((own | dict(r.extras)).items()))) for r in alignment.records
        )

    inputs = [with_own(alignment, about) for alignment, about in zip(inputs, abouts, strict=True)]
    source, target = common.pop("subject_source", None), common.pop("object_source", None)
    return Alignment(
        (), source, target, tuple(sorted((common | _structure(sharing, operation)).items()))
    ), inputs


def _structure(abouts: list[Row], operation: str) -> Row:
    """An earlier input's prefix or extension slot goes first."""
    prefixes: dict[str, str] = {}
    definitions: dict[str, Row] = {}
    for about in abouts:
        for name, space in json.loads(about.get("curie_map", "{}")).items():
            if space not in prefixes.values():
                prefixes.setdefault(name, space)
        for definition in json.loads(about.get("extension_definitions", "[]")):
            if all(known["property"] != definition["property"] for known in definitions.values()):
                definitions.setdefault(definition["slot_name"], definition)
    rows = [json.loads(about.get(UNPAIRED, "[]")) for about in abouts]
    unpaired = {
        json.dumps(row, sort_keys=True): row
        for own in rows
        for row in own
        if operation != "intersection" or all(row in others for others in rows)
    }
    parts = {
        "curie_map": prefixes,
        "extension_definitions": [*definitions.values()],
        UNPAIRED: [*unpaired.values()],
    }
    return {
        key: json.dumps(value, ensure_ascii=False, sort_keys=True) for key, value in parts.items() if value
    }
