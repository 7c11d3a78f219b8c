"""Keeping in the catalog how much was written, so that a loss can be noticed later."""

from collections.abc import Iterable
from functools import partial

import pyoxigraph
from pyoxigraph import NamedNode

from storematch.model.vocabulary import alignment_graph, records_graph
from storematch.store.embedded.store import EmbeddedStore
from storematch.store.protocol import Change, Filler, Store, graph_of
from storematch.store.queries import query_text
from storematch.store.schema.catalog import Sizes, put_sizes, read_catalog
from storematch.store.schema.losses import warn_before_rewriting
from storematch.store.schema.record_sizes import RecordSizes, Row, measure, record_rows
from storematch.store.updates import is_result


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


def write_allowing_for_merging(store: Store, change: Change) -> None:
    """A server may hold equal values, such as 1 and 1.0, as one. That is no loss, so it lowers the size."""
    if isinstance(store, EmbeddedStore):
        return store.write(change)
    bounds = _watch_fillers(change)
    store.write(change)
    correction = Change()
    for entry in read_catalog(store).ontologies.values() if bounds else ():
        if entry.graph in bounds and (size := entry.sizes.statements):
            sent, mergeable = bounds[entry.graph]
            if 0 < (merged := sent - size_of(store, entry.graph)) <= mergeable:
                put_sizes(correction, entry.graph, entry.sizes, Sizes(size - merged))
    if correction.insert:
        store.write(correction)


def _watch_fillers(change: Change) -> dict[str, tuple[int, int]]:
    """Once they are filled: for graphs with values to merge, their statements and the most that can go."""
    bounds: dict[str, tuple[int, int]] = {}
    watched: set[str] = set()

    def fill_and_look(graph: str, fill: Filler, into: pyoxigraph.Store, place: NamedNode) -> None:
        fill(into, place)
        local = EmbeddedStore(into)
        if mergeable := int(local.select(query_text("store/mergeable"), [place.value])["mergeable"][0]):
            bounds[graph] = size_of(local, place.value), mergeable
        watch_new()  # a filler may add imports

    def watch_new() -> None:
        for graph in change.replace.keys() - watched:
            watched.add(graph)
            if not is_result(graph):
                change.replace[graph] = partial(fill_and_look, graph, change.replace[graph])

    watch_new()
    return bounds


def _inserted_rows(change: Change, name: str) -> set[Row]:
    quads = (quad for quad in change.insert if graph_of(quad) == records_graph(name))
    return {(q.subject.value, q.predicate.value, q.object.value) for q in quads}  # type: ignore[union-attr]
