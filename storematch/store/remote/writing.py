"""A write to an endpoint: fill graphs that nobody reads, count them, then switch in one request."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import suppress
from typing import Any

import pyoxigraph
from pyoxigraph import BlankNode, Literal, NamedNode, Quad, RdfFormat

from storematch.model import ServiceError, StorematchError
from storematch.model.errors import warn
from storematch.model.vocabulary import XSD
from storematch.store import staging, updates
from storematch.store.protocol import Change, graph_of
from storematch.store.queries import iri, query_text, state
from storematch.store.remote.connection import RequestFailed
from storematch.store.remote.endpoint import Endpoint

STATEMENTS_PER_UPLOAD = 20_000
LONGEST_UPDATE = 50 * 10**6  # characters
STATEMENTS_PER_UPDATE = 500  # Virtuoso refuses some thousands


def write(endpoint: Endpoint, change: Change) -> None:
    with staging.writing() as name:
        local = pyoxigraph.Store()  # a file's syntax error comes to light before anything is sent
        steps, staged = _plan(endpoint, change, local, name)
        if staged:
            _stage(endpoint, local, staged, name)
            _switch(endpoint, [*steps, updates.drop(name)], [*staged, name])
        elif steps:
            _switch(endpoint, steps, [])
    with suppress(StorematchError):
        table = endpoint.ask(query_text("store/staged-graphs")).table()
        graphs = [g for g in dict.fromkeys(table["graph"] + table["list"]) if g.startswith(staging.STAGING)]
        _clear(endpoint, [graph for graph in graphs if not staging.may_be_running(graph)])


def _stage(endpoint: Endpoint, local: pyoxigraph.Store, staged: list[str], name: str) -> None:
    """A list of the graphs goes first, so that a later write finds them without a scan of the store."""
    try:
        listed = (Quad(iri(name), staging.FILLS, iri(graph), iri(name)) for graph in staged)
        endpoint.update(updates.request(updates.insert(listed)), repeatable=True)
        _upload(endpoint, local, staged)
    except BaseException:
        _clear(endpoint, [*staged, name])
        raise


def _plan(
    endpoint: Endpoint, change: Change, local: pyoxigraph.Store, name: str
) -> tuple[list[str], list[str]]:
    """The steps of the switch, and the graphs to stage, which this puts into `local`."""
    steps = [updates.drop(endpoint.graph_for(graph)) for graph in change.drop]
    staged: list[str] = []
    for graph, fill in change.fillings():
        place = iri(f"{name}{len(staged)}")
        fill(local, place)
        if endpoint.server.one_transaction and updates.is_result(graph):
            direct = updates.replace(graph, local.quads_for_pattern(None, None, None, place))
            if sum(map(len, steps + direct)) <= LONGEST_UPDATE:  # a third of the work of staging, and as safe
                steps += direct
                local.remove_graph(place)
                continue
        if any(local.quads_for_pattern(None, None, None, place)):
            staged.append(place.value)
            steps += _moving(endpoint, place.value, endpoint.graph_for(graph))
        else:
            steps.append(updates.drop(endpoint.graph_for(graph)))
    steps += updates.forget(change.forget)
    add = updates.add if endpoint.server.moves_graphs else updates.copy
    edits = (change.delete, updates.delete, updates.subtract), (change.insert, updates.insert, add)
    for quads, inline, from_staged in edits:
        for graph, part in updates.by_graph(quads).items():
            if len(part) <= STATEMENTS_PER_UPDATE:
                steps += inline(part)
                continue
            staged.append(f"{name}{len(staged)}")
            local.extend(Quad(q.subject, q.predicate, q.object, iri(staged[-1])) for q in part)
            steps += [from_staged(staged[-1], graph), updates.drop(staged[-1])]
    return steps, staged


def _moving(endpoint: Endpoint, staged: str, graph: str) -> list[str]:
    if endpoint.server.moves_graphs:
        return [updates.move(staged, graph)]
    return [updates.drop(graph), updates.copy(staged, graph), updates.drop(staged)]


def _upload(endpoint: Endpoint, local: pyoxigraph.Store, staged: list[str]) -> None:
    by_graph: dict[str, list[list[Quad]]] = defaultdict(list)
    shared: list[list[Quad]] = []
    for structure in _structures(local):
        graphs = set(map(graph_of, structure))
        (by_graph[graphs.pop()] if len(graphs) == 1 else shared).append(structure)
    for graph, structures in by_graph.items():
        for number, batch in enumerate(_batches(structures, STATEMENTS_PER_UPLOAD)):
            triples = (quad.triple for structure in batch for quad in structure)
            text = pyoxigraph.serialize(triples, format=RdfFormat.N_TRIPLES) or b""
            if not endpoint.upload(graph, text, first=not number):
                _insert(endpoint, batch)
    _insert(endpoint, shared)
    for graph in staged:
        _check_arrived(endpoint, list(local.quads_for_pattern(None, None, None, iri(graph))), graph)


def _insert(endpoint: Endpoint, structures: list[list[Quad]]) -> None:
    for batch in _batches(structures, STATEMENTS_PER_UPDATE):
        graphs = updates.by_graph(quad for structure in batch for quad in structure)
        try:
            endpoint.update(state(query_text("store/insert-blank-nodes"), graphs))
        except RequestFailed as error:
            # Virtuoso inserts into several graphs, and then fails to word its report. The count will tell.
            if len(graphs) == 1 or "SR002" not in str(error):
                raise


def _structures(quads: Iterable[Quad]) -> Iterator[list[Quad]]:
    """Statements that blank nodes join. A label means nothing to the next request, so they go in one."""
    touching: dict[BlankNode, list[Quad]] = defaultdict(list)
    for quad in quads:
        blanks = _blank_nodes(quad)
        for blank in blanks:
            touching[blank].append(quad)
        if not blanks:
            yield [quad]
    while touching:
        pending, structure = touching.popitem()[1], set()
        while pending:
            structure.add(quad := pending.pop())
            for blank in _blank_nodes(quad):
                pending += touching.pop(blank, ())
        yield list(structure)


def _blank_nodes(quad: Quad) -> list[BlankNode]:
    return [term for term in (quad.subject, quad.object) if isinstance(term, BlankNode)]


def _batches(structures: list[list[Quad]], limit: int) -> Iterator[list[list[Quad]]]:
    batch: list[list[Quad]] = []
    size = 0
    for structure in structures:
        if batch and size + len(structure) > limit:
            yield batch
            batch, size = [], 0
        batch.append(structure)
        size += len(structure)
    if batch:
        yield batch


def _check_arrived(endpoint: Endpoint, quads: list[Quad], graph: str) -> None:
    size = _size(endpoint, graph)
    if size == len(quads):
        return
    if not len({(q.subject, q.predicate, _unless_value(q.object)) for q in quads}) <= size < len(quads):
        raise ServiceError(
            f"The endpoint {endpoint.url} shows {size:,} of the {len(quads):,} statements that it was sent, "
            "so nothing was changed. Check that its update and graph store URLs lead to the same data."
        )
    warn(f"The endpoint holds equal values, such as 1 and 1.0, as one: {len(quads) - size:,} were merged.")


def _unless_value(term: Any) -> Any:
    is_value = isinstance(term, Literal) and not term.language and term.datatype != NamedNode(XSD + "string")
    return None if is_value else term


def _size(endpoint: Endpoint, graph: str) -> int:
    return int(endpoint.ask(query_text("store/size"), [("default-graph-uri", graph)]).table()["size"][0])


def _switch(endpoint: Endpoint, steps: list[str], staged: list[str]) -> None:
    """Never sent twice: its first steps destroy what its last ones made."""
    try:
        endpoint.update(updates.request(steps))
    except RequestFailed as error:
        if error.untouched:
            _clear(endpoint, staged)
            raise ServiceError(f"{error} Nothing was changed.") from None
        with suppress(StorematchError):
            if staged and not error.status and not _size(endpoint, staged[-1]):
                return  # its last step has run: only the answer was lost
        if error.status in (500, 503):  # after any other failure it may still be running, and need them
            _clear(endpoint, staged)
        raise ServiceError(
            f"{error} The change may or may not have been made: `storematch store verify` and `store list` "
            "show how things stand, and it is safe to run the command again."
        ) from None


def _clear(endpoint: Endpoint, graphs: list[str]) -> None:
    if graphs:
        with suppress(StorematchError):  # the next write tries again
            endpoint.update(updates.request(map(updates.drop, graphs)), repeatable=True)
