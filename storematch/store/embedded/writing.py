"""All-or-nothing writes to Oxigraph in this process.

One update is one transaction, but a bulk load is several times quicker. So a new graph is loaded in place,
after a mark that calls it unfinished. The transaction removes the mark; whoever finds one drops its graph.
"""

from contextlib import suppress
from functools import partial

import pyoxigraph
from pyoxigraph import BlankNode, NamedNode, Quad

from storematch.model.scope import DEFAULT_GRAPH
from storematch.model.vocabulary import records_graph
from storematch.store import staging, updates
from storematch.store.protocol import Change, Filler
from storematch.store.queries import iri

MANY_RECORDS = 50_000  # statements; a transaction of a million takes minutes and gigabytes
LONG_UPDATE = 5_000_000  # characters

_MARKS = NamedNode(staging.STAGING + "unfinished")


def write(oxigraph: pyoxigraph.Store, change: Change) -> None:
    try:
        with staging.writing() as name:
            steps = [updates.drop(graph) for graph in change.drop]
            finished = []
            for number, (graph, fill) in enumerate(change.fillings()):
                is_new = graph != DEFAULT_GRAPH and not oxigraph.contains_named_graph(iri(graph))
                if updates.is_result(graph):  # so not even another program ever sees a part of it
                    content = _in_memory(graph, fill)
                    if not _are_many_records(graph, content) or graph in change.drop:
                        steps += updates.replace(graph, content)
                        continue
                    if not is_new:
                        steps += _differences(oxigraph, graph, content)
                        continue
                    fill = partial(_copy, content)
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
                oxigraph.remove_graph(iri(mark.object.value))  # type: ignore[union-attr]
                oxigraph.remove(mark)
            if not staging.is_any_running_here():
                oxigraph.remove_graph(_MARKS)


def unfinished(oxigraph: pyoxigraph.Store) -> set[str]:
    """The graphs that readers must not see, as long as they could not be cleared."""
    graphs = {mark.object.value for mark in _abandoned(oxigraph)}  # type: ignore[union-attr]
    return graphs | {_MARKS.value} if graphs else graphs


def _abandoned(oxigraph: pyoxigraph.Store) -> list[Quad]:
    marks = oxigraph.quads_for_pattern(None, staging.FILLS, None, _MARKS)
    return [mark for mark in marks if not staging.is_running_here(mark.subject.value)]  # type: ignore[union-attr]


def _in_memory(graph: str, fill: Filler) -> pyoxigraph.Store:
    scratch = pyoxigraph.Store()
    fill(scratch, iri(graph))
    return scratch


def _are_many_records(graph: str, content: pyoxigraph.Store) -> bool:
    return graph.startswith(records_graph("")) and len(content) > MANY_RECORDS


def _differences(oxigraph: pyoxigraph.Store, graph: str, content: pyoxigraph.Store) -> list[str]:
    """Records have no blank nodes, and a new match leaves most of them as they were."""
    old, new = set(oxigraph.quads_for_pattern(None, None, None, iri(graph))), set(content)
    gone = old - new
    if any(isinstance(term, BlankNode) for quad in gone for term in (quad.subject, quad.object)):
        return updates.replace(graph, new)  # another program's, which no update can name
    return [*updates.delete(gone), *updates.insert(new - old)]


def _copy(content: pyoxigraph.Store, into: pyoxigraph.Store, place: NamedNode) -> None:
    into.bulk_extend(content)  # a new graph is loaded in place, so its quads have their graph already
