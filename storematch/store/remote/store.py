"""The `Store` protocol over HTTP."""

import re
import threading
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import partial

import pyoxigraph
from pyoxigraph import Quad, Triple

from storematch.model import InputError, ServiceError
from storematch.model.errors import warn
from storematch.model.scope import DEFAULT_GRAPH
from storematch.model.vocabulary import CATALOG_GRAPH
from storematch.store.embedded.store import EmbeddedStore, graph_term
from storematch.store.protocol import Change, Results, Table
from storematch.store.queries import aim, iri, query_text
from storematch.store.remote import csv_answers, graph_queries
from storematch.store.remote.answers import Answer, node
from storematch.store.remote.endpoint import Endpoint, Pairs
from storematch.store.remote.outline import Outline, outline
from storematch.store.remote.paging import Reader
from storematch.store.remote.probes import NO_GRAPH, Probes
from storematch.store.remote.servers import OXIGRAPH
from storematch.store.remote.writing import Write
from storematch.store.settings import Stated


class RemoteStore:
    def __init__(
        self, url: str, location: str, secondary: bool = False, settings: Stated | None = None
    ) -> None:
        self.location, self.settings = location, settings or {}
        self._endpoint = Endpoint(url, secondary, settings)
        self._probes = Probes(self._endpoint)
        self._copies: dict[frozenset[str], EmbeddedStore] = {}
        self._copying = threading.Lock()

    def close(self) -> None:
        self._endpoint.close()

    def select(self, query: str, graphs: Sequence[str] | None = None) -> Table:
        parts = outline(query)
        if parts.form not in ("SELECT", ""):
            raise InputError("The query must be a SELECT.")
        graphs = self._union(parts) if graphs is None else graphs
        if copy := self._copy_if_needed(parts, graphs):
            return copy.select(query, graphs)
        answer = self._whole(parts, self._dataset(parts, graphs), as_csv=csv_answers.LARGE in query)
        if parts.groups:  # rdflib makes one empty group of no rows
            answer.rows = [row for row in answer.rows if any(row)]
        return answer.table()

    def query(self, query: str, graphs: Sequence[str] | None = None) -> Results:
        parts = outline(query)
        graphs = self._union(parts) if graphs is None else graphs
        if copy := self._copy_if_needed(parts, graphs):
            return copy.query(query, graphs)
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
        if graph == DEFAULT_GRAPH or self._probes.honours_datasets():
            parts = outline(query_text("store/describe"))
            dataset = self._dataset(parts, [graph])
        elif self._endpoint.has_named_graphs:
            parts, dataset = outline(aim(query_text("store/named-graph"), graph=graph)), ()
        else:
            return iter(())
        return (Triple(*map(node, row)) for row in self._whole(parts, dataset, always_count=True).rows)

    def quads(self) -> Iterator[Quad]:
        graphs, server = sorted(self.sizes()), self._endpoint.server
        repeats = self._default_repeats_others()
        is_plain = not any(graph.startswith("_:") or (graph == DEFAULT_GRAPH and repeats) for graph in graphs)
        if (server.stable_labels and is_plain) or not self._endpoint.has_named_graphs:
            return (Quad(s, p, o, graph_term(g)) for g in graphs for s, p, o in self.triples(g))
        parts = outline(query_text("store/quads"))
        rows = Counter(self._whole(parts, self._dataset(parts, [DEFAULT_GRAPH]), always_count=True).rows)
        if repeats:
            named = Counter((*row[:3], None) for row in rows if row[3])
            if server.union:  # Oxigraph repeats a statement once for each graph
                return (Quad(*map(node, row)) for row in rows - named)
            if named and CATALOG_GRAPH not in graphs:  # or the catalog would prove that it is a union
                warn(
                    "The endpoint's default graph repeats its named graphs, and is taken for their union. "
                    "Only statements that are in no named graph count as its own."
                )
            return (Quad(*map(node, row)) for row in rows if row not in named)
        return (Quad(*map(node, row)) for row in rows)

    def sizes(self) -> dict[str, int]:
        sizes = self._named_sizes()
        if not sizes or not self._default_repeats_others():
            sizes[DEFAULT_GRAPH] = self._default_size()
        elif self._endpoint.server.union:
            sizes[DEFAULT_GRAPH] = self._default_size() - sum(sizes.values())
        else:
            sizes[DEFAULT_GRAPH] = self._endpoint.number(query_text("store/size-outside-named-graphs"))
        return {graph: size for graph, size in sizes.items() if size}

    def write(self, change: Change) -> None:
        self._copies = {}
        try:
            Write(self._endpoint, self._probes, self, self._size).make(change)
        finally:
            self._copies = {}

    def optimize(self) -> None:
        """A server looks after its own files."""

    def _named_sizes(self) -> dict[str, int]:
        named = self.select(query_text("store/graph-sizes")).rows("graph", "size")
        return {graph: int(size) for graph, size in named if graph and not self._is_the_servers(graph)}

    def _size(self, graph: str) -> int | None:
        """None for a default graph that cannot be told from the union."""
        if graph != DEFAULT_GRAPH:
            return self._endpoint.size(graph)
        if not self._default_repeats_others():
            return self._default_size()
        return self.sizes().get(graph, 0) if self._endpoint.server.union else None

    def _default_size(self) -> int:
        query = query_text("store/size")
        return self._endpoint.number(query, self._dataset(outline(query), [DEFAULT_GRAPH]))

    def _default_repeats_others(self) -> bool:
        """Whether asking for the default graph gives the named graphs' statements too."""
        server = self._endpoint.server
        if server.union:  # Oxigraph can be started so
            return self._endpoint.number(query_text("store/size"), server.union) == self._default_size()
        if server.default_graph and self._probes.honours_datasets():
            return False
        return self._probes.default_is_union()

    def _union(self, query: Outline) -> list[str] | None:
        """All graphs, where the server does not put them into its default graph by itself."""
        if query.dataset or query.stays_in_named_graphs:
            return None
        if self._endpoint.server.union and self._probes.honours_datasets():
            return None
        return None if self._probes.default_is_union() else list(self.sizes())

    def _is_the_servers(self, graph: str) -> bool:
        server = self._endpoint.server
        return graph == server.default_graph or bool(
            server.own_graphs and re.fullmatch(server.own_graphs, graph)
        )

    def _whole(
        self, query: Outline, dataset: Pairs, always_count: bool = False, as_csv: bool = False
    ) -> Answer:
        server, ask = self._endpoint.server, partial(self._endpoint.ask, dataset=dataset)
        if as_csv and server.slow_json:
            ask = partial(csv_answers.ask, self._endpoint, dataset=dataset)
        answer = ask(query.text)
        if (answer.boolean is None) == (query.form == "ASK"):
            raise ServiceError(f"The endpoint {self.location} answered with another kind of result.")
        count = partial(self._endpoint.number, dataset=dataset)
        answer = Reader(ask, count, server, self.location, always_count).whole(query, answer)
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
            dataset += [("named-graph-uri", graph) for graph in self._named_sizes()]
        return dataset

    def _copy_if_needed(self, query: Outline, graphs: Sequence[str] | None) -> EmbeddedStore | None:
        """The graphs in memory, where the server cannot be made to answer over just these."""
        if graphs is None:
            if query.dataset and not self._probes.honours_datasets():
                return self._copy(frozenset(self._named_sizes()))
            is_empty = query.stays_in_named_graphs and not self._endpoint.has_named_graphs
            return EmbeddedStore() if is_empty else None
        wanted = frozenset(graphs)
        if wanted == {DEFAULT_GRAPH}:
            return None
        # SPARQL cannot join the default graph to named ones, unless the server has a name for it.
        can_name = DEFAULT_GRAPH not in wanted or self._endpoint.server.default_graph
        if can_name and self._probes.honours_datasets():
            return None
        return self._copy(wanted.union(self._named_sizes()) if query.names_graphs else wanted)

    def _copy(self, wanted: frozenset[str]) -> EmbeddedStore:
        with self._copying:
            if wanted not in self._copies:
                copy = pyoxigraph.Store()
                for graph in wanted:
                    lines = pyoxigraph.serialize(self.triples(graph), format=pyoxigraph.RdfFormat.N_TRIPLES)
                    copy.load(lines, pyoxigraph.RdfFormat.N_TRIPLES, to_graph=graph_term(graph))  # new labels
                self._copies[wanted] = EmbeddedStore(copy)
            return self._copies[wanted]
