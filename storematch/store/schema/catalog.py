"""The catalog graph: the format version, each ontology, and each alignment with the run that made it."""

import re
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import UTC, datetime

from pyoxigraph import Literal, NamedNode, Quad

from storematch.model import InputError, Scope, ServiceError
from storematch.model.errors import did_you_mean
from storematch.model.vocabulary import CATALOG_GRAPH, OWN, PROV, RDF, SM, XSD, alignment_graph, blocks_graph
from storematch.store.protocol import Change, Store
from storematch.store.queries import query_text
from storematch.store.schema.record_sizes import RecordSizes

FORMAT_VERSION = 1

Term = NamedNode | Literal
Description = defaultdict[str, list[str]]  # one subject's values, by predicate


_SIZES = ("size", "recordsSize", "recordsFixedSize", "recordsChecksum")  # in the order of the fields
_REMEMBERED = {"set_metadata": SM + "setMetadata", "sample": SM + "sample"}  # they outlive a new run


@dataclass(frozen=True)
class Sizes:
    """What was written. None where a release that keeps no sizes wrote the entry."""

    statements: int | None = None  # in the entry's own graph
    records: RecordSizes | None = None


@dataclass(frozen=True)
class OntologyEntry:
    name: str
    graph: str
    loaded: str
    origin: str | None = None  # the file or URL
    digest: str | None = None  # of the file's bytes
    imported_as: str | None = None  # the owl:imports IRI that it was loaded for
    sizes: Sizes = field(default=Sizes(), compare=False)
    prefixes: str | None = field(default=None, compare=False)  # as JSON; the first release kept none


@dataclass(frozen=True)
class Run:
    method: str  # "import" for an alignment from a file
    started: str
    ended: str
    recipe: str | None = None  # resolved, as TOML
    settings: str | None = None  # the other options, as JSON
    release: str | None = field(default=None, compare=False)  # that matched; the first one kept none


@dataclass(frozen=True)
class AlignmentEntry:
    name: str
    source: Scope
    target: Scope
    run: Run
    stale: bool = False  # an ontology was replaced after the run
    sizes: Sizes = field(default=Sizes(), compare=False)
    set_metadata: str | None = field(default=None, compare=False)  # what `export` was told, as JSON
    sample: str | None = field(default=None, compare=False)  # how the random sample was drawn, as JSON

    @property
    def graph(self) -> str:
        return alignment_graph(self.name)

    @property
    def run_iri(self) -> str:
        return f"{OWN}run:{self.name}"

    def uses(self, graph: str) -> bool:
        """Whether this graph of its own store is part of a side."""
        return any(scope.store is None and graph in scope.graphs for scope in (self.source, self.target))


class BlocksEntry(AlignmentEntry):
    """A block matching. `put_alignment` writes it too."""

    @property
    def graph(self) -> str:
        return blocks_graph(self.name)

    @property
    def run_iri(self) -> str:
        return f"{OWN}run:blocks:{self.name}"


@dataclass(frozen=True)
class Catalog:
    version: int | None = None  # None until the first write
    ontologies: dict[str, OntologyEntry] = field(default_factory=dict)
    alignments: dict[str, AlignmentEntry] = field(default_factory=dict)
    blocks: dict[str, AlignmentEntry] = field(default_factory=dict)

    def users_of(self, graph: str) -> list[AlignmentEntry]:
        """The alignments and block matchings that were made from it."""
        return [entry for entry in (*self.alignments.values(), *self.blocks.values()) if entry.uses(graph)]

    def alignment(self, name: str) -> AlignmentEntry:
        if name not in self.alignments:
            hint = did_you_mean(name, self.alignments) or " `storematch store list` shows what it holds."
            raise InputError(f"The store has no alignment named '{name}'.{hint}")
        return self.alignments[name]


def now() -> str:
    return datetime.now(UTC).strftime("%Y-%m-%dT%H:%M:%SZ")


def release() -> str | None:
    from importlib import metadata

    try:
        return metadata.version("storematch")
    except metadata.PackageNotFoundError:  # run from a checkout
        return None


def check_name(name: str) -> str:
    """A name becomes the end of an IRI."""
    if not re.fullmatch(r"[^\W_][\w.-]*", name):
        raise InputError(
            f"'{name}' cannot be a name. Start with a letter or digit, and use only those and '.', '_', '-'."
        )
    return name


def describe(store: Store, graph: str) -> dict[str, Description]:
    """One of storematch's own graphs, by subject."""
    subjects: dict[str, Description] = defaultdict(lambda: defaultdict(list))
    table = store.select(query_text("store/describe"), [graph])
    for subject, predicate, value in sorted(table.rows("subject", "predicate", "object")):
        subjects[subject][predicate].append(value)
    return subjects


def one(description: Description, predicate: str) -> str | None:
    values = description.get(predicate)
    return values[0] if values else None


def read_catalog(store: Store, title: str | None = None) -> Catalog:
    subjects = describe(store, CATALOG_GRAPH)
    title = title or f"The store {store.location or 'given'}"
    catalog = Catalog(_version(subjects[CATALOG_GRAPH][SM + "formatVersion"], title))
    for subject, about in list(subjects.items()):
        name = one(about, SM + "name") or ""
        if SM + "Ontology" in about[RDF + "type"]:
            loaded = one(about, PROV + "generatedAtTime") or ""
            origin, digest, imported_as = (one(about, SM + key) for key in ("origin", "digest", "importedAs"))
            sizes = _read_sizes(about)
            catalog.ontologies[name] = OntologyEntry(
                name, subject, loaded, origin, digest, imported_as, sizes, one(about, SM + "prefixes")
            )
        elif SM + "Alignment" in about[RDF + "type"]:
            remembered = [one(about, key) for key in _REMEMBERED.values()]
            catalog.alignments[name] = AlignmentEntry(name, *_read_result(about, subjects), *remembered)
        elif SM + "BlockMatching" in about[RDF + "type"] and name:
            catalog.blocks[name] = BlocksEntry(name, *_read_result(about, subjects))
    return catalog


def _version(stated: list[str], title: str) -> int | None:
    unknown = [version for version in stated if not version.isdecimal() or int(version) > FORMAT_VERSION]
    if unknown:
        raise ServiceError(
            f"{title} has format {unknown[0]}, and this storematch reads up to format {FORMAT_VERSION}. "
            "Upgrade storematch."
        )
    return max(map(int, stated), default=None)


def _read_result(
    about: Description, subjects: dict[str, Description]
) -> tuple[Scope, Scope, Run, bool, Sizes]:
    run = _read_run(subjects[one(about, PROV + "wasGeneratedBy") or ""])
    return (
        _read_scope(about, "source"),
        _read_scope(about, "target"),
        run,
        SM + "Stale" in about[RDF + "type"],
        _read_sizes(about),
    )


def _read_sizes(about: Description) -> Sizes:
    """Two verdicts at one moment can each leave a size, and then neither is right."""
    stated = (about[SM + key] for key in _SIZES)
    size, *others = (int(texts[0]) if len(texts) == 1 and texts[0].isdecimal() else None for texts in stated)
    numbers = [number for number in others if number is not None]
    return Sizes(size, RecordSizes(*numbers)) if numbers == others else Sizes(None if numbers else size)


def _read_scope(about: Description, side: str) -> Scope:
    prefix, root, store = (one(about, SM + side + key) for key in ("Prefix", "Root", "Store"))
    return Scope(tuple(about[SM + side + "Graph"]), prefix=prefix, root=root, store=store)


def _read_run(about: Description) -> Run:
    required = (SM + "method", PROV + "startedAtTime", PROV + "endedAtTime")
    method, started, ended = (one(about, predicate) or "" for predicate in required)
    return Run(method, started, ended, *(one(about, SM + key) for key in ("recipe", "settings", "release")))


def put_ontology(change: Change, entry: OntologyEntry) -> None:
    statements: list[tuple[str, Term | None]] = [
        (RDF + "type", NamedNode(SM + "Ontology")),
        (RDF + "type", NamedNode(PROV + "Entity")),
        (SM + "name", Literal(entry.name)),
        (PROV + "generatedAtTime", _time(entry.loaded)),
        (SM + "origin", _text(entry.origin)),
        (SM + "digest", _text(entry.digest)),
        (SM + "importedAs", _text(entry.imported_as)),
        (SM + "prefixes", _text(entry.prefixes)),
        *_size_statements(entry.sizes),
    ]
    put_subject(change, entry.graph, statements)


def put_alignment(change: Change, entry: AlignmentEntry) -> None:
    run = entry.run
    statements: list[tuple[str, Term | None]] = [
        (RDF + "type", NamedNode(SM + ("BlockMatching" if isinstance(entry, BlocksEntry) else "Alignment"))),
        (RDF + "type", NamedNode(PROV + "Entity")),
        (RDF + "type", NamedNode(SM + "Stale") if entry.stale else None),
        (SM + "name", Literal(entry.name)),
        (PROV + "wasGeneratedBy", NamedNode(entry.run_iri)),
        *_size_statements(entry.sizes),
        *((key, _text(getattr(entry, field))) for field, key in _REMEMBERED.items()),
    ]
    for side, scope in (("source", entry.source), ("target", entry.target)):
        statements += [(SM + side + "Graph", NamedNode(graph)) for graph in scope.graphs]
        limits = {"Prefix": scope.prefix, "Root": scope.root, "Store": scope.store}
        statements += [(SM + side + key, _text(value)) for key, value in limits.items()]
    put_subject(change, entry.graph, statements)
    activity: list[tuple[str, Term | None]] = [
        (RDF + "type", NamedNode(PROV + "Activity")),
        (SM + "method", Literal(run.method)),
        (PROV + "startedAtTime", _time(run.started)),
        (PROV + "endedAtTime", _time(run.ended)),
        (SM + "recipe", _text(run.recipe)),
        (SM + "settings", _text(run.settings)),
        (SM + "release", _text(run.release)),
        *((PROV + "used", NamedNode(graph)) for graph in entry.source.graphs + entry.target.graphs),
    ]
    put_subject(change, entry.run_iri, activity)


def remember(store: Store, old: AlignmentEntry, new: AlignmentEntry) -> None:
    """Write what differs in the set's metadata and the sample, and leave the rest of the entry alone."""
    change, node, catalog = Change(), NamedNode(old.graph), NamedNode(CATALOG_GRAPH)
    for name, key in _REMEMBERED.items():
        if getattr(old, name) != getattr(new, name):
            for quads, text in ((change.delete, getattr(old, name)), (change.insert, getattr(new, name))):
                quads += [Quad(node, NamedNode(key), Literal(text), catalog)] if text else []
    if change.graphs:
        store.write(change)


def put_sizes(change: Change, graph: str, old: Sizes, new: Sizes) -> None:
    """Change the sizes that `new` has, and leave the rest of the graph's entry alone."""
    catalog, node = NamedNode(CATALOG_GRAPH), NamedNode(graph)
    before, after = (
        [Quad(node, NamedNode(p), o, catalog) for p, o in _size_statements(s)] for s in (old, new)
    )
    stated = {quad.predicate for quad in after}
    change.insert[:] = [q for q in change.insert if not (q.predicate in stated and q.subject == node)]
    change.delete += [quad for quad in before if quad not in after]
    change.insert += after


def _size_statements(sizes: Sizes) -> list[tuple[str, Term]]:
    numbers = zip(_SIZES, (sizes.statements, *(sizes.records or ())), strict=False)
    return [(SM + key, Literal(number)) for key, number in numbers if number is not None]


def forget_entry(change: Change, entry: OntologyEntry | AlignmentEntry) -> None:
    put_subject(change, entry.graph, [])
    if isinstance(entry, AlignmentEntry):
        put_subject(change, entry.run_iri, [])


def put_subject(change: Change, subject: str, statements: Iterable[tuple[str, Term | None]]) -> None:
    """Replace all that the catalog, and this change so far, say about a subject."""
    catalog, node = NamedNode(CATALOG_GRAPH), NamedNode(subject)
    change.forget.append((CATALOG_GRAPH, subject))
    change.insert[:] = [quad for quad in change.insert if (quad.graph_name, quad.subject) != (catalog, node)]
    change.insert += [Quad(node, NamedNode(p), o, catalog) for p, o in statements if o is not None]
    version = Quad(catalog, NamedNode(SM + "formatVersion"), Literal(FORMAT_VERSION), catalog)
    if version not in change.insert:
        change.insert.append(version)


def _text(value: str | None) -> Literal | None:
    return None if value is None else Literal(value)


def _time(value: str) -> Literal:
    return Literal(value, datatype=NamedNode(XSD + "dateTime"))
