"""What a store holds: `store list` and `store stats`. These values, as dictionaries, are their JSON."""

from collections import Counter, defaultdict
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from storematch.model import Kind, Scope
from storematch.model.reprs import short_repr
from storematch.model.scope import DEFAULT_GRAPH
from storematch.model.vocabulary import CATALOG_GRAPH, records_graph
from storematch.store.locations import is_url
from storematch.store.protocol import Store
from storematch.store.queries import query_text
from storematch.store.schema.catalog import AlignmentEntry, Catalog, read_catalog
from storematch.store.staging import STAGING


@dataclass(frozen=True)
class ListedGraph:
    graph: str
    statements: int
    iris: list[str]  # of the ontologies and concept schemes in it


@dataclass(frozen=True)
class ListedOntology(ListedGraph):
    name: str
    loaded: str
    origin: str | None


@dataclass(frozen=True)
class ListedResult:
    name: str
    graph: str
    statements: int
    source: str
    target: str
    method: str
    made: str
    stale: bool


@dataclass(frozen=True)
class ListedAlignment(ListedResult):
    correspondences: int


@dataclass(frozen=True)
class Listing:
    """What a store holds."""

    ontologies: list[ListedOntology]
    alignments: list[ListedAlignment]
    blocks: list[ListedResult]
    graphs: list[ListedGraph]  # that the catalog does not know
    leftovers: list[str]

    __repr__ = short_repr


@dataclass(frozen=True)
class Statistics:
    """How much a store holds."""

    format: int | None
    graphs: int
    statements: int
    bytes: int | None  # of a folder
    ontologies: dict[str, dict[str, int]]  # statements, and entities by kind
    alignments: dict[str, dict[str, int]]  # records by status, and correspondences by relation

    __repr__ = short_repr


def listing(store: Store) -> Listing:
    catalog, sizes = read_catalog(store), Counter(store.sizes())
    iris, records = _ontology_iris(store), _record_counts(store)

    def result(entry: AlignmentEntry) -> tuple[str, str, int, str, str, str, str, bool]:
        source, target = (scope_title(catalog, scope) for scope in (entry.source, entry.target))
        run = entry.run
        return entry.name, entry.graph, sizes[entry.graph], source, target, run.method, run.ended, entry.stale

    others = sorted(sizes.keys() - catalogued_graphs(catalog))
    return Listing(
        [
            ListedOntology(e.graph, sizes[e.graph], iris[e.graph], name, e.loaded, e.origin)
            for name, e in sorted(catalog.ontologies.items())
        ],
        [
            ListedAlignment(*result(entry), records[records_graph(name)]["correspondences"])
            for name, entry in catalog.alignments.items()
        ],
        [ListedResult(*result(entry)) for entry in catalog.blocks.values()],
        [ListedGraph(shown(g), sizes[g], iris[g]) for g in others if not g.startswith(STAGING)],
        [graph for graph in others if graph.startswith(STAGING)],
    )


def statistics(store: Store) -> Statistics:
    catalog, sizes, records = read_catalog(store), Counter(store.sizes()), _record_counts(store)
    return Statistics(
        catalog.version,
        len(sizes),
        sizes.total(),
        bytes_on_disk(store),
        {
            name: {"statements": sizes[entry.graph], **_entity_counts(store, entry.graph)}
            for name, entry in sorted(catalog.ontologies.items())
        },
        {name: {"correspondences": 0, **records[records_graph(name)]} for name in catalog.alignments},
    )


def catalogued_graphs(catalog: Catalog) -> set[str]:
    return {
        CATALOG_GRAPH,
        *(entry.graph for entry in catalog.ontologies.values()),
        *(entry.graph for entry in (*catalog.alignments.values(), *catalog.blocks.values())),
        *map(records_graph, catalog.alignments),
    }


def shown(graph: str) -> str:
    return "default" if graph == DEFAULT_GRAPH else graph


def bytes_on_disk(store: Store) -> int | None:
    if store.location is None or is_url(store.location):
        return None
    total = 0
    for path in Path(store.location).rglob("*"):
        with suppress(OSError):  # RocksDB removes files in the background
            total += path.stat().st_size if path.is_file() else 0
    return total


def scope_title(catalog: Catalog, scope: Scope) -> str:
    if scope.store:
        return f"{','.join(map(shown, scope.graphs))} in {scope.store}"
    names = {entry.graph: name for name, entry in catalog.ontologies.items()}
    return ",".join(names.get(graph) or shown(graph) for graph in scope.graphs)


def _ontology_iris(store: Store) -> dict[str, list[str]]:
    declared = set(store.select(query_text("store/graph-headers")).rows("graph", "ontology"))
    unnamed = store.select(query_text("features/header"), [DEFAULT_GRAPH])["ontology"]
    iris = defaultdict(list)
    for graph, iri in sorted(declared | {(DEFAULT_GRAPH, iri) for iri in unnamed}):
        if not iri.startswith("_:"):
            iris[graph].append(iri)
    return iris


def _record_counts(store: Store) -> dict[str, Counter[str]]:
    counts: dict[str, Counter[str]] = defaultdict(Counter)
    table = store.select(query_text("store/record-counts"))
    for graph, status, relation, records in sorted(table.rows("graph", "status", "relation", "records")):
        holding = ("correspondences", relation) if status in ("proposed", "accepted") else ()
        counts[graph].update(dict.fromkeys((*holding, status), int(records)))
    return counts


def _entity_counts(store: Store, graph: str) -> dict[str, int]:
    from storematch.features.entities import entities
    from storematch.features.ontology import Ontology

    found = entities(Ontology(store, Scope((graph,))))
    return {str(kind): int(found.of_kind(kind).sum()) for kind in Kind}
