"""The alignments and block matchings of a store, in short."""

from collections import Counter, defaultdict
from typing import Any

from storematch.model import Scope
from storematch.model.vocabulary import records_graph
from storematch.store.protocol import Store
from storematch.store.queries import query_text
from storematch.store.schema.catalog import AlignmentEntry, Catalog, read_catalog
from storematch.workflow.maintenance.inventory import shown


def heading(catalog: Catalog, entry: AlignmentEntry) -> dict[str, Any]:
    names = {ontology.graph: name for name, ontology in catalog.ontologies.items()}

    def title(scope: Scope) -> str:
        return ", ".join(names.get(graph) or shown(graph) for graph in scope.graphs)

    return {
        "name": entry.name,
        "source": title(entry.source),
        "target": title(entry.target),
        "method": entry.run.method,
        "made": entry.run.ended,
        "stale": entry.stale,
    }


def records_by_status(store: Store) -> dict[str, Counter[str]]:
    """For each alignment."""
    counts: dict[str, Counter[str]] = defaultdict(Counter)
    table = store.select(query_text("store/record-counts"))
    for graph, status, _, records in set(table.rows("graph", "status", "relation", "records")):
        counts[graph][status] += int(records)
    return {name: counts[records_graph(name)] for name in read_catalog(store).alignments}
