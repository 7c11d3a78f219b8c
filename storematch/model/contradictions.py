"""Which record counts, where one asserts what another denies."""

from collections import defaultdict
from collections.abc import Hashable, Iterable
from dataclasses import replace

from storematch.model.alignment import Alignment
from storematch.model.correspondence import Correspondence
from storematch.model.errors import warn
from storematch.model.relation import Relation


def settled(alignment: Alignment) -> Alignment:
    """With a warning, if records are outranked that were not before."""
    records = ranked(alignment.records)
    lost = [new for old, new in zip(alignment.records, records, strict=True) if new.outranked > old.outranked]
    if lost:
        warn(
            f"Rows set aside, as another row says the opposite of their pair: {len(lost):,}, such as "
            f"{' and '.join(lost[0].pair)}. A person's verdict counts first, then the later one, then `Not`."
        )
    return alignment.with_records(records)


def ranked(records: Iterable[Correspondence]) -> list[Correspondence]:
    """The records in their order, each with `outranked` set or cleared."""
    records = list(records)
    doubted = {pair for record in records if record.denied for pair in (record.pair, record.pair[::-1])}
    claims: dict[Hashable, list[int]] = defaultdict(list)
    for number, record in enumerate(records):
        if record.pair in doubted and (record.denied or record.removed is None):
            claims[claim_of(record)].append(number)
    losers: set[int] = set()
    for numbers in claims.values():
        denial_wins = _denial_wins([records[number] for number in numbers])
        losers.update(number for number in numbers if records[number].denied != denial_wins)
    return [
        record if record.outranked == (number in losers) else replace(record, outranked=number in losers)
        for number, record in enumerate(records)
    ]


def is_earlier(first: str | None, second: str | None) -> bool:
    """A file may give only the day, or no time at all. This is true only where the order is certain."""
    first, second = first or "", second or ""
    shared = min(len(first), len(second))
    return (
        all(t[:4].isdigit() and t[4:5] == "-" for t in (first, second)) and first[:shared] < second[:shared]
    )


def claim_of(record: Correspondence) -> Hashable:
    """The same whichever way the record runs. `Not` denies one relation, and leaves the others open."""
    if record.source.iri > record.target.iri:
        record = record.reversed()
    return record.pair, record.predicate if record.relation is Relation.OTHER else record.relation


def _denial_wins(records: list[Correspondence]) -> bool:
    accepted = [c.verdict.when for c in records if c.verdict and not c.denied]
    rejected = [c.verdict.when for c in records if c.verdict and c.denied]
    overruled = any(all(is_earlier(theirs, when) for theirs in rejected) for when in accepted)
    return any(record.denied for record in records) and not overruled
