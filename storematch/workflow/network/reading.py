"""Which alignments make a network, and which ontologies they join."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TypeVar

from storematch.model import Alignment, InputError, Scope
from storematch.model.network import in_alignment
from storematch.runtime.collector import collector_paused
from storematch.store.protocol import Store
from storematch.store.schema.catalog import AlignmentEntry, Catalog, read_catalog
from storematch.store.schema.records import read_records
from storematch.workflow.ontologies.sides import Side, sides_of

Names = str | Sequence[str] | None  # None: every alignment of the store
Node = TypeVar("Node")


@dataclass(frozen=True)
class Network:
    sides: dict[str, Side]  # each ontology once, by its title
    ends: dict[str, tuple[str, str]]  # each alignment's source and target, as titles

    def ontology(self, text: str) -> str:
        """The title of the ontology that has this name or graph."""
        for title, side in self.sides.items():
            if text == title or (text,) == side.scope.graphs:
                return title
        raise InputError(f"'{text}' is no ontology of these alignments. They join {', '.join(self.sides)}.")

    def joined_to(self, title: str) -> set[str]:
        """The ontology, and all that a chain of alignments leads to."""
        return _joined(self.ends.values(), title)


def names_in(catalog: Catalog, names: Names) -> list[str]:
    """Sorted, so that no result depends on the order in which they were given."""
    if names is None and not catalog.alignments:
        raise InputError("The store has no alignments. `storematch match-all` makes them.")
    given = catalog.alignments if names is None else [names] if isinstance(names, str) else names
    return sorted({catalog.alignment(name).name for name in given})


def names_around(catalog: Catalog, name: str) -> list[str]:
    """The alignment, and all that a chain joins to it. No ontology is opened for this."""
    ends = {other: _scopes(entry) for other, entry in catalog.alignments.items()}
    joined = _joined(ends.values(), ends[name][0])
    return sorted(other for other, (source, _) in ends.items() if source in joined)


def open_network(store: Store, names: Names) -> Network:
    catalog, titles, network = read_catalog(store), dict[Scope, str](), Network({}, {})
    for name in names_in(catalog, names):
        entry = catalog.alignments[name]
        source, target = _scopes(entry)
        if not {source, target} <= titles.keys():
            for scope, side in zip((source, target), sides_of(store, entry), strict=True):
                if scope not in titles:
                    titles[scope] = title = " ".join(filter(None, (side.title, scope.prefix, scope.store)))
                    network.sides[title] = replace(side, scope=replace(side.scope, root=None), title=title)
        network.ends[name] = titles[source], titles[target]
    return network


def read_all(store: Store, names: Sequence[str]) -> dict[str, Alignment]:
    return {name: read_records(store, name) for name in names}


@collector_paused()
def pooled(alignments: Mapping[str, Alignment]) -> Alignment:
    """All their records. Unless there is only one alignment, each record names its own."""
    if len(alignments) == 1:
        return next(iter(alignments.values()))
    return Alignment(tuple(in_alignment(r, name) for name, each in alignments.items() for r in each.records))


def _scopes(entry: AlignmentEntry) -> tuple[Scope, Scope]:
    """A branch of an ontology counts as the ontology, but each prefix within a graph as one of its own."""
    return replace(entry.source, root=None), replace(entry.target, root=None)


def _joined(edges: Collection[tuple[Node, Node]], start: Node) -> set[Node]:
    joined = {start}
    while more := {end for ends in edges if not joined.isdisjoint(ends) for end in ends} - joined:
        joined |= more
    return joined
