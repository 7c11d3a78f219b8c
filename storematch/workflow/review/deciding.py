"""Accepting, rejecting and doubting one pair, and taking it back."""

from collections.abc import Callable
from dataclasses import dataclass, replace

from storematch.formats.bridge import bridge_triples
from storematch.model import Correspondence, Doubt, Entity, InputError, Relation
from storematch.model.errors import did_you_mean, warn
from storematch.store.protocol import Store
from storematch.store.schema.catalog import read_catalog
from storematch.store.schema.verdicts import PairRecord, read_no_matches, read_pair, write_verdicts
from storematch.workflow.ontologies.terms import Terms
from storematch.workflow.review.displacing import notices_of_overruling, notices_of_rivals
from storematch.workflow.review.history import added, decided, doubted, new_verdict, undone, unproposed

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
    verdict = new_verdict(True, who, comment)
    new = decided(chosen, verdict, wanted) if chosen else added(first, second, wanted, verdict)
    if not bridge_triples(new.correspondence):
        _object_to_missing_axiom(new.correspondence, refuse=chosen is None or wanted is not None)
    others = [_in_agreement(record, new.correspondence) for record in records if record is not chosen]
    rivals = list(notices_of_rivals(store, name, new.correspondence))
    lifted = _write(store, name, (first.iri, second.iri), [new, *others])
    decision = Decision(chosen.correspondence if chosen else None, new.correspondence)
    for notice in (*notices_of_overruling(decision.before, decision.record), *lifted, *rivals):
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
    records, verdict = read_pair(store, name, (first.iri, second.iri)), new_verdict(False, who, comment)
    new = [decided(record, verdict) for record in records] or [added(first, second, None, verdict)]
    return _replace(store, name, records, new, tell)


def unsure(
    store: Store,
    name: str,
    source: str,
    target: str,
    *,
    who: str | None = None,
    comment: str | None = None,
    tell: Callable[[str], None] = warn,
) -> Decision:
    """Set a pair aside for later, in place of any verdict. It holds only as long as a matcher proposes it."""
    first, second, _ = _pair(store, name, source, target)
    records, signed = read_pair(store, name, (first.iri, second.iri)), new_verdict(False, who, comment)
    doubt = Doubt(signed.who, signed.when, signed.comment)
    new = [doubted(record, doubt) for record in records]
    new = new or [PairRecord(unproposed(Correspondence(first, second, confidence_stated=False), doubt))]
    return _replace(store, name, records, new, tell)


def undo(
    store: Store, name: str, source: str, target: str, *, tell: Callable[[str], None] = warn
) -> Decision:
    """The pair is again as it was before its last verdict; if a person added it, it goes."""
    first, second, _ = _pair(store, name, source, target)
    records = read_pair(store, name, (first.iri, second.iri))
    judged = next((r for r in records if r.correspondence.verdict or r.correspondence.doubt), None)
    if judged is None:
        raise InputError(f"'{name}' has no verdict on {first.name} and {second.name}, so none can be undone.")
    for notice in _write(store, name, (first.iri, second.iri), [*filter(None, map(undone, records))]):
        tell(notice)
    restored = undone(judged)
    return Decision(judged.correspondence, restored.correspondence if restored else None)


def parse_relation(word: Relation | str) -> Relation:
    if relation := _RELATIONS.get(word.strip().lower()):
        return relation
    raise InputError(f"There is no relation '{word}'.{did_you_mean(word, _RELATIONS)}")


def _replace(
    store: Store, name: str, old: list[PairRecord], new: list[PairRecord], tell: Callable[[str], None]
) -> Decision:
    decision = Decision(old[0].correspondence if old else None, new[0].correspondence)
    lifted = _write(store, name, decision.record.pair, new)
    for notice in (*notices_of_overruling(decision.before, decision.record), *lifted):
        tell(notice)
    return decision


def _write(store: Store, name: str, pair: tuple[str, str], records: list[PairRecord]) -> list[str]:
    """An equivalence that holds lifts "no match exists" from its terms. Returns the notices of that."""
    equated = {key for record in records for key in record.correspondence.equated}
    lifted = [mark for key, mark in read_no_matches(store, name).items() if key in equated] if equated else []
    write_verdicts(store, name, {pair: records}, {mark.key: None for mark in lifted})
    return [
        f"This lifts the verdict{f' of {mark.who}' * bool(mark.who)} that no match exists for "
        f"{mark.term.name}. `no-match` gives it again."
        for mark in lifted
    ]


def _pair(store: Store, name: str, source: str, target: str) -> tuple[Entity, Entity, bool]:
    return Terms(store, read_catalog(store).alignment(name)).pair(source, target)


def _fitness(record: Correspondence, wanted: Relation | None) -> tuple[bool, ...]:
    """Which of a pair's several records an acceptance is about; the lowest wins."""
    return record.relation is not wanted, not record.accepted, not record.holds, record.outranked


def _in_agreement(record: PairRecord, accepted: Correspondence) -> PairRecord:
    """An acceptance overrules each of a file's rows that deny it."""
    old = record.correspondence
    if old.denied and old.relation is accepted.relation and accepted.verdict:
        return decided(record, accepted.verdict)
    if old.doubt:  # the pair is decided now
        return PairRecord(replace(old, doubt=None), record.overruled)
    return record


def _object_to_missing_axiom(record: Correspondence, refuse: bool) -> None:
    first, second = (f"{end.name} ({end.kind or 'unknown'})" for end in (record.source, record.target))
    cause = f"No axiom can state that {first} and {second} are in the relation '{record.relation}'."
    if refuse:
        raise InputError(f"{cause} Pair terms of one kind, or choose another --relation.")
    warn(f"{cause} The verdict is kept as a record only.")
