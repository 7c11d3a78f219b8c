"""Loading ontologies into a store, with what they import."""

import hashlib
import json
import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, Union, cast
from urllib.parse import urlsplit

import pyoxigraph

from storematch.formats import owlready_objects
from storematch.formats.rdf.imports import locate_import
from storematch.formats.rdf.load import load_rdf
from storematch.formats.rdf.syntaxes import has_table_name
from storematch.model import InputError
from storematch.model.errors import warn
from storematch.model.reading import ReadOptions
from storematch.model.vocabulary import OWN, ontology_graph
from storematch.store.embedded.store import EmbeddedStore
from storematch.store.protocol import Change, Filler, Store, filled_with
from storematch.store.queries import iri, query_text
from storematch.store.schema.catalog import (
    Catalog,
    OntologyEntry,
    check_name,
    now,
    put_alignment,
    put_ontology,
    read_catalog,
)
from storematch.store.schema.prefixes import put_prefixes
from storematch.store.schema.sizes import count_when_filled
from storematch.workflow.ontologies.imports import follow_imports
from storematch.workflow.ontologies.replacing import STANDARD_INPUT, write_and_tell

if TYPE_CHECKING:
    import owlready2
    import pandas
    import rdflib

Loadable = Union[
    str,
    Path,
    pyoxigraph.Store,
    "rdflib.Graph",
    "owlready2.Ontology",
    "owlready2.World",
    list[Any],
    tuple[Any, ...],
    "pandas.DataFrame",
]

_HEADER = OWN + "header:"


def load(
    store: Store,
    sources: Sequence[Loadable],
    name: str | None = None,
    graph: str | None = None,
    reading: ReadOptions | None = None,
    overwrite: bool = False,
    imports: bool = True,
) -> list[OntologyEntry]:
    """All sources or none. With a name or a graph they form one ontology; else each takes its file's name."""
    reading = reading or ReadOptions()
    together = name is not None or graph is not None
    groups = [list(sources)] if together else [[source] for source in sources]
    catalog, change = read_catalog(store), Change()
    entries: list[OntologyEntry] = []
    for group in groups:
        entry = new_entry(group, check_name(name_for(group[0]) if name is None else name), graph)
        entry = _with_table_options(entry, group, reading)
        if any(entry.name == other.name for other in entries):
            raise InputError(f"Two files would both be named '{entry.name}'. Load each with its own --name.")
        _check_graph_is_free(store, catalog, entry, overwrite)
        put(change, catalog, entry, _filler(change, entry, group, reading))
        entries.append(entry)
    if imports:
        _add_imports(store, change, {e: group[0] for e, group in zip(entries, groups, strict=True)}, reading)
    write_and_tell(store, change, "loading")
    return entries


def _add_imports(
    store: Store, change: Change, sources: dict[OntologyEntry, Loadable], reading: ReadOptions
) -> None:
    """Once the last source is read, what they import joins the same change, by way of a store in memory."""
    scratch, unread = EmbeddedStore(), set(sources)

    def watched(entry: OntologyEntry, fill: Filler) -> Filler:
        def fill_and_look(into: pyoxigraph.Store, place: pyoxigraph.NamedNode) -> None:
            fill(into, place)
            scratch.write(
                Change(replace={_HEADER + entry.name: _header_of(EmbeddedStore(into), place.value)})
            )
            unread.remove(entry)
            if not unread:
                add_all()

        return fill_and_look

    def add_all() -> None:
        for entry, source in sources.items():
            load_imports(scratch, _HEADER + entry.name, source, reading, store, _header_of)
        catalog, taken = read_catalog(store), [entry.name for entry in sources]
        for found in read_catalog(scratch).ontologies.values():
            if found.origin:  # else the store has it
                taken.append(name := free_name(catalog, found.name, taken))
                renamed = replace(found, name=name, graph=ontology_graph(name))
                put(change, catalog, renamed, copy_of(scratch, found.graph))

    for entry in sources:
        change.replace[entry.graph] = watched(entry, change.replace[entry.graph])


def _header_of(store: Store, graph: str) -> Filler:
    header: Any = store.query(query_text("store/header-statements"), [graph])
    return filled_with(list(header).copy)


def put(change: Change, catalog: Catalog, entry: OntologyEntry, content: Filler) -> None:
    """Add an ontology to a change. A new version makes the alignments of the old one stale."""
    change.replace[entry.graph] = content
    put_ontology(change, entry)
    count_when_filled(change, entry.graph)
    old = catalog.ontologies.get(entry.name)
    if old and old.graph == entry.graph and old.digest == entry.digest and entry.digest:
        return
    for result in catalog.users_of(entry.graph):
        put_alignment(change, replace(result, stale=True))


def copy_of(store: Store, graph: str) -> Filler:
    return filled_with(lambda: store.triples(graph))


def load_imports(
    store: Store,
    graph: str,
    source: Loadable,
    reading: ReadOptions,
    elsewhere: Store | None = None,
    take: Callable[[Store, str], Filler] = copy_of,
) -> list[str]:
    """Bring what the graph imports into its store: from `elsewhere`, from files nearby, or by request."""

    def fetch(imported: str) -> str | None:
        change = Change()
        if elsewhere and (found := follow_imports(elsewhere, [], start=[imported])):
            ontology = new_entry([], free_name(read_catalog(store), name_for(imported)))
            content = take(elsewhere, found[0])
        elif (loaded := owlready_objects.loaded_import(source, imported)) is not None:
            ontology = new_entry([], free_name(read_catalog(store), name_for(loaded)))
            ontology = replace(ontology, origin=imported)
            content = _filler(change, ontology, [loaded], reading)
        else:
            place = locate_import(imported, beside, reading)
            if place is None:
                return None
            ontology = new_entry([place], free_name(read_catalog(store), name_for(place)))
            content = _filler(change, ontology, [place], replace(reading, base=None, format=None))
        put(change, Catalog(), replace(ontology, imported_as=imported), content)
        try:
            store.write(change)
        except InputError as error:
            warn(str(error))
            return None
        return ontology.graph

    beside = Path(source) if _is_file(source) and isinstance(source, str | Path) else None
    return follow_imports(store, [graph], fetch=fetch)


def new_entry(sources: Sequence[Loadable], name: str, graph: str | None = None) -> OntologyEntry:
    places = [source for source in sources if isinstance(source, str | Path)]
    digest = None
    if places and all(map(_is_file, sources)):
        digest = " ".join(_digest(Path(place)) for place in places)
    return OntologyEntry(name, graph or ontology_graph(name), now(), origin_of(sources), digest)


def origin_of(sources: Sequence[Loadable]) -> str | None:
    return " ".join(_origin(source) for source in sources if isinstance(source, str | Path)) or None


def _with_table_options(
    entry: OntologyEntry, sources: Sequence[Loadable], reading: ReadOptions
) -> OntologyEntry:
    """Another sheet or column of the same file is another version."""
    if (
        entry.digest
        and (reading.columns or reading.sheet)
        and any(has_table_name(str(file)) for file in sources)
    ):
        options = json.dumps([reading.columns, reading.sheet]).encode()
        return replace(entry, digest=f"{entry.digest}?{hashlib.sha256(options).hexdigest()}")
    return entry


def is_edited(entry: OntologyEntry, file: str) -> bool:
    """Whether the file differs from the one that was loaded."""
    return _digest(Path(file)) != (entry.digest or "").partition("?")[0]


def name_for(source: Loadable) -> str:
    if owlready_objects.is_owlready(source):
        source = getattr(source, "name", "ontology")
    if is_python_table(source):
        return "terms"
    if not isinstance(source, str | Path) or source == "-":
        return "ontology"
    file = re.sub(r"\.(gz|bz2|xz|zip)$", "", Path(_origin(source) if "://" in str(source) else source).name)
    return re.sub(r"[^\w.-]+", "-", Path(file or "ontology").stem).strip("-._") or "ontology"


def free_name(catalog: Catalog, name: str, taken: Sequence[str] = ()) -> str:
    used = {*catalog.ontologies, *taken}
    return next(n for n in (name, *(f"{name}-{i}" for i in range(2, len(used) + 3))) if n not in used)


def _check_graph_is_free(store: Store, catalog: Catalog, entry: OntologyEntry, overwrite: bool) -> None:
    iri(entry.graph)
    old = catalog.ontologies.get(entry.name)
    if old and old.graph != entry.graph:
        raise InputError(
            f"'{entry.name}' is in the graph {old.graph}. Give that as --graph, or another --name."
        )
    if old:
        return
    if owner := next((other for other in catalog.ontologies.values() if other.graph == entry.graph), None):
        raise InputError(f"The graph {entry.graph} holds '{owner.name}'. Give that as --name to replace it.")
    if entry.graph.startswith(OWN) and entry.graph != ontology_graph(entry.name):
        raise InputError(f"Graphs under {OWN} are storematch's own. Choose another --graph.")
    if not overwrite and len(store.select(query_text("store/any-statement"), [entry.graph])):
        raise InputError(
            f"The graph {entry.graph} has data that storematch did not load. --overwrite replaces it."
        )


def _filler(
    change: Change, entry: OntologyEntry, sources: Sequence[Loadable], reading: ReadOptions
) -> Filler:
    def fill(store: pyoxigraph.Store, graph: pyoxigraph.NamedNode) -> None:
        prefixes = _read(sources[0], store, graph, reading, entry.name)
        for number, source in enumerate(sources[1:], 2):  # a reader wants its graph empty
            part = pyoxigraph.Store()
            name = f"{entry.name}.{number}"  # two tables may both have a row 1
            prefixes = _read(source, part, graph, reading, name) | prefixes
            store.bulk_extend(part)
        put_prefixes(change, entry.graph, prefixes)

    return fill


def _read(
    source: Loadable, store: pyoxigraph.Store, graph: pyoxigraph.NamedNode, reading: ReadOptions, name: str
) -> dict[str, str]:
    """Returns the source's prefixes."""
    if isinstance(source, str | Path):
        return load_rdf(source, store, graph, reading, name)
    if is_python_table(source):
        from storematch.formats.terms.concepts import load_concepts
        from storematch.formats.terms.table import python_table

        load_concepts(python_table(source, reading), store, graph, name, reading.base)
        return {}
    if owlready_objects.is_owlready(source):
        with owlready_objects.as_file(source) as path:
            return load_rdf(path, store, graph, ReadOptions(reading.limits))
    if isinstance(source, pyoxigraph.Store):
        store.bulk_extend([pyoxigraph.Quad(q.subject, q.predicate, q.object, graph) for q in source])
        return {}
    from storematch.formats.rdflib_graph import prefixes_in, quads_of

    triples = cast("rdflib.Graph", source)
    store.bulk_extend(quads_of(triples, graph))
    return prefixes_in(triples)


def is_python_table(source: object) -> bool:
    """A list, a series or a data frame."""
    return isinstance(source, list | tuple) or hasattr(type(source), "to_numpy")


def _is_file(source: Loadable) -> bool:
    return isinstance(source, str | Path) and source != "-" and Path(source).is_file()


def _origin(source: str | Path) -> str:
    """A URL loses its credentials and its query, which may hold a token."""
    if "://" not in str(source):
        return STANDARD_INPUT if source == "-" else str(Path(source).resolve())
    parts = urlsplit(str(source))
    return f"{parts.scheme}://{parts.netloc.rpartition('@')[2]}{parts.path}"


def _digest(path: Path) -> str:
    try:
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}.") from None
