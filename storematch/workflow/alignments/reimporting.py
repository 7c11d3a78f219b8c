"""What an import keeps of the alignment that it replaces, beside verdicts, because no file carries it."""

from dataclasses import replace

from storematch.model import Alignment, Correspondence
from storematch.model.correspondence import NOT_PROPOSED
from storematch.model.errors import warn
from storematch.workflow.review.verdicts import facing


def with_stored_parts(new: Alignment, previous: Alignment) -> Alignment:
    """Evidence, and the pairs that repair removed. A warning names what does not stay."""
    previous = facing(previous, new)
    _warn_of_lifted_denials(new, previous)
    return new.with_records([*_with_evidence(new, previous), *_still_removed(new, previous)])


def _with_evidence(new: Alignment, previous: Alignment) -> list[Correspondence]:
    before = {record.pair: record for record in previous.records if record.evidence}

    def restored(record: Correspondence) -> Correspondence:
        old = before.get(record.pair)
        if old is None or record.evidence or old.confidence != record.confidence:
            return record
        return replace(record, evidence=old.evidence, runners_up=old.runners_up)

    return list(map(restored, new.records))


def _still_removed(new: Alignment, previous: Alignment) -> list[Correspondence]:
    removed = [
        record
        for record in previous.records
        if record.removed not in (None, NOT_PROPOSED) and not record.verdict
    ]
    listed = {(record.pair, record.relation): record for record in new.records}
    decided = {record.pair for record in new.records if record.verdict}
    removed = [record for record in removed if record.pair not in decided]
    if back := [r for r in removed if (again := listed.get((r.pair, r.relation))) and again.holds]:
        warn(
            f"Pairs that repair had removed are back, as the file lists them: {_counted(back)}. "
            "`storematch check` tells whether they conflict."
        )
    absent = [record for record in removed if (record.pair, record.relation) not in listed]
    if absent and not _continues(new, previous):
        warn(
            "The file is no edited copy of the alignment that it replaces, so the pairs that repair had "
            f"removed from that one are forgotten: {_counted(absent)}."
        )
        return []
    return absent


def _continues(new: Alignment, previous: Alignment) -> bool:
    """A later repair may restore a removed pair, so it must not pass to an unrelated alignment."""
    known, listed = ({record.pair for record in side.records} for side in (previous, new))
    same_sides = (previous.source, previous.target) == (new.source, new.target)
    return same_sides and 2 * len(known & listed) >= len(listed)


def _warn_of_lifted_denials(new: Alignment, previous: Alignment) -> None:
    """A `Not` that nobody signed is no verdict, so it goes with the file that stated it."""
    settled = {record.pair for record in (*new.records, *previous.records) if record.verdict}
    settled |= {record.pair for record in new.records if record.negated}
    if lifted := [record for record in previous.records if record.negated and record.pair not in settled]:
        warn(f"Pairs that an earlier file marked `Not` are no longer marked: {_counted(lifted)}.")


def _counted(records: list[Correspondence]) -> str:
    return f"{len(records):,}, such as {records[0].source.name} and {records[0].target.name}"
