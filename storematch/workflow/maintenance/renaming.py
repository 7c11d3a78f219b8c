"""A new name for an ontology, an alignment or a block matching, with all that refers to it."""

import re
from dataclasses import replace
from typing import Any

from pyoxigraph import NamedNode, Triple

from storematch.model import InputError, Scope
from storematch.model.vocabulary import OWN, ontology_graph
from storematch.store.protocol import Change, Filler, Statements, Store
from storematch.store.queries import query_text
from storematch.store.schema.catalog import (
    AlignmentEntry,
    Catalog,
    OntologyEntry,
    check_name,
    forget_entry,
    put_alignment,
    put_ontology,
    read_catalog,
)
from storematch.workflow.maintenance.items import Item, find, item_of, items_in
from storematch.workflow.ontologies.loading import copy_of


def rename(store: Store, word: str, name: str, kind: str | None = None) -> tuple[Item, Item]:
    """The item before and after."""
    catalog, change = read_catalog(store), Change()
    old = find(store, catalog, word, kind)
    if old.entry is None:
        raise InputError(f"storematch did not create {old}, and does not rename it.")
    check_name(name)
    if any((item.kind, item.name) == (old.kind, name) for item in items_in(catalog)):
        raise InputError(f"The name is taken by {replace(old, name=name)}. Drop that, or choose another.")
    forget_entry(change, old.entry)
    if isinstance(old.entry, OntologyEntry):
        new = _rename_ontology(store, catalog, change, old.entry, name)
    else:
        new = _rename_result(store, change, old.entry, name)
    for graph in change.replace:
        if len(store.select(query_text("store/any-statement"), [graph])):
            raise InputError(f"The graph {graph} is in use. Drop it, or choose another name.")
    change.drop += [graph for graph in old.graphs if graph not in new.graphs]
    store.write(change)
    return old, new


def _rename_ontology(store: Store, catalog: Catalog, change: Change, old: OntologyEntry, name: str) -> Item:
    """A graph that the user chose stays where it is."""
    new = replace(old, name=name)

    def moved(scope: Scope) -> Scope:
        graphs = tuple(new.graph if graph == old.graph else graph for graph in scope.graphs)
        return scope if scope.store else replace(scope, graphs=graphs)

    if old.graph == ontology_graph(old.name):
        new = replace(new, graph=ontology_graph(name))
        change.replace[new.graph] = copy_of(store, old.graph)
        for result in catalog.users_of(old.graph):
            put_alignment(change, replace(result, source=moved(result.source), target=moved(result.target)))
    put_ontology(change, new)
    return item_of(new)


def _rename_result(store: Store, change: Change, old: AlignmentEntry, name: str) -> Item:
    new = replace(old, name=name)
    for before, after in zip(item_of(old).graphs, item_of(new).graphs, strict=True):
        change.replace[after] = _with_name(store, before, old.name, name)
    put_alignment(change, new)
    return item_of(new)


def _with_name(store: Store, graph: str, old: str, new: str) -> Filler:
    """Statement by statement, so that what later releases add to a record is kept too."""
    minted = re.compile(rf"^({OWN}(?:records?|blocks?):){re.escape(old)}(?![\w.-])")

    def term(node: Any) -> Any:
        is_own = isinstance(node, NamedNode) and node.value.startswith(OWN)
        return NamedNode(minted.sub(rf"\g<1>{new}", node.value)) if is_own else node

    return Statements(f"{Triple(term(s), p, term(o))} .\n" for s, p, o in store.triples(graph))
