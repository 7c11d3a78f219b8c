"""A person's verdict in SSSOM's columns."""

from functools import lru_cache

from storematch.formats.alignments.slots import Row, split_values
from storematch.formats.alignments.values import parse_number, possible_dates
from storematch.model import Correspondence, Doubt, Relation, Verdict
from storematch.model.iris import is_iri, orcid_iri
from storematch.model.vocabulary import SEMAPV, SM

MANUAL = SEMAPV + "ManualMappingCuration"
UNSPECIFIED = SEMAPV + "UnspecifiedMatching"
_BY_A_PERSON = (MANUAL, SEMAPV + "MappingReview")

# What SSSOM has no slot for. A verdict needs none of these; with them, it can be undone after a round trip.
PROPOSED_RELATION = SM + "proposedRelation"
PROPOSED_JUSTIFICATION = SM + "proposedJustification"
REVIEWED_AT = SM + "reviewedAt"
EARLIER_COMMENT = SM + "earlierComment"
BULK = (
    SM + "bulk"
)  # the decision and its step, so that a row whose decision was edited is no longer of the step
WITHHELD = SM + "withheld"  # why an unsure pair does not hold
OWN_FIELDS = (PROPOSED_RELATION, PROPOSED_JUSTIFICATION, REVIEWED_AT, EARLIER_COMMENT, BULK, WITHHELD)

_AS_REVIEWER = ("reviewer_id", "reviewer_label", "review_date")
_AS_AUTHOR = ("author_id", "author_label", "mapping_date")


@lru_cache(maxsize=1024)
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
    accepted = not negated and (agreement is None or agreement > 0)
    decision, _, step = row.pop(BULK, "").partition(" ")
    row.pop(WITHHELD, None)
    verdict = Verdict(
        accepted=accepted,
        who=row.pop(id_slot, None) or row.pop(label_slot, None),
        when=_take_time(row, date_slot),
        comment=row.pop("comment", None),
        proposed={str(relation): relation for relation in Relation}.get(row.pop(PROPOSED_RELATION, "")),
        bulk=step if step and decision == _decision(accepted) else None,
    )
    for field, slot in ((PROPOSED_JUSTIFICATION, "mapping_justification"), (EARLIER_COMMENT, "comment")):
        if field in row:
            row[slot] = row.pop(field)
    return verdict


def take_doubt(row: Row) -> tuple[Doubt | None, str | None]:
    """SSSOM's agreement of 0 is "unsure". Also why the pair does not hold. The fields leave the row."""
    if parse_number(row.get("reviewer_agreement", "")) != 0:
        return None, None
    del row["reviewer_agreement"]
    who = row.pop("reviewer_id", None) or row.pop("reviewer_label", None)
    doubt = Doubt(who, _take_time(row, "review_date"), row.pop("comment", None))
    if EARLIER_COMMENT in row:
        row["comment"] = row.pop(EARLIER_COMMENT)
    return doubt, row.pop(WITHHELD, None)


def put_doubt(row: Row, doubt: Doubt, withheld: str | None) -> None:
    _put_signature(row, doubt, _AS_REVIEWER)
    row["reviewer_agreement"] = "0.0"
    if withheld:
        row[WITHHELD] = withheld


def _decision(accepted: bool) -> str:
    return "accepted" if accepted else "rejected"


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
    _put_signature(row, verdict, _AS_AUTHOR if own_work else _AS_REVIEWER)
    if verdict.proposed:
        row[PROPOSED_RELATION] = verdict.proposed.value
    _put_decision(row, verdict)
    if verdict.bulk:  # nobody looked at the pair, so the matcher's justification stays
        row[BULK] = f"{_decision(verdict.accepted)} {verdict.bulk}"
        return

    reviewed_elsewhere = verdict.proposed is None and verdict.who and not own_work
    if justification not in _BY_A_PERSON and not reviewed_elsewhere:
        row["mapping_justification"] = MANUAL
        if justification or verdict.proposed:
            row[PROPOSED_JUSTIFICATION] = justification or UNSPECIFIED


def _put_signature(row: Row, verdict: Verdict | Doubt, slots: tuple[str, str, str]) -> None:
    id_slot, label_slot, date_slot = slots
    if verdict.who:
        row.pop(id_slot, None)
        row[id_slot if _is_identified(verdict.who) else label_slot] = orcid_iri(verdict.who) or verdict.who
    if verdict.when:
        row[date_slot] = verdict.when[:10]
        if verdict.when != row[date_slot]:
            row[REVIEWED_AT] = verdict.when
    if "comment" in row:
        row[EARLIER_COMMENT] = row.pop("comment")
    if verdict.comment:
        row["comment"] = verdict.comment


def _put_decision(row: Row, verdict: Verdict) -> None:
    agreement = parse_number(row.get("reviewer_agreement", "")) or 0
    if not verdict.accepted and agreement < 0:
        return  # the reviewer's doubt says it already, and `Not` would turn that into doubt of the opposite
    if not verdict.accepted:
        row["predicate_modifier"] = "Not"
    if agreement <= 0:
        row.pop("reviewer_agreement", None)


def _is_identified(who: str | None) -> bool:
    return bool(who) and all(map(is_iri, split_values("author_id", orcid_iri(who or "") or who or "")))
