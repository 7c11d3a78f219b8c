"""Following `owl:imports` among the graphs of a store."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from storematch.model import Scope
from storematch.model.errors import warn
from storematch.store.protocol import Store
from storematch.store.queries import query_text
from storematch.store.schema.catalog import read_catalog
from storematch.store.staging import STAGING


def with_imports(store: Store, scope: Scope) -> Scope:
    return replace(scope, imports=tuple(follow_imports(store, scope.graphs)))


def follow_imports(
    store: Store,
    graphs: Sequence[str],
    start: Sequence[str] = (),
    fetch: Callable[[str], str | None] | None = None,
) -> list[str]:
    """The further graphs that `graphs` import, directly or not; or those for the ontology IRIs in `start`.

    `fetch` puts an import that the store lacks into it, and returns its graph.
    """
    own, pending = _header(store, graphs) if graphs else (set(), list(start))
    if not pending:
        return []
    holders, seen = _holders(store), {_key(iri) for iri in own}
    found: list[str] = []
    missing: list[str] = []
    while pending:
        imported = pending.pop(0)
        if _key(imported) in seen:
            continue
        seen.add(_key(imported))
        graph = holders.get(_key(imported)) or (fetch(imported) if fetch else None)
        if graph is None:
            missing.append(imported)
        elif graph not in (*graphs, *found):
            found.append(graph)
            pending += _header(store, [graph])[1]
    if missing and not start:
        warn(
            f"Going on without the import of {', '.join(missing)}. "
            "Load it into the store, put it beside the file, or give --fetch-imports."
        )
    return found


def importers_of(store: Store, graph: str) -> list[str]:
    """The other graphs whose owl:imports lead straight to this one."""
    holders = _holders(store)
    imports = store.select(query_text("store/graph-headers")).rows("graph", "import")
    found = {importer for importer, iri in imports if holders.get(_key(iri)) == graph}
    return sorted(other for other in found - {graph} if not other.startswith(STAGING))


def _header(store: Store, graphs: Sequence[str]) -> tuple[set[str], list[str]]:
    table = store.select(query_text("features/header"), graphs)
    return set(table["ontology"]), sorted(filter(None, set(table["import"])))


def _holders(store: Store) -> dict[str, str]:
    table = store.select(query_text("store/ontology-graphs"))
    rows = sorted(table.rows("iri", "graph"), reverse=True)
    holders = {_key(iri): graph for iri, graph in rows if not graph.startswith((STAGING, "_:"))}
    entries = read_catalog(store).ontologies.values()
    return {_key(entry.imported_as): entry.graph for entry in entries if entry.imported_as} | holders


def _key(iri: str) -> str:
    return iri.rstrip("#/")
