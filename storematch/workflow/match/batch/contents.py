"""An ontology's statements: to tell whether it has changed, and to send it to a worker."""

import hashlib
import re
import zlib
from dataclasses import dataclass, fields
from functools import cached_property

import pyoxigraph
from pyoxigraph import RdfFormat

from storematch.features.code_digest import digest_of
from storematch.features.ontology import Ontology
from storematch.model import Scope
from storematch.model.entity_filter import EntityFilter
from storematch.model.scope import DEFAULT_GRAPH
from storematch.store.embedded.store import EmbeddedStore, graph_term
from storematch.store.protocol import Store
from storematch.store.schema.catalog import read_catalog
from storematch.workflow.ontologies.sides import Side

_BLANK_LABEL = re.compile(rb"_:\w+")


def content_digest(side: Side) -> str:
    """Equal in two runs only if the ontology and what it imports are unchanged."""
    store, scope = side.store, side.scope
    if isinstance(store, EmbeddedStore) and (fingerprint := store.fingerprint(scope.dataset)):
        return digest_of(vars(scope), fingerprint)
    files = {e.graph: e.digest for e in read_catalog(store).ontologies.values()} if side.passing else {}
    return digest_of(vars(scope), [_graph_digest(store, graph, files.get(graph)) for graph in scope.dataset])


def _graph_digest(store: Store, graph: str, file_digest: str | None) -> str:
    """A file's bytes do not tell all: its base, its encoding and its JSON-LD context count too."""
    statements = _n_triples(store, graph)
    if file_digest:  # labels are new at each reading, and the bytes vouch for the blank nodes
        statements = _BLANK_LABEL.sub(b"_:", statements)
    return digest_of(file_digest, hashlib.sha256(b"\n".join(sorted(statements.split(b"\n")))).hexdigest())


def _n_triples(store: Store, graph: str) -> bytes:
    return pyoxigraph.serialize(store.triples(graph), format=RdfFormat.N_TRIPLES) or b""


@dataclass(frozen=True)
class Parcel:
    """A worker opens it once, and its features then serve every pair that the worker gets."""

    quads: bytes  # compressed N-Quads
    scope: Scope
    view: EntityFilter
    title: str

    @classmethod
    def of(cls, side: Side, view: EntityFilter) -> "Parcel":
        graphs = (
            _n_triples(side.store, graph).replace(b" .\n", _line_end(graph)) for graph in side.scope.dataset
        )
        return cls(zlib.compress(b"".join(graphs), level=1), side.scope, view, side.title)

    @cached_property
    def ontology(self) -> Ontology:
        store = pyoxigraph.Store()
        store.load(zlib.decompress(self.quads), RdfFormat.N_QUADS, lenient=True)  # a store has accepted them
        return Ontology(EmbeddedStore(store), self.scope, self.view, self.title)

    def __getstate__(self) -> dict[str, object]:
        """From worker to worker it travels closed."""
        return {field.name: getattr(self, field.name) for field in fields(self)}


def _line_end(graph: str) -> bytes:
    return b" .\n" if graph == DEFAULT_GRAPH else f" {graph_term(graph)} .\n".encode()
