"""Keeping in the catalog how much was written, so that a loss can be noticed later."""

from collections.abc import Iterable, Mapping

import pyoxigraph
from pyoxigraph import NamedNode

from storematch.model.vocabulary import alignment_graph, records_graph
from storematch.store.catalog import Sizes, put_sizes, read_catalog
from storematch.store.embedded import EmbeddedStore
from storematch.store.losses import warn_before_rewriting
from storematch.store.protocol import Change, Store, graph_of
from storematch.store.queries import query_text
from storematch.store.record_sizes import RecordSizes, Row, measure, record_rows


def size_of(store: Store, graph: str) -> int:
    return int(store.select(query_text("store/size"), [graph])["size"][0])


def count_when_filled(change: Change, graph: str, old: int | None = None) -> None:
    """Give the entry of a graph that the change replaces its size, in place of the `old` one."""
    fill = change.replace[graph]

    def fill_and_count(into: pyoxigraph.Store, place: NamedNode) -> None:
        fill(into, place)
        put_sizes(change, graph, Sizes(old), Sizes(size_of(EmbeddedStore(into), place.value)))

    change.replace[graph] = fill_and_count


def count_alignment(store: Store, change: Change, name: str) -> None:
    """For a change that replaces an alignment's axioms and records."""
    entry, fill = read_catalog(store).alignments.get(name), change.replace[records_graph(name)]
    old = entry.sizes if entry else Sizes()
    if entry:
        warn_before_rewriting(store, entry)

    def fill_and_count(into: pyoxigraph.Store, place: NamedNode) -> None:
        fill(into, place)
        added = _inserted_rows(change, name)
        new = measure(record_rows(EmbeddedStore(into), place.value) | added)
        put_sizes(change, alignment_graph(name), Sizes(records=old.records), Sizes(records=new))

    change.replace[records_graph(name)] = fill_and_count
    count_when_filled(change, alignment_graph(name), old.statements)


def count_verdict(store: Store, change: Change, name: str, gone: Iterable[Row], axioms: int) -> None:
    """For a change that inserts records in place of the statements `gone`, and adds so many `axioms`.

    The sizes move by the difference, so what was lost before is still missed.
    """
    old = read_catalog(store).alignment(name).sizes
    if old.statements is None or old.records is None:
        return
    before, after = measure(gone), measure(_inserted_rows(change, name))
    records = RecordSizes(
        old.records.statements + after.statements - before.statements,
        old.records.fixed + after.fixed - before.fixed,
        old.records.checksum ^ after.checksum ^ before.checksum,
    )
    put_sizes(change, alignment_graph(name), old, Sizes(old.statements + axioms, records))


def allow_for_merging(store: Store, graphs: Iterable[str], sent: Mapping[str, int] | None = None) -> None:
    """After a write: a server may hold equal values, such as 1 and 1.0, as one, and that is no loss.

    The write itself fails if more is missing than that explains. `sent` has the statements that each graph
    was given, where that may differ from its size in the catalog.
    """
    if isinstance(store, EmbeddedStore):
        return
    change, written = Change(), set(graphs)
    for entry in read_catalog(store).ontologies.values():
        if entry.graph in written and (size := entry.sizes.statements):
            merged = (sent or {}).get(entry.graph, size) - size_of(store, entry.graph)
            if merged > 0:
                put_sizes(change, entry.graph, entry.sizes, Sizes(size - merged))
    if change.insert:
        store.write(change)


def _inserted_rows(change: Change, name: str) -> set[Row]:
    quads = (quad for quad in change.insert if graph_of(quad) == records_graph(name))
    return {(q.subject.value, q.predicate.value, q.object.value) for q in quads}  # type: ignore[union-attr]
