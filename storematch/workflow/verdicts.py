"""Verdicts outlive the alignment that they were given on."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace

from storematch.model import Alignment, Correspondence
from storematch.model.errors import warn

Pair = tuple[str, str]


def carry_verdicts(previous: Alignment, new: Alignment) -> Alignment:
    """The new alignment, in which each pair with a previous verdict has its previous record.

    A verdict in `new`, which comes from an edited file, goes first unless it is the older one.
    """
    if previous.source != previous.target and (previous.source, previous.target) == (new.target, new.source):
        previous = previous.reversed()
    earlier, arrived = _by_pair(previous.records), _by_pair(new.records)
    outdated = 0
    for pair, records in earlier.items():
        decided = [record for record in records if record.verdict]
        edited = [record for record in arrived[pair] if record.verdict]
        if not decided or (edited and not _is_older(edited, decided)):
            arrived[pair] = [_continued(record, (decided or records)[0]) for record in arrived[pair]]
            continue
        outdated += bool(edited) and _decisions(edited) != _decisions(decided)
        settled = {relation for c in decided if c.verdict for relation in (c.relation, c.verdict.proposed)}
        # The pair's other, undecided records stay only if they were there beside the verdict.
        beside = {record.relation for record in records} - settled
        arrived[pair] = decided + [record for record in arrived[pair] if record.relation in beside]
    if outdated:
        warn(f"Left out {outdated} of the file's verdicts, as the store has later ones for their pairs.")
    return new.with_records(record for records in arrived.values() for record in records)


def _by_pair(records: Iterable[Correspondence]) -> dict[Pair, list[Correspondence]]:
    grouped: dict[Pair, list[Correspondence]] = defaultdict(list)
    for record in records:
        grouped[record.pair].append(record)
    return grouped


def _decisions(records: list[Correspondence]) -> set[tuple[bool, str]]:
    return {(record.accepted, record.relation) for record in records}


def _is_older(edited: list[Correspondence], decided: list[Correspondence]) -> bool:
    """A file may give only the day, or no time at all. It is older only where that is certain."""
    ours, theirs = (max(c.verdict.when or "" for c in side if c.verdict) for side in (decided, edited))
    shared = min(len(ours), len(theirs))
    return theirs[:4].isdigit() and theirs[4:5] == "-" and theirs[:shared] < ours[:shared]


def _continued(record: Correspondence, before: Correspondence) -> Correspondence:
    """A file's verdict, with what the file could not carry."""
    verdict, earlier = record.verdict, before.verdict
    if verdict is None:
        return record
    if verdict.proposed is None:
        verdict = replace(verdict, proposed=earlier.proposed if earlier else before.relation)
    unchanged = _decisions([record]) == _decisions([before])
    if unchanged and earlier and (earlier.when or "").startswith(verdict.when or ""):
        verdict = replace(verdict, when=earlier.when)
    evidence, runners_up = record.evidence or before.evidence, record.runners_up or before.runners_up
    return replace(record, verdict=verdict, evidence=evidence, runners_up=runners_up)
