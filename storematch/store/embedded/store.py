"""Oxigraph inside this process, on disk or in memory."""

import traceback
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from copy import copy
from pathlib import Path
from weakref import WeakSet

import pyoxigraph
from pyoxigraph import BlankNode, DefaultGraph, NamedNode, Quad, Triple

from storematch.formats.sparql.checking import has_keyword
from storematch.model import InputError, ServiceError
from storematch.model.scope import DEFAULT_GRAPH
from storematch.store.embedded import writing
from storematch.store.embedded.fingerprints import Fingerprints
from storematch.store.embedded.folder import CACHE, Folder, cause_of
from storematch.store.embedded.tables import table_of
from storematch.store.protocol import Change, Results, Table, graph_of
from storematch.store.queries import UNKNOWN_FUNCTION, iri, query_text
from storematch.store.settings import Stated, StoreSettings

_shared: "WeakSet[EmbeddedStore]" = WeakSet()


class EmbeddedStore:
    def __init__(
        self,
        oxigraph: pyoxigraph.Store | None = None,
        folder: Folder | None = None,
        settings: Stated | None = None,
    ) -> None:
        """A new store in memory, or one that is open already, which may be a user's and on disk."""
        self._oxigraph: pyoxigraph.Store | None = pyoxigraph.Store() if oxigraph is None else oxigraph
        self._folder, self.settings = folder, settings or {}
        self.location = str(folder.path) if folder else None
        self._fingerprints = Fingerprints(folder.path) if folder and not folder.unwritable else None
        with self._failing_clearly():
            writing.clear_unfinished(self.oxigraph)
            self._hidden = writing.unfinished(self.oxigraph)

    @classmethod
    def on_disk(
        cls, path: Path, create: bool = True, settings: Stated | None = None, shared: bool = False
    ) -> "EmbeddedStore":
        """A process's `shared` openings of one folder use one database, which the last of them closes."""
        wait = StoreSettings.of(settings).lock_wait
        if shared and (others := [s for s in list(_shared) if s._folder and s._folder.is_at(path)]):
            store = copy(others[0])
            store.settings = settings or {}
        else:
            folder = Folder(path, create)
            store = cls(folder.open(wait), folder, settings)
        if shared:
            _shared.add(store)
        return store

    def _sharers(self) -> "list[EmbeddedStore]":
        return [store for store in list(_shared) if store._folder is self._folder]

    @property
    def oxigraph(self) -> pyoxigraph.Store:
        """For reading. A write that goes past `write` leaves fingerprints stale."""
        if self._oxigraph is None:
            raise ServiceError("The store is closed.")
        return self._oxigraph

    @property
    def cache_folder(self) -> Path | None:
        """For data that can be made again. It may not exist yet, and may be deleted between runs."""
        return self._folder.path / CACHE if self._folder and self._fingerprints else None

    def fingerprint(self, graphs: Iterable[str]) -> str | None:
        """The same text as in an earlier run only if these graphs are unchanged. None: we cannot tell."""
        return self._fingerprints.of(graphs) if self._fingerprints else None

    def close(self) -> None:
        if self._oxigraph is None:
            return
        _shared.discard(self)
        if self._sharers():
            self._folder = None
        unused = False
        if self._folder and not self._folder.unwritable:
            self._folder.tidy()
        with suppress(OSError, RuntimeError):
            if self._folder and self._folder.is_new:
                unused = next(self._seen_quads(), None) is None
        self._oxigraph = None  # the last reference frees RocksDB's lock
        if self._folder:
            self._folder.close(discard=unused)

    def select(self, query: str, graphs: Sequence[str] | None = None) -> Table:
        with self._failing_clearly():
            return table_of(self.query(query, graphs))

    def query(self, query: str, graphs: Sequence[str] | None = None) -> Results:
        with self._failing_clearly():
            if graphs is not None:
                seen = [graph_term(name) for name in dict.fromkeys(graphs) if name not in self._hidden]
                return self.oxigraph.query(query, default_graph=seen)
            if self._hidden and not has_keyword(query, "FROM"):
                named = [graph for graph in self.oxigraph.named_graphs() if graph.value not in self._hidden]
                return self.oxigraph.query(query, default_graph=[DefaultGraph(), *named], named_graphs=named)
            return self.oxigraph.query(query, use_default_graph_as_union=not has_keyword(query, "FROM"))

    def triples(self, graph: str) -> Iterator[Triple]:
        with self._failing_clearly():
            for quad in self.oxigraph.quads_for_pattern(None, None, None, graph_term(graph)):
                yield quad.triple

    def quads(self) -> Iterator[Quad]:
        with self._failing_clearly():
            yield from self._seen_quads()

    def sizes(self) -> dict[str, int]:
        named = self.select(query_text("store/graph-sizes")).rows("graph", "size")
        [unnamed] = self.select(query_text("store/size"), [DEFAULT_GRAPH])["size"]
        return {graph: int(size) for graph, size in (*named, (DEFAULT_GRAPH, unnamed)) if int(size)}

    def write(self, change: Change) -> None:
        if self._folder and self._folder.unwritable:
            raise ServiceError(f"Cannot write to the store {self._folder.shown}: {self._folder.unwritable}.")
        with self._failing_clearly():
            self._forget_fingerprints(change)
            try:
                writing.write(self.oxigraph, change)
            finally:
                self._forget_fingerprints(change)  # another thread may have asked meanwhile
                self._hidden = writing.unfinished(self.oxigraph)
                for store in self._sharers():
                    store._hidden = self._hidden

    def optimize(self) -> None:
        self.write(Change())
        with self._failing_clearly():
            self.oxigraph.flush()
            self.oxigraph.optimize()

    def _seen_quads(self) -> Iterator[Quad]:
        quads = iter(self.oxigraph)
        return (q for q in quads if graph_of(q) not in self._hidden) if self._hidden else quads

    def _forget_fingerprints(self, change: Change) -> None:
        if self._fingerprints:
            self._fingerprints.forget(change.graphs)

    @contextmanager
    def _failing_clearly(self) -> Iterator[None]:
        try:
            yield
        except BaseException as error:
            traceback.clear_frames(error.__traceback__)  # or whoever keeps the error keeps the store locked
            if isinstance(error, SyntaxError):
                raise InputError(f"The query is not valid SPARQL: {error}") from None
            if isinstance(error, RuntimeError) and UNKNOWN_FUNCTION.search(str(error)):
                raise InputError(f"The query cannot be run: {error}") from None
            if isinstance(error, OSError | RuntimeError):
                name = self._folder.shown if self._folder else "of this process"
                raise ServiceError(f"The store {name} failed: {cause_of(error)}.") from None
            raise


def graph_term(name: str) -> NamedNode | BlankNode | DefaultGraph:
    if name.startswith("_:"):
        return BlankNode(name[2:])
    return DefaultGraph() if name == DEFAULT_GRAPH else iri(name)
