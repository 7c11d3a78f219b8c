"""What a verdict makes of a record, and the way back."""

import getpass
from contextlib import suppress
from dataclasses import fields, replace

from storematch.model import Correspondence, Doubt, Entity, InputError, Relation, Verdict
from storematch.model.correspondence import NOT_PROPOSED
from storematch.model.vocabulary import SEMAPV
from storematch.store.schema.catalog import now
from storematch.store.schema.verdicts import Overruled, PairRecord


def new_verdict(accepted: bool, who: str | None, comment: str | None) -> Verdict:
    if not who:
        with suppress(OSError, KeyError):  # a container's user may have no name
            who = getpass.getuser()
    for text in (who, comment):
        if text and text != text.encode(errors="replace").decode():
            raise InputError("The reviewer's name and the comment must be valid UTF-8.")
    return Verdict(accepted, who or None, now(), comment or None)


def added(source: Entity, target: Entity, relation: Relation | None, verdict: Verdict) -> PairRecord:
    """The record of a pair that nothing proposed."""
    relation, justification = relation or Relation.EQUIVALENT, SEMAPV + "ManualMappingCuration"
    return PairRecord(Correspondence(source, target, relation, 1.0, justification, verdict=verdict))


def decided(record: PairRecord, verdict: Verdict, relation: Relation | None = None) -> PairRecord:
    old = record.correspondence
    if old.verdict and verdict.comment is None and old.verdict.accepted == verdict.accepted:
        verdict = replace(verdict, comment=old.verdict.comment)
    proposed = old.verdict.proposed if old.verdict else None if old.removed == NOT_PROPOSED else old.relation
    relation = relation or old.relation
    predicate = old.predicate if relation is old.relation else None
    new = replace(old, relation=relation, verdict=replace(verdict, proposed=proposed), predicate=predicate)
    return _after(record, replace(new, removed=None, negated=False, outranked=False, doubt=None))


def doubted(record: PairRecord, doubt: Doubt) -> PairRecord:
    """The pair as it was before any verdict, with the doubt. If nothing proposed it, it does not hold."""
    first: PairRecord | None = record
    while first and (first.correspondence.verdict or first.correspondence.doubt):
        first = undone(first)
    if first and not (first.correspondence.negated or first.correspondence.outranked):
        return _after(record, replace(first.correspondence, doubt=doubt))
    return _after(record, unproposed(record.correspondence, doubt))


def unproposed(record: Correspondence, doubt: Doubt) -> Correspondence:
    plain = replace(record, verdict=None, negated=False, outranked=False, removal=None)
    return replace(plain, removed=NOT_PROPOSED, doubt=doubt)


def undone(record: PairRecord) -> PairRecord | None:
    """None if the pair was there only for its verdict."""
    current = record.correspondence
    if not (current.verdict or current.doubt):
        return record
    if record.overruled:
        return PairRecord(replace(current, **vars(record.overruled[-1])), record.overruled[:-1])
    if current.verdict is None:
        return None if current.removed == NOT_PROPOSED else PairRecord(replace(current, doubt=None))
    if current.verdict.proposed is None:
        return None
    predicate = current.predicate if current.relation is current.verdict.proposed else None
    return PairRecord(replace(current, relation=current.verdict.proposed, verdict=None, predicate=predicate))


def _after(record: PairRecord, new: Correspondence) -> PairRecord:
    overruled = Overruled(*(getattr(record.correspondence, field.name) for field in fields(Overruled)))
    return PairRecord(new, (*record.overruled, overruled))
