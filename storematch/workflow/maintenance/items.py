"""The thing in a store that a user's word stands for."""

from dataclasses import dataclass

from storematch.model import InputError
from storematch.model.errors import did_you_mean
from storematch.model.reprs import short_repr
from storematch.model.scope import DEFAULT_GRAPH
from storematch.model.vocabulary import CATALOG_GRAPH, records_graph
from storematch.store.protocol import Store
from storematch.store.queries import query_text
from storematch.store.schema.catalog import AlignmentEntry, BlocksEntry, Catalog, OntologyEntry
from storematch.workflow.maintenance.inventory import shown

KINDS = ("ontology", "alignment", "blocks", "graph")


@dataclass(frozen=True)
class Item:
    """An ontology, an alignment, a block matching or a graph of a store."""

    kind: str
    name: str
    graphs: tuple[str, ...]
    entry: OntologyEntry | AlignmentEntry | None = None  # None: the catalog does not know it

    __repr__ = short_repr

    def __str__(self) -> str:
        if self.entry is None:
            return f"the graph {self.name}"
        return f"the {'block matching' if self.kind == 'blocks' else self.kind} '{self.name}'"


def item_of(entry: OntologyEntry | AlignmentEntry) -> Item:
    if isinstance(entry, OntologyEntry):
        return Item("ontology", entry.name, (entry.graph,), entry)
    if isinstance(entry, BlocksEntry):
        return Item("blocks", entry.name, (entry.graph,), entry)
    return Item("alignment", entry.name, (entry.graph, records_graph(entry.name)), entry)


def items_in(catalog: Catalog) -> list[Item]:
    results = (*catalog.alignments.values(), *catalog.blocks.values())
    return [*map(item_of, catalog.ontologies.values()), *map(item_of, results)]


def find(store: Store, catalog: Catalog, word: str, kind: str | None = None) -> Item:
    """By its name, or by the IRI of one of its graphs."""
    if kind is not None and kind not in KINDS:
        raise InputError(f"Unknown --kind '{kind}'.{did_you_mean(kind, KINDS)}")
    if word == CATALOG_GRAPH:
        raise InputError(
            "The catalog describes all that storematch put in the store, and must stay as it is."
        )
    items = [item for item in items_in(catalog) if kind in (None, item.kind)]
    found = [item for item in items_in(catalog) if word in item.graphs] or [
        i for i in items if i.name == word
    ]
    if len(found) > 1:
        kinds = " or ".join(f"--kind {item.kind}" for item in found)
        raise InputError(f"'{word}' names {' and '.join(map(str, found))}. Give {kinds}.")
    if found:
        return found[0]
    graph = DEFAULT_GRAPH if word == "default" else word
    if (
        kind in (None, "graph")
        and ":" in graph
        and len(store.select(query_text("store/any-statement"), [graph]))
    ):
        return Item("graph", shown(graph), (graph,))
    hint = (
        did_you_mean(word, {item.name for item in items}) or " `storematch store list` shows what it holds."
    )
    raise InputError(f"The store has no {kind or 'ontology, alignment or graph'} named '{word}'.{hint}")
