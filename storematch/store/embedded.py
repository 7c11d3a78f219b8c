"""Oxigraph inside this process, on disk or in memory."""

import csv
import io
import uuid
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

import pyoxigraph
from pyoxigraph import DefaultGraph, NamedNode, Quad, QueryResultsFormat, QuerySolutions, Triple

from storematch.model import InputError, ServiceError
from storematch.model.scope import DEFAULT_GRAPH
from storematch.model.vocabulary import OWN
from storematch.store.protocol import Change, Results, Table
from storematch.store.queries import bind, iri, query_text

csv.field_size_limit(2**31 - 1)  # the readers limit a literal's length


class EmbeddedStore:
    def __init__(self, oxigraph: pyoxigraph.Store | None = None, location: str | None = None) -> None:
        self._oxigraph: pyoxigraph.Store | None = pyoxigraph.Store() if oxigraph is None else oxigraph
        self.location = location

    @classmethod
    def on_disk(cls, folder: Path) -> "EmbeddedStore":
        try:
            folder.mkdir(parents=True, exist_ok=True)
            return cls(pyoxigraph.Store(folder), str(folder.resolve()))
        except OSError as error:
            if "lock" in str(error).lower():
                raise ServiceError(f"The store {folder} is in use by another process.") from None
            raise ServiceError(f"Cannot open the store {folder}: {error}") from None

    @property
    def oxigraph(self) -> pyoxigraph.Store:
        if self._oxigraph is None:
            raise ServiceError("The store is closed.")
        return self._oxigraph

    def close(self) -> None:
        self._oxigraph = None  # the last reference frees the lock

    def select(self, query: str, graphs: Sequence[str] | None = None) -> Table:
        with self._failing_clearly():
            solutions = self.query(query, graphs)
            if not isinstance(solutions, QuerySolutions):
                raise InputError("The query must be a SELECT.")
            # CSV crosses into Python several times faster than solutions do.
            written = solutions.serialize(format=QueryResultsFormat.CSV) or b""
        rows = csv.reader(io.StringIO(written.decode(), newline=""))
        variables = next(rows)
        cells = [cell for row in rows for cell in row or [""]]
        return Table({name: cells[place :: len(variables)] for place, name in enumerate(variables)})

    def query(self, query: str, graphs: Sequence[str] | None = None) -> Results:
        with self._failing_clearly():
            if graphs is None:
                return self.oxigraph.query(query, use_default_graph_as_union=True)
            return self.oxigraph.query(query, default_graph=[_graph(name) for name in graphs])

    def triples(self, graph: str) -> Iterator[Triple]:
        return (quad.triple for quad in self.oxigraph.quads_for_pattern(None, None, None, _graph(graph)))

    def write(self, change: Change) -> None:
        # Nobody sees a store in memory half filled, so a new graph there needs no staging.
        staged = {
            graph: iri(graph)
            if self.location is None and not self.oxigraph.contains_named_graph(iri(graph))
            else NamedNode(f"{OWN}staging:{uuid.uuid4()}")
            for graph in change.replace
        }
        moves = [(scratch, iri(graph)) for graph, scratch in staged.items() if scratch.value != graph]
        leftovers = list(staged.values())
        with self._failing_clearly():
            try:
                for graph, fill in change.replace.items():
                    fill(self.oxigraph, staged[graph])
                self.oxigraph.update(_switch(change, moves))
                leftovers = [scratch for scratch, _ in moves] + [iri(graph) for graph in change.drop]
            finally:
                for leftover in leftovers:
                    self.oxigraph.remove_graph(leftover)

    @contextmanager
    def _failing_clearly(self) -> Iterator[None]:
        try:
            yield
        except SyntaxError as error:
            raise InputError(f"The query is not valid SPARQL: {error}") from None
        except (OSError, RuntimeError) as error:
            raise ServiceError(f"The store {self.location or 'in memory'} failed: {error}") from None


def _graph(name: str) -> NamedNode | DefaultGraph:
    return DefaultGraph() if name == DEFAULT_GRAPH else iri(name)


def _switch(change: Change, moves: list[tuple[NamedNode, NamedNode]]) -> str:
    """One update, which Oxigraph runs as one transaction."""
    quad = "?graph ?subject ?predicate ?object"
    steps: list[tuple[str, str, Sequence[tuple[NamedNode, ...]]]] = [
        ("store/clear-graphs", "?graph", [(iri(g),) for g in change.drop] + [(to,) for _, to in moves]),
        ("store/copy-graphs", "?from ?to", list(moves)),
        ("store/forget-subjects", "?graph ?subject", [(iri(g), iri(s)) for g, s in change.forget]),
        ("store/delete-quads", quad, [_row(q) for q in change.delete]),
        ("store/insert-quads", quad, [_row(q) for q in change.insert]),
    ]
    return ";\n".join(bind(query_text(name), variables, rows) for name, variables, rows in steps if rows)


def _row(quad: Quad) -> tuple[NamedNode, ...]:
    return quad.graph_name, quad.subject, quad.predicate, quad.object  # type: ignore[return-value]
