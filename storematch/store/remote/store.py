"""The `Store` protocol over HTTP."""

import re
import threading
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import partial

import pyoxigraph
from pyoxigraph import Quad, Triple

from storematch.model import InputError, ServiceError
from storematch.model.scope import DEFAULT_GRAPH
from storematch.model.vocabulary import OWN
from storematch.store.embedded import EmbeddedStore, graph_term
from storematch.store.protocol import Change, Results, Table
from storematch.store.queries import iri, query_text
from storematch.store.remote import graph_queries, writing
from storematch.store.remote.answers import Answer, node
from storematch.store.remote.endpoint import Endpoint, Pairs
from storematch.store.remote.outline import Outline, outline
from storematch.store.remote.paging import Reader
from storematch.store.remote.servers import OXIGRAPH

NO_GRAPH = OWN + "no-graph"


class RemoteStore:
    def __init__(self, url: str, location: str, secondary: bool = False) -> None:
        self.location = location
        self._endpoint = Endpoint(url, secondary)
        self._copies: dict[frozenset[str], EmbeddedStore] = {}
        self._copying = threading.Lock()

    def close(self) -> None:
        self._endpoint.close()

    def select(self, query: str, graphs: Sequence[str] | None = None) -> Table:
        if copy := self._copy_if_needed(graphs):
            return copy.select(query, graphs)
        parts = outline(query)
        if parts.form not in ("SELECT", ""):
            raise InputError("The query must be a SELECT.")
        return self._whole(parts, self._dataset(parts, graphs)).table()

    def query(self, query: str, graphs: Sequence[str] | None = None) -> Results:
        if copy := self._copy_if_needed(graphs):
            return copy.query(query, graphs)
        parts = outline(query)
        dataset = self._dataset(parts, graphs)
        if parts.form == "DESCRIBE":
            return self._endpoint.fetch(
                parts.text, dataset, "application/rdf+xml", lambda r: graph_queries.described(r.content)
            )
        if parts.form == "CONSTRUCT":
            template, select = parts.construction()
            return graph_queries.constructed(parts.prologue, template, self._whole(select, dataset))
        return self._whole(parts, dataset).solutions()

    def triples(self, graph: str) -> Iterator[Triple]:
        parts = outline(query_text("store/describe"))
        answer = self._whole(parts, self._dataset(parts, [graph]), always_count=True)
        return (Triple(*map(node, row)) for row in answer.rows)

    def quads(self) -> Iterator[Quad]:
        graphs, is_union = sorted(self.sizes()), self._default_is_union()
        is_plain = not any(
            graph.startswith("_:") or (graph == DEFAULT_GRAPH and is_union) for graph in graphs
        )
        if self._endpoint.server.stable_labels and is_plain:
            return (Quad(s, p, o, graph_term(g)) for g in graphs for s, p, o in self.triples(g))
        parts = outline(query_text("store/quads"))
        rows = Counter(self._whole(parts, self._dataset(parts, [DEFAULT_GRAPH]), always_count=True).rows)
        if is_union:
            rows -= Counter((*row[:3], None) for row in rows if row[3])
        return (Quad(*map(node, row)) for row in rows)

    def sizes(self) -> dict[str, int]:
        named = self.select(query_text("store/graph-sizes")).rows("graph", "size")
        sizes = {graph: int(size) for graph, size in named if graph and not self._is_the_servers(graph)}
        repeated = sum(sizes.values()) if self._default_is_union() else 0
        sizes[DEFAULT_GRAPH] = self._size([DEFAULT_GRAPH]) - repeated
        return {graph: size for graph, size in sizes.items() if size}

    def write(self, change: Change) -> None:
        self._copies = {}
        writing.write(self._endpoint, change)

    def optimize(self) -> None:
        """A server looks after its own files."""

    def _size(self, graphs: Sequence[str] | None) -> int:
        return int(self.select(query_text("store/size"), graphs)["size"][0])

    def _default_is_union(self) -> bool:
        """Oxigraph can be started so. Its default graph then repeats the named graphs' statements."""
        return bool(self._endpoint.server.union) and self._size(None) == self._size([DEFAULT_GRAPH])

    def _is_the_servers(self, graph: str) -> bool:
        server = self._endpoint.server
        return graph == server.default_graph or bool(
            server.own_graphs and re.fullmatch(server.own_graphs, graph)
        )

    def _whole(self, query: Outline, dataset: Pairs, always_count: bool = False) -> Answer:
        server, ask = self._endpoint.server, partial(self._endpoint.ask, dataset=dataset)
        answer = ask(query.text)
        if (answer.boolean is None) == (query.form == "ASK"):
            raise ServiceError(f"The endpoint {self.location} answered with another kind of result.")
        answer = Reader(ask, server, self.location, always_count).whole(query, answer)
        if server is not OXIGRAPH:
            answer.respell_literals()
        if not server.stable_labels:
            answer.relabel_blank_nodes()
        return answer

    def _dataset(self, query: Outline, graphs: Sequence[str] | None) -> Pairs:
        server = self._endpoint.server
        if graphs is None:
            return () if query.dataset else server.union
        if set(graphs) == {DEFAULT_GRAPH} and server.default_graph is None:
            return ()
        names = [server.default_graph if g == DEFAULT_GRAPH else iri(g).value for g in dict.fromkeys(graphs)]
        dataset = [("default-graph-uri", name or "") for name in names or [NO_GRAPH]]
        if query.names_graphs:  # naming a default graph would hide the named ones
            dataset += [("named-graph-uri", graph) for graph in self.sizes() if graph != DEFAULT_GRAPH]
        return dataset

    def _copy_if_needed(self, graphs: Sequence[str] | None) -> EmbeddedStore | None:
        """SPARQL cannot join the default graph to named ones, unless the server has a name for it."""
        wanted = frozenset(graphs or ())
        if DEFAULT_GRAPH not in wanted or len(wanted) == 1 or self._endpoint.server.default_graph:
            return None
        with self._copying:
            if wanted not in self._copies:
                copy = pyoxigraph.Store()
                for graph in wanted:
                    lines = pyoxigraph.serialize(self.triples(graph), format=pyoxigraph.RdfFormat.N_TRIPLES)
                    copy.load(lines, pyoxigraph.RdfFormat.N_TRIPLES, to_graph=graph_term(graph))  # new labels
                self._copies[wanted] = EmbeddedStore(copy)
            return self._copies[wanted]
