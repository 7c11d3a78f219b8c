"""Accepting and rejecting pairs, and taking it back."""

import getpass
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace

from storematch.formats.bridge import bridge_triples
from storematch.model import Correspondence, Entity, InputError, Relation, Verdict
from storematch.model.errors import did_you_mean, warn
from storematch.model.vocabulary import SEMAPV
from storematch.store.protocol import Store
from storematch.store.schema.catalog import now, read_catalog
from storematch.store.schema.verdicts import Overruled, PairRecord, read_pair, write_pair
from storematch.workflow.ontologies.terms import SOURCE, TARGET, Terms, UnknownTerm
from storematch.workflow.review.displacing import notices_of_overruling, notices_of_rivals

_RELATIONS = {
    spelling: relation
    for relation in Relation
    if relation is not Relation.OTHER
    for spelling in (relation.symbol, relation.value)
}


@dataclass(frozen=True)
class Decision:
    """The pair's record on either side of a change. None where the alignment has no record of it."""

    before: Correspondence | None
    after: Correspondence | None

    @property
    def record(self) -> Correspondence:
        """The latest that there is."""
        record = self.after or self.before
        assert record is not None
        return record


def accept(
    store: Store,
    name: str,
    source: str,
    target: str,
    *,
    relation: Relation | str | None = None,
    who: str | None = None,
    comment: str | None = None,
    tell: Callable[[str], None] = warn,
) -> Decision:
    """Terms are IRIs, CURIEs or labels. With no relation, a pair keeps its own; a new one is equivalent.

    `tell` hears of what the verdict displaces.
    """
    wanted = None if relation is None else parse_relation(relation)
    first, second, turned = _pair(store, name, source, target)
    wanted = wanted.inverse if wanted and turned else wanted
    records = read_pair(store, name, (first.iri, second.iri))
    chosen = min(records, key=lambda record: _fitness(record.correspondence, wanted), default=None)
    decided = _decided(chosen, first, second, wanted, _verdict(True, who, comment))
    if not bridge_triples(decided.correspondence):
        _object_to_missing_axiom(decided.correspondence, refuse=chosen is None or wanted is not None)
    others = [_in_agreement(record, decided.correspondence) for record in records if record is not chosen]
    rivals = list(notices_of_rivals(store, name, decided.correspondence))
    write_pair(store, name, (first.iri, second.iri), [decided, *others])
    decision = Decision(chosen.correspondence if chosen else None, decided.correspondence)
    for notice in (*notices_of_overruling(decision.before, decision.record), *rivals):
        tell(notice)
    return decision


def reject(
    store: Store,
    name: str,
    source: str,
    target: str,
    *,
    who: str | None = None,
    comment: str | None = None,
    tell: Callable[[str], None] = warn,
) -> Decision:
    """The pair goes, whatever its relation. One that is not there yet is barred from later matches."""
    first, second, _ = _pair(store, name, source, target)
    records, verdict = read_pair(store, name, (first.iri, second.iri)), _verdict(False, who, comment)
    decided = [_decided(record, first, second, None, verdict) for record in records or (None,)]
    write_pair(store, name, (first.iri, second.iri), decided)
    decision = Decision(records[0].correspondence if records else None, decided[0].correspondence)
    for notice in notices_of_overruling(decision.before, decision.record):
        tell(notice)
    return decision


def undo(store: Store, name: str, source: str, target: str) -> Decision:
    """The pair is again as it was before its last verdict; if a person added it, it goes."""
    first, second, _ = _pair(store, name, source, target)
    records = read_pair(store, name, (first.iri, second.iri))
    decided = next((record for record in records if record.correspondence.verdict), None)
    if decided is None:
        raise InputError(f"'{name}' has no verdict on {first.name} and {second.name}, so none can be undone.")
    write_pair(store, name, (first.iri, second.iri), [kept for r in records if (kept := _undone(r))])
    restored = _undone(decided)
    return Decision(decided.correspondence, restored.correspondence if restored else None)


def parse_relation(word: Relation | str) -> Relation:
    if relation := _RELATIONS.get(word.strip().lower()):
        return relation
    raise InputError(f"There is no relation '{word}'.{did_you_mean(word, _RELATIONS)}")


def _pair(store: Store, name: str, source: str, target: str) -> tuple[Entity, Entity, bool]:
    """The two terms from source to target, and whether they were given the other way round."""
    terms = Terms(store, read_catalog(store).alignment(name))
    try:
        return terms.find(source, SOURCE), terms.find(target, TARGET), False
    except UnknownTerm:
        with suppress(UnknownTerm):
            return terms.find(target, SOURCE), terms.find(source, TARGET), True
        raise


def _fitness(record: Correspondence, wanted: Relation | None) -> tuple[bool, ...]:
    """Which of a pair's several records an acceptance is about; the lowest wins."""
    return record.relation is not wanted, not record.accepted, not record.holds, record.outranked


def _in_agreement(record: PairRecord, accepted: Correspondence) -> PairRecord:
    """An acceptance overrules each of a file's rows that deny it."""
    old = record.correspondence
    if old.denied and old.relation is accepted.relation and accepted.verdict:
        return _decided(record, old.source, old.target, None, accepted.verdict)
    return record


def _verdict(accepted: bool, who: str | None, comment: str | None) -> Verdict:
    if not who:
        with suppress(OSError, KeyError):  # a container's user may have no name
            who = getpass.getuser()
    for text in (who, comment):
        if text and text != text.encode(errors="replace").decode():
            raise InputError("The reviewer's name and the comment must be valid UTF-8.")
    return Verdict(accepted, who or None, now(), comment or None)


def _decided(
    record: PairRecord | None, source: Entity, target: Entity, relation: Relation | None, verdict: Verdict
) -> PairRecord:
    if record is None:
        justification = SEMAPV + "ManualMappingCuration"
        added = Correspondence(source, target, relation or Relation.EQUIVALENT, 1.0, justification)
        return PairRecord(replace(added, verdict=verdict))
    old = record.correspondence
    if old.verdict and verdict.comment is None and old.verdict.accepted == verdict.accepted:
        verdict = replace(verdict, comment=old.verdict.comment)
    verdict = replace(verdict, proposed=old.verdict.proposed if old.verdict else old.relation)
    relation = relation or old.relation
    predicate = old.predicate if relation is old.relation else None
    new = replace(old, relation=relation, verdict=verdict, removed=None, negated=False, predicate=predicate)
    new = replace(new, outranked=False)
    overruled = Overruled(old.relation, old.verdict, old.removed, old.negated, old.predicate, old.removal)
    return PairRecord(new, (*record.overruled, overruled))


def _undone(record: PairRecord) -> PairRecord | None:
    current = record.correspondence
    if current.verdict is None:
        return record
    if record.overruled:
        return PairRecord(replace(current, **vars(record.overruled[-1])), record.overruled[:-1])
    if current.verdict.proposed is None:
        return None
    predicate = current.predicate if current.relation is current.verdict.proposed else None
    return PairRecord(replace(current, relation=current.verdict.proposed, verdict=None, predicate=predicate))


def _object_to_missing_axiom(record: Correspondence, refuse: bool) -> None:
    first, second = (f"{end.name} ({end.kind or 'unknown'})" for end in (record.source, record.target))
    cause = f"No axiom can state that {first} and {second} are in the relation '{record.relation}'."
    if refuse:
        raise InputError(f"{cause} Pair terms of one kind, or choose another --relation.")
    warn(f"{cause} The verdict is kept as a record only.")
