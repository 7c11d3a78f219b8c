"""From what a user calls an ontology (a file, a name, graph IRIs) to where it lies."""

import os
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path

from storematch.features.ontology import Ontology
from storematch.model import InputError, Scope
from storematch.model.entity_filter import EntityFilter
from storematch.model.errors import did_you_mean, warn
from storematch.model.reading import ReadOptions
from storematch.model.scope import DEFAULT_GRAPH
from storematch.model.vocabulary import OWL, ontology_graph
from storematch.store.opening import Location, open_store, other_store
from storematch.store.protocol import Change, Store
from storematch.store.queries import query_text
from storematch.store.schema.catalog import AlignmentEntry, Catalog, OntologyEntry, read_catalog
from storematch.store.schema.prefixes import read_prefixes
from storematch.store.settings import Stated
from storematch.workflow.ontologies.imports import with_imports
from storematch.workflow.ontologies.loading import (
    Loadable,
    copy_of,
    free_name,
    load,
    load_imports,
    name_for,
    origin_of,
    put,
)

_IRI = re.compile(r"[A-Za-z][A-Za-z0-9+.-]+:\S+")


@dataclass(frozen=True)
class Part:
    """An ontology in another store than the result's, or only a part of one."""

    ontology: Loadable
    store: Location = None
    prefix: str | None = None
    root: str | None = None
    settings: Stated | None = field(default=None, repr=False, compare=False)  # of `store`, as for `open`


OntologySpec = Loadable | Part


@dataclass(frozen=True)
class Side:
    store: Store
    scope: Scope
    title: str
    passing: bool = False  # it lies in a store in memory, until `keep_sides` copies it

    def ontology(self, view: EntityFilter | None = None) -> Ontology:
        return Ontology(self.store, self.scope, view, self.title)

    @cached_property
    def iri(self) -> str | None:
        """The ontology's own IRI, or its concept scheme's."""
        table = self.store.select(query_text("features/header"), self.scope.graphs)
        imported = set(table["import"])
        found = sorted(
            (kind != OWL + "Ontology", iri in imported, len(iri), iri)
            for iri, kind in table.rows("ontology", "type")
            if not iri.startswith("_:") and iri.startswith((self.scope.prefix or "").rstrip("#/"))
        )
        return found[0][-1] if found else None


def open_side(
    store: Store | None,
    reference: OntologySpec | Side,
    reading: ReadOptions | None = None,
    after: OntologySpec | Side | None = None,
) -> Side:
    """A name in the store goes before a file of that name; write ./NAME for the file.

    A target is opened `after` its source, whose name it must not take.
    """
    if isinstance(reference, Side):
        return reference
    after = None if isinstance(after, Side) else after
    if isinstance(reference, Part):
        home = other_store(store, reference.store, reference.settings)
        side = open_side(home, reference.ontology, reading, after)
        if reference.store is not None and side.passing and not side.scope.imports:
            warn(f"{side.title} is read as it is given, so the store that is named for it has no effect.")
        place = home.location if home and home is not store and not side.passing else None
        return replace(
            side, scope=replace(side.scope, prefix=reference.prefix, root=reference.root, store=place)
        )
    sources: Sequence[Loadable] = [reference]
    if isinstance(reference, str | Path) and (files := _joined_files(store, str(reference))):
        sources = files
    elif isinstance(reference, str) and reference != "-":
        catalog = read_catalog(store) if store else Catalog()
        entry = catalog.ontologies.get(reference)
        if entry and os.path.isfile(reference) and entry.origin != os.path.realpath(reference):
            warn(f"'{reference}' is taken as the store's ontology. For the file, write ./{reference}.")
        if entry or not os.path.exists(reference):
            return _stored_side(store, catalog, reference)
    scratch, reading = open_store(None), reading or ReadOptions()
    [entry] = load(scratch, sources, _passing_name(store, sources, after), reading=reading, imports=False)
    imports = load_imports(scratch, entry.graph, sources[0], reading, elsewhere=store)
    title = str(reference) if isinstance(reference, str | Path) else f"the {type(reference).__name__}"
    return Side(scratch, Scope((entry.graph,), tuple(imports)), title, passing=True)


def _passing_name(store: Store | None, sources: Sequence[Loadable], after: OntologySpec | None) -> str:
    """The name under which `keep_sides` will store it, as a table's terms take their IRIs from that."""
    origin, other = origin_of(sources), after.ontology if isinstance(after, Part) else after
    catalog = read_catalog(store) if store and origin else Catalog()
    if stored := next((entry for entry in catalog.ontologies.values() if entry.origin == origin), None):
        return stored.name
    is_alone = other is None or (origin and origin == origin_of([other]))
    taken = [] if other is None or is_alone else [name_for(other), _passing_name(store, [other], None)]
    return free_name(catalog, name_for(sources[0]), taken)


def sides_of(store: Store, alignment: AlignmentEntry) -> tuple[Side, Side]:
    """The ontologies of a stored alignment, as they are now."""
    names = {entry.graph: name for name, entry in read_catalog(store).ontologies.items()}

    def side(scope: Scope) -> Side:
        home = other_store(store, scope.store) or store
        title = ", ".join(names.get(graph, graph) for graph in scope.graphs)
        if not all(_has_statements(home, graph) for graph in scope.graphs):
            raise InputError(f"The alignment '{alignment.name}' needs {title}, which is gone. Load it again.")
        return Side(home, with_imports(home, scope), title)

    return side(alignment.source), side(alignment.target)


def prefixes_of_sides(*sides: Side) -> tuple[tuple[str, str], ...]:
    """Without a name that they use for different namespaces."""
    declared = {item for side in sides for item in read_prefixes(side.store, side.scope.graphs).items()}
    uses = Counter(name for name, _ in declared)
    return tuple(sorted(item for item in declared if uses[item[0]] == 1))


def keep_sides(store: Store, change: Change, *sides: Side) -> list[Scope]:
    """Their scopes for the catalog. Files join the store as part of the change, named after themselves."""
    catalog = read_catalog(store)
    kept: list[OntologyEntry] = list(catalog.ontologies.values())

    def keep(side: Side, entry: OntologyEntry) -> str:
        same_file = next((old for old in kept if entry.digest and old.origin == entry.origin), None)
        if same_file and same_file.digest == entry.digest:
            return same_file.graph
        name = same_file.name if same_file else free_name(catalog, entry.name, [old.name for old in kept])
        new = replace(entry, name=name, graph=same_file.graph if same_file else ontology_graph(name))
        put(change, catalog, new, copy_of(side.store, entry.graph))
        kept.insert(0, new)
        return new.graph

    def scope(side: Side) -> Scope:
        if not side.passing:
            return replace(side.scope, imports=())
        entries = read_catalog(side.store).ontologies.values()
        graphs = {e.graph: keep(side, e) for e in entries if e.origin or e.graph in side.scope.graphs}
        return replace(side.scope, graphs=tuple(graphs[graph] for graph in side.scope.graphs), imports=())

    return [scope(side) for side in sides]


def _joined_files(store: Store | None, reference: str) -> list[str]:
    """The files of `one.ttl,two.ttl`. None for a file with a comma in its name, or for stored names."""
    if "," not in reference or os.path.exists(reference):
        return []
    stored = read_catalog(store).ontologies if store else {}
    parts = [part.strip() for part in reference.split(",")]
    files = [part for part in parts if part not in stored and os.path.isfile(part)]
    other = next((part for part in parts if part not in files), None)
    if not files or other is None:
        return files
    if other in stored or _IRI.fullmatch(other):
        raise InputError(f"A file cannot be joined with what is in a store. Load {files[0]} first.")
    raise InputError(f"There is no file '{other}', which {reference} names.")


def _stored_side(store: Store | None, catalog: Catalog, reference: str) -> Side:
    if store is None:
        hint = " To match a graph, give --store; to fetch a URL, `storematch load` it." * bool(
            _IRI.match(reference)
        )
        raise InputError(f"There is no file {reference}.{hint}")
    graphs = tuple(_graph(store, catalog, part) for part in _parts(store, reference))
    return Side(store, with_imports(store, Scope(graphs)), reference)


def _parts(store: Store, reference: str) -> list[str]:
    """Several are joined by commas, unless the comma belongs to a graph's IRI."""
    if "," in reference and _IRI.fullmatch(reference) and _has_statements(store, reference):
        return [reference]
    return [part.strip() for part in reference.split(",")]


def _graph(store: Store, catalog: Catalog, reference: str) -> str:
    if reference in catalog.ontologies:
        return catalog.ontologies[reference].graph
    if reference != "default" and not _IRI.fullmatch(reference):
        hint = did_you_mean(reference, catalog.ontologies)
        raise InputError(f"'{reference}' is neither a file nor an ontology in the store.{hint}")
    graph = DEFAULT_GRAPH if reference == "default" else reference
    if not _has_statements(store, graph):
        raise InputError(
            f"The store has nothing in the graph {reference}. `storematch store list` shows its graphs."
        )
    return graph


def _has_statements(store: Store, graph: str) -> bool:
    return bool(len(store.select(query_text("store/any-statement"), [graph])))
