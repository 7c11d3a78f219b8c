"""Keeping in the catalog how much was written, so that a loss can be noticed later."""

from collections.abc import Iterable
from functools import partial
from typing import cast

import pyoxigraph
from pyoxigraph import NamedNode

from storematch.model.vocabulary import alignment_graph, records_graph
from storematch.store.embedded.store import EmbeddedStore
from storematch.store.protocol import Change, Filler, Statements, Store, graph_of
from storematch.store.queries import query_text
from storematch.store.schema.catalog import Sizes, put_sizes, read_catalog
from storematch.store.schema.losses import warn_before_rewriting
from storematch.store.schema.record_sizes import RecordSizes, Row, measure, measure_outlines
from storematch.store.schema.records import Records
from storematch.store.updates import is_result


def size_of(store: Store, graph: str) -> int:
    return int(store.select(query_text("store/size"), [graph])["size"][0])


def count_when_filled(change: Change, graph: str) -> None:
    """Give the new entry of a graph that the change replaces its size."""
    fill = change.replace[graph]

    def fill_and_count(into: pyoxigraph.Store, place: NamedNode) -> None:
        fill(into, place)
        put_sizes(change, graph, Sizes(), Sizes(size_of(EmbeddedStore(into), place.value)))

    change.replace[graph] = fill_and_count


def count_alignment(store: Store, change: Change, name: str) -> None:
    """The last step of a change that replaces an alignment's axioms and records by `put_records`."""
    entry = read_catalog(store).alignments.get(name)
    if entry:
        warn_before_rewriting(store, entry)
    axioms = cast(Statements, change.replace[alignment_graph(name)])
    records = cast(Records, change.replace[records_graph(name)])
    new = Sizes(axioms.count, measure_outlines(records.outlines))
    put_sizes(change, alignment_graph(name), entry.sizes if entry else Sizes(), new)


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
