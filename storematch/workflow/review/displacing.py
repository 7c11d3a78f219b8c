"""What a verdict takes the place of: another person's verdict, or another pair of the same term."""

import tomllib
from collections.abc import Iterator
from contextlib import suppress

from storematch.model import Correspondence, Relation
from storematch.model.vocabulary import records_graph
from storematch.selection.selector import DUPLICATES, Cardinality
from storematch.store.protocol import Store
from storematch.store.queries import bind, iri, query_text
from storematch.store.schema.catalog import read_catalog
from storematch.store.schema.verdicts import read_pair

RIVALS_NAMED = 5


def notices_of_overruling(before: Correspondence | None, after: Correspondence) -> Iterator[str]:
    old, new = before and before.verdict, after.verdict or after.doubt
    if before and old and new and old.who and old.who != new.who and not old.bulk:
        what = f"accepted {_spelled(before)}" if old.accepted else f"rejected {_spelled(before)}"
        yield f"This replaces the verdict of {old.who}, who {what}. `undo` brings it back."


def notices_of_rivals(store: Store, name: str, accepted: Correspondence) -> Iterator[str]:
    """An accepted equivalence takes its terms at the next match, as far as the cardinality has it so."""
    if accepted.relation is not Relation.EQUIVALENT:
        return
    pairs = sorted(_rival_pairs(store, name, accepted) - {accepted.pair})
    records = (r.correspondence for pair in pairs[:RIVALS_NAMED] for r in read_pair(store, name, pair))
    for rival in records:
        if rival.holds and rival.relation is Relation.EQUIVALENT and not _are_copies(rival, accepted):
            fate = (
                "Both are accepted, so both stay"
                if rival.accepted
                else "Both stay for now, but the next match will displace that one"
            )
            cure = "`reject` one if it is wrong" if rival.accepted else "`accept` it to keep both"
            other = rival.target if rival.source.iri == accepted.source.iri else rival.source
            both = f"{_spelled(accepted)} shares a term with {_spelled(rival)} (<{other.iri}>)"
            yield f"{both}. {fate}; {cure}."
    if more := len(pairs[RIVALS_NAMED:]):
        yield f"Further pairs that share a term with {_spelled(accepted)}: {more:,}."


def _are_copies(*records: Correspondence) -> bool:
    return any(part.matcher == DUPLICATES for record in records for part in record.evidence)


def _rival_pairs(store: Store, name: str, accepted: Correspondence) -> set[tuple[str, str]]:
    cardinality = _cardinality(read_catalog(store).alignment(name).run.recipe)
    ends = (
        (cardinality.one_target_each, "?source", "review/equivalents-of-source", accepted.source),
        (cardinality.one_source_each, "?target", "review/equivalents-of-target", accepted.target),
    )
    queries = (bind(query_text(text), key, [iri(end.iri)]) for is_single, key, text, end in ends if is_single)
    tables = (store.select(query, [records_graph(name)]) for query in queries)
    return {(source, target) for table in tables for source, target in table.rows("source", "target")}


def _cardinality(recipe: str | None) -> Cardinality:
    """That of the run, or the default's for an imported alignment."""
    with suppress(ValueError, LookupError):
        return Cardinality(tomllib.loads(recipe or "")["selection"]["cardinality"])
    return Cardinality.ONE_TO_ONE


def _spelled(record: Correspondence) -> str:
    return f"{record.source.name} {record.relation.symbol} {record.target.name}"
