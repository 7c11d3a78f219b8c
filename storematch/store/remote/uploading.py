"""Filling the staged graphs of a write, and counting what arrived."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

import pyoxigraph
from pyoxigraph import BlankNode, Quad, RdfFormat

from storematch.model import ServiceError
from storematch.model.errors import warn
from storematch.store import updates
from storematch.store.protocol import graph_of
from storematch.store.queries import iri, query_text, state
from storematch.store.remote.confirming import is_value
from storematch.store.remote.connection import RequestFailed
from storematch.store.remote.endpoint import Endpoint

STATEMENTS_PER_UPLOAD = 20_000
STATEMENTS_PER_UPDATE = 500  # Virtuoso refuses some thousands


def upload(endpoint: Endpoint, local: pyoxigraph.Store, staged: list[str]) -> dict[str, int]:
    """The size of each graph as the server counts it. A part that arrived twice fails that count."""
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
    return {g: _arrived(endpoint, list(local.quads_for_pattern(None, None, None, iri(g))), g) for g in staged}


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


def _arrived(endpoint: Endpoint, quads: list[Quad], graph: str) -> int:
    size = endpoint.size(graph)
    if size == len(quads):
        return size
    fewest = len({(q.subject, q.predicate, None if is_value(q.object) else q.object) for q in quads})
    if not fewest <= size < len(quads):
        raise ServiceError(
            f"The endpoint {endpoint.url} shows {size:,} of the {len(quads):,} statements that it was sent, "
            "so nothing was changed. Check that its update and graph store URLs lead to the same data."
        )
    warn(f"The endpoint holds equal values, such as 1 and 1.0, as one: {len(quads) - size:,} were merged.")
    return size
