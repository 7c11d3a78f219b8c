"""The verdict that the other ontology has no equivalent of a term."""

from collections.abc import Callable
from dataclasses import dataclass

from storematch.model import Correspondence, Entity, InputError, NoMatch, Relation, Verdict
from storematch.model.errors import warn
from storematch.model.vocabulary import records_graph
from storematch.store.protocol import Store
from storematch.store.queries import bind, iri, query_text
from storematch.store.schema.catalog import read_catalog
from storematch.store.schema.verdicts import Pair, PairRecord, read_no_matches, read_pair, write_verdicts
from storematch.workflow.ontologies.terms import Terms
from storematch.workflow.review.displacing import notices_of_overruling
from storematch.workflow.review.history import decided, new_verdict, undone

_REASON = "No match exists for"


@dataclass(frozen=True)
class TermDecision:
    """A verdict that no match exists, and the term's pairs that went with it, as they are now."""

    no_match: NoMatch
    records: tuple[Correspondence, ...]


def no_match(
    store: Store,
    name: str,
    term: str,
    *,
    side: str | None = None,
    who: str | None = None,
    comment: str | None = None,
    tell: Callable[[str], None] = warn,
) -> TermDecision:
    """The term's equivalences are rejected with it, and no later match proposes another."""
    entity, side = Terms(store, read_catalog(store).alignment(name)).with_side(term, side)
    signed = new_verdict(True, who, comment)
    mark = NoMatch(entity, side, signed.who, signed.when, signed.comment)
    pairs, changed = {}, []
    for pair, records in _records_of(store, name, entity, side).items():
        new = [decided(r, rejection(mark)) if _contradicts(r.correspondence) else r for r in records]
        if new != records:
            pairs[pair] = new
            changed += [
                (a.correspondence, b.correspondence) for a, b in zip(records, new, strict=True) if a != b
            ]
    write_verdicts(store, name, pairs, {mark.key: mark})
    for before, after in changed:
        for notice in notices_of_overruling(before, after):
            tell(notice)
    return TermDecision(mark, tuple(after for _, after in changed))


def undo_no_match(store: Store, name: str, term: str, *, side: str | None = None) -> TermDecision:
    """The pairs that it rejected return, but for those whose other term has no match."""
    marks = read_no_matches(store, name)
    # A mark outlives its term, so an IRI is not looked up.
    known = [mark for mark in marks.values() if mark.term.iri == term and side in (None, mark.side)]
    if len(known) != 1:
        entity, side = Terms(store, read_catalog(store).alignment(name)).with_side(term, side)
        if (side, entity.iri) not in marks:
            raise InputError(
                f"'{name}' has no verdict that no match exists for {entity.name}. "
                "To undo the verdict on a pair, give both its terms."
            )
        known = [marks[side, entity.iri]]
    mark = marks.pop(known[0].key)
    pairs, restored = {}, []
    for pair, records in _records_of(store, name, mark.term, mark.side).items():
        if ("source", pair[0]) in marks or ("target", pair[1]) in marks:
            continue
        new = [undone(r) if _went_with_a_mark(r.correspondence) else r for r in records]
        if new != records:
            pairs[pair] = list(filter(None, new))
            restored += [r.correspondence for r in pairs[pair] if r not in records]
    write_verdicts(store, name, pairs, {mark.key: None})
    return TermDecision(mark, tuple(restored))


def rejection(mark: NoMatch) -> Verdict:
    """Of a pair that gives the term an equivalent."""
    return Verdict(False, mark.who, mark.when, f"{_REASON} {mark.term.name}.")


def _contradicts(record: Correspondence) -> bool:
    """Also one that repair removed, which a later repair could put back."""
    return record.relation is Relation.EQUIVALENT and not record.denied


def _went_with_a_mark(record: Correspondence) -> bool:
    return record.denied and bool(record.verdict and (record.verdict.comment or "").startswith(_REASON))


def _records_of(store: Store, name: str, term: Entity, side: str) -> dict[Pair, list[PairRecord]]:
    query = bind(query_text("review/pairs-of-term"), "?term", [iri(term.iri)])
    pairs = set(store.select(query, [records_graph(name)]).rows("source", "target"))
    own = ((s, t) for s, t in sorted(pairs) if term.iri == (s if side == "source" else t))
    return {pair: read_pair(store, name, pair) for pair in own}
