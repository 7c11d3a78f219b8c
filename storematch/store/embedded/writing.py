"""All-or-nothing writes to Oxigraph in this process.

One update is one transaction, but a bulk load is several times quicker. So a new graph is loaded in place,
after a mark that calls it unfinished. The transaction removes the mark; whoever finds one drops its graph.
"""

from contextlib import suppress

import pyoxigraph
from pyoxigraph import BlankNode, NamedNode, Quad

from storematch.model.errors import warn
from storematch.model.scope import DEFAULT_GRAPH
from storematch.runtime.progress import tracked
from storematch.store import staging, updates
from storematch.store.embedded.tables import table_of
from storematch.store.protocol import Change, Filler, Statements
from storematch.store.queries import iri, query_text

MANY_STATEMENTS = 10_000  # a transaction takes ten times as long as a bulk load, and is held in memory
LONG_UPDATE = 5_000_000  # characters
REMOVED_AT_ONCE = 50_000  # statements

_MARKS = NamedNode(staging.STAGING + "unfinished")


def write(oxigraph: pyoxigraph.Store, change: Change) -> None:
    try:
        with staging.writing() as name:
            steps = [updates.drop(graph) for graph in change.drop]
            finished = []
            for number, (graph, fill) in enumerate(change.fillings()):
                is_new = graph != DEFAULT_GRAPH and not oxigraph.contains_named_graph(iri(graph))
                if updates.is_result(graph) and not (is_new and _are_many(fill)):
                    steps += _replacing(oxigraph, graph, fill, is_dropped=graph in change.drop)
                    continue
                place = iri(graph if is_new and graph not in change.drop else f"{name}{number}")
                finished.append(Quad(NamedNode(name), staging.FILLS, place, _MARKS))
                oxigraph.add(finished[-1])
                oxigraph.add_graph(place)
                fill(oxigraph, place)
                if place.value != graph:
                    steps.append(updates.move(place.value, graph))
            steps += updates.forget(change.forget)
            steps += updates.delete([*change.delete, *finished])
            steps += updates.insert(change.insert)
            oxigraph.update(updates.request(steps))
            if sum(map(len, steps)) > LONG_UPDATE:
                with suppress(OSError):  # the log holds it; this only spares the next opening its replay
                    oxigraph.flush()
    finally:
        clear_unfinished(oxigraph)


def clear_unfinished(oxigraph: pyoxigraph.Store) -> None:
    with suppress(OSError, RuntimeError):  # no room or no right to write: the next opening tries again
        if oxigraph.contains_named_graph(_MARKS):
            for mark in _abandoned(oxigraph):
                _remove(oxigraph, iri(mark.object.value))  # type: ignore[union-attr]
                oxigraph.remove(mark)
            if not staging.is_any_running_here():
                oxigraph.remove_graph(_MARKS)


def _remove(oxigraph: pyoxigraph.Store, graph: NamedNode) -> None:
    """In parts, as a transaction is held in memory. After a further kill, the parts that are gone stay so."""
    size = int(table_of(oxigraph.query(query_text("store/size"), default_graph=graph))["size"][0])
    if parts := size // REMOVED_AT_ONCE:
        warn(f"Clearing {size:,} statements of a write that did not finish. Nothing else is affected.")
        for _ in tracked("clearing", range(parts)):
            oxigraph.update(updates.clear_part(graph.value, REMOVED_AT_ONCE))
    oxigraph.remove_graph(graph)


def unfinished(oxigraph: pyoxigraph.Store) -> set[str]:
    """The graphs that readers must not see, as long as they could not be cleared."""
    graphs = {mark.object.value for mark in _abandoned(oxigraph)}  # type: ignore[union-attr]
    return graphs | {_MARKS.value} if graphs else graphs


def _abandoned(oxigraph: pyoxigraph.Store) -> list[Quad]:
    marks = oxigraph.quads_for_pattern(None, staging.FILLS, None, _MARKS)
    return [mark for mark in marks if not staging.is_running_here(mark.subject.value)]  # type: ignore[union-attr]


def _replacing(oxigraph: pyoxigraph.Store, graph: str, fill: Filler, is_dropped: bool) -> list[str]:
    """In the transaction, so that not even another program ever sees a part of it."""
    if _are_many(fill) and not is_dropped:
        return _differences(oxigraph, graph, _in_memory(graph, fill))
    if isinstance(fill, Statements):
        return updates.replace_by_lines(graph, fill.text)
    return updates.replace(graph, _in_memory(graph, fill))


def _in_memory(graph: str, fill: Filler) -> pyoxigraph.Store:
    scratch = pyoxigraph.Store()
    fill(scratch, iri(graph))
    return scratch


def _are_many(fill: Filler) -> bool:
    return isinstance(fill, Statements) and fill.count > MANY_STATEMENTS


def _differences(oxigraph: pyoxigraph.Store, graph: str, content: pyoxigraph.Store) -> list[str]:
    """A new match leaves most statements as they were."""
    old, new = set(oxigraph.quads_for_pattern(None, None, None, iri(graph))), set(content)
    gone = old - new
    if any(isinstance(term, BlankNode) for quad in gone for term in (quad.subject, quad.object)):
        return updates.replace(graph, new)  # no update can name them
    return [*updates.delete(gone), *updates.insert(new - old)]
