"""A person's verdict in SSSOM's columns."""

from storematch.formats.alignments.slots import Row, split_values
from storematch.formats.alignments.values import parse_number, possible_dates
from storematch.model import Correspondence, Relation, Verdict
from storematch.model.iris import is_iri
from storematch.model.vocabulary import SEMAPV, SM

MANUAL = SEMAPV + "ManualMappingCuration"
UNSPECIFIED = SEMAPV + "UnspecifiedMatching"
_BY_A_PERSON = (MANUAL, SEMAPV + "MappingReview")

# What SSSOM has no slot for. A verdict needs none of these; with them, it can be undone after a round trip.
PROPOSED_RELATION = SM + "proposedRelation"
PROPOSED_JUSTIFICATION = SM + "proposedJustification"
REVIEWED_AT = SM + "reviewedAt"
EARLIER_COMMENT = SM + "earlierComment"
OWN_FIELDS = (PROPOSED_RELATION, PROPOSED_JUSTIFICATION, REVIEWED_AT, EARLIER_COMMENT)

_AS_REVIEWER = ("reviewer_id", "reviewer_label", "review_date")
_AS_AUTHOR = ("author_id", "author_label", "mapping_date")


def respelled(justification: str) -> str:
    """A person's justification counts in any letter case, and without its prefix."""
    name = justification.lower().removeprefix(SEMAPV).removeprefix("semapv:")
    return next((iri for iri in _BY_A_PERSON if iri.lower() == SEMAPV + name), justification)


def take_verdict(row: Row, *, negated: bool) -> Verdict | None:
    """The verdict that a row states. Its fields leave the row, and the matcher's justification returns."""
    agreement = parse_number(row.get("reviewer_agreement", ""))
    reviewed = agreement is not None or any(slot in row for slot in _AS_REVIEWER)
    if agreement == 0 or not (reviewed or row.get("mapping_justification") in _BY_A_PERSON):
        for field in OWN_FIELDS:  # a curator has cleared the verdict
            row.pop(field, None)
        return None
    id_slot, label_slot, date_slot = _AS_REVIEWER if reviewed else _AS_AUTHOR
    verdict = Verdict(
        accepted=not negated and (agreement is None or agreement > 0),
        who=row.pop(id_slot, None) or row.pop(label_slot, None),
        when=_take_time(row, date_slot),
        comment=row.pop("comment", None),
        proposed={str(relation): relation for relation in Relation}.get(row.pop(PROPOSED_RELATION, "")),
    )
    for field, slot in ((PROPOSED_JUSTIFICATION, "mapping_justification"), (EARLIER_COMMENT, "comment")):
        if field in row:
            row[slot] = row.pop(field)
    return verdict


def _take_time(row: Row, slot: str) -> str | None:
    exact, dates = row.pop(REVIEWED_AT, ""), possible_dates(row.get(slot, ""))
    if exact[:10] not in dates and len(dates) != 1:
        return None
    del row[slot]
    return exact if exact[:10] in dates else dates.pop()


def put_verdict(row: Row, correspondence: Correspondence, verdict: Verdict) -> None:
    """Whoever made a mapping is its author. Whoever judged another's is its reviewer."""
    justification = correspondence.justification
    own_work = (
        verdict.proposed is None
        and justification in (None, *_BY_A_PERSON)
        and not any(
            slot in row for slot in (*_AS_REVIEWER, "reviewer_agreement", "author_id", "mapping_date")
        )
        and ("author_label" not in row or _is_identified(verdict.who))
    )
    id_slot, label_slot, date_slot = _AS_AUTHOR if own_work else _AS_REVIEWER
    if verdict.who:
        row.pop(id_slot, None)
        row[id_slot if _is_identified(verdict.who) else label_slot] = verdict.who
    if verdict.when:
        row[date_slot] = verdict.when[:10]
        if verdict.when != row[date_slot]:
            row[REVIEWED_AT] = verdict.when
    if "comment" in row:
        row[EARLIER_COMMENT] = row.pop("comment")
    if verdict.comment:
        row["comment"] = verdict.comment
    if verdict.proposed:
        row[PROPOSED_RELATION] = verdict.proposed.value
    _put_decision(row, verdict)

    reviewed_elsewhere = verdict.proposed is None and verdict.who and not own_work
    if justification not in _BY_A_PERSON and not reviewed_elsewhere:
        row["mapping_justification"] = MANUAL
        if justification or verdict.proposed:
            row[PROPOSED_JUSTIFICATION] = justification or UNSPECIFIED


def _put_decision(row: Row, verdict: Verdict) -> None:
    agreement = parse_number(row.get("reviewer_agreement", "")) or 0
    if not verdict.accepted and agreement < 0:
        return  # the reviewer's doubt says it already, and `Not` would turn that into doubt of the opposite
    if not verdict.accepted:
        row["predicate_modifier"] = "Not"
    if agreement <= 0:
        row.pop("reviewer_agreement", None)


def _is_identified(who: str | None) -> bool:
    return bool(who) and all(map(is_iri, split_values("author_id", who or "")))
