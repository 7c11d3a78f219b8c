"""Taking an ontology, an alignment, a block matching or a graph out of a store."""

from dataclasses import dataclass, replace

from storematch.model import InputError
from storematch.model.reprs import short_repr
from storematch.model.scope import DEFAULT_GRAPH
from storematch.model.vocabulary import OWN
from storematch.store.protocol import Change, Store
from storematch.store.schema.catalog import AlignmentEntry, Catalog, forget_entry, put_alignment, read_catalog
from storematch.workflow.maintenance.items import Item, find, item_of
from storematch.workflow.ontologies.imports import importers_of


@dataclass(frozen=True)
class Dropped:
    """What was dropped, and what depended on it and stays."""

    dropped: list[Item]
    dependents: list[Item]  # that stay

    __repr__ = short_repr


def drop(
    store: Store,
    word: str,
    kind: str | None = None,
    *,
    force: bool = False,
    cascade: bool = False,
    foreign: bool = False,
) -> Dropped:
    """Dependents call for `force`, which marks them stale, or `cascade`, which drops those made from it."""
    catalog = read_catalog(store)
    item = find(store, catalog, word, kind)
    graph = item.graphs[0]
    results = [item_of(entry) for entry in catalog.users_of(graph)]
    dependents = results + _importers(store, catalog, graph)
    needed = f"These depend on {item}: {', '.join(map(str, dependents))}. " if dependents else ""
    if item.entry is None and (graph == DEFAULT_GRAPH or not graph.startswith(OWN)) and not foreign:
        raise InputError(
            f"{needed}storematch did not create {item}. To drop it all the same, give --foreign."
        )
    if dependents and not (force or cascade):
        raise InputError(
            f"{needed}Nothing was dropped. --force keeps them, and marks alignments stale; "
            "--cascade drops the alignments too."
        )
    dropped = [item, *(results if cascade else ())]
    staying = [dependent for dependent in dependents if dependent not in dropped]
    change = Change()
    for gone in dropped:
        change.drop += gone.graphs
        if gone.entry:
            forget_entry(change, gone.entry)
    for dependent in staying:
        if isinstance(dependent.entry, AlignmentEntry):
            put_alignment(change, replace(dependent.entry, stale=True))
    store.write(change)
    return Dropped(dropped, staying)


def _importers(store: Store, catalog: Catalog, graph: str) -> list[Item]:
    known = {entry.graph: item_of(entry) for entry in catalog.ontologies.values()}
    return [known.get(other) or Item("graph", other, (other,)) for other in importers_of(store, graph)]
