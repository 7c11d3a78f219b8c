"""The catalog graph: the format version, each ontology, and each alignment with the run that made it."""

import re
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import UTC, datetime

from pyoxigraph import Literal, NamedNode, Quad

from storematch.model import InputError, Scope, ServiceError
from storematch.model.errors import did_you_mean
from storematch.model.vocabulary import CATALOG_GRAPH, OWN, PROV, RDF, SM, XSD, alignment_graph
from storematch.store.protocol import Change, Store
from storematch.store.queries import query_text

FORMAT_VERSION = 1

Term = NamedNode | Literal
Description = defaultdict[str, list[str]]  # one subject's values, by predicate


@dataclass(frozen=True)
class OntologyEntry:
    name: str
    graph: str
    loaded: str
    origin: str | None = None  # the file or URL
    digest: str | None = None  # of the file's bytes
    imported_as: str | None = None  # the owl:imports IRI that it was loaded for


@dataclass(frozen=True)
class Run:
    method: str  # "import" for an alignment from a file
    started: str
    ended: str
    recipe: str | None = None  # resolved, as TOML
    settings: str | None = None  # the other options, as JSON


@dataclass(frozen=True)
class AlignmentEntry:
    name: str
    source: Scope
    target: Scope
    run: Run
    stale: bool = False  # an ontology was replaced after the run


@dataclass(frozen=True)
class Catalog:
    version: int | None = None  # None until the first write
    ontologies: dict[str, OntologyEntry] = field(default_factory=dict)
    alignments: dict[str, AlignmentEntry] = field(default_factory=dict)

    def alignment(self, name: str) -> AlignmentEntry:
        if name not in self.alignments:
            hint = did_you_mean(name, self.alignments) or " `storematch store list` shows what it holds."
            raise InputError(f"The store has no alignment named '{name}'.{hint}")
        return self.alignments[name]


def now() -> str:
    return datetime.now(UTC).strftime("%Y-%m-%dT%H:%M:%SZ")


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


def read_catalog(store: Store) -> Catalog:
    subjects = describe(store, CATALOG_GRAPH)
    version = one(subjects[CATALOG_GRAPH], SM + "formatVersion")
    if version is not None and int(version) > FORMAT_VERSION:
        raise ServiceError(
            f"The store {store.location or 'given'} has format {version}, and this storematch reads up to "
            f"format {FORMAT_VERSION}. Upgrade storematch."
        )
    catalog = Catalog(None if version is None else int(version))
    for subject, about in list(subjects.items()):
        name = one(about, SM + "name") or ""
        if SM + "Ontology" in about[RDF + "type"]:
            loaded = one(about, PROV + "generatedAtTime") or ""
            optional = (one(about, SM + key) for key in ("origin", "digest", "importedAs"))
            catalog.ontologies[name] = OntologyEntry(name, subject, loaded, *optional)
        elif SM + "Alignment" in about[RDF + "type"]:
            scopes = _read_scope(about, "source"), _read_scope(about, "target")
            run = _read_run(subjects[_run_iri(name)])
            catalog.alignments[name] = AlignmentEntry(name, *scopes, run, SM + "Stale" in about[RDF + "type"])
    return catalog


def _read_scope(about: Description, side: str) -> Scope:
    prefix, root, store = (one(about, SM + side + key) for key in ("Prefix", "Root", "Store"))
    return Scope(tuple(about[SM + side + "Graph"]), prefix=prefix, root=root, store=store)


def _read_run(about: Description) -> Run:
    required = (SM + "method", PROV + "startedAtTime", PROV + "endedAtTime")
    method, started, ended = (one(about, predicate) or "" for predicate in required)
    return Run(method, started, ended, one(about, SM + "recipe"), one(about, SM + "settings"))


def put_ontology(change: Change, entry: OntologyEntry) -> None:
    statements: list[tuple[str, Term | None]] = [
        (RDF + "type", NamedNode(SM + "Ontology")),
        (RDF + "type", NamedNode(PROV + "Entity")),
        (SM + "name", Literal(entry.name)),
        (PROV + "generatedAtTime", _time(entry.loaded)),
        (SM + "origin", _text(entry.origin)),
        (SM + "digest", _text(entry.digest)),
        (SM + "importedAs", _text(entry.imported_as)),
    ]
    put_subject(change, entry.graph, statements)


def put_alignment(change: Change, entry: AlignmentEntry) -> None:
    run = entry.run
    statements: list[tuple[str, Term | None]] = [
        (RDF + "type", NamedNode(SM + "Alignment")),
        (RDF + "type", NamedNode(PROV + "Entity")),
        (RDF + "type", NamedNode(SM + "Stale") if entry.stale else None),
        (SM + "name", Literal(entry.name)),
        (PROV + "wasGeneratedBy", NamedNode(_run_iri(entry.name))),
    ]
    for side, scope in (("source", entry.source), ("target", entry.target)):
        statements += [(SM + side + "Graph", NamedNode(graph)) for graph in scope.graphs]
        limits = {"Prefix": scope.prefix, "Root": scope.root, "Store": scope.store}
        statements += [(SM + side + key, _text(value)) for key, value in limits.items()]
    put_subject(change, alignment_graph(entry.name), statements)
    activity: list[tuple[str, Term | None]] = [
        (RDF + "type", NamedNode(PROV + "Activity")),
        (SM + "method", Literal(run.method)),
        (PROV + "startedAtTime", _time(run.started)),
        (PROV + "endedAtTime", _time(run.ended)),
        (SM + "recipe", _text(run.recipe)),
        (SM + "settings", _text(run.settings)),
        *((PROV + "used", NamedNode(graph)) for graph in entry.source.graphs + entry.target.graphs),
    ]
    put_subject(change, _run_iri(entry.name), activity)


def put_subject(change: Change, subject: str, statements: Iterable[tuple[str, Term | None]]) -> None:
    """Replace all that the catalog, and this change so far, say about a subject."""
    catalog, node = NamedNode(CATALOG_GRAPH), NamedNode(subject)
    change.forget.append((CATALOG_GRAPH, subject))
    change.insert[:] = [quad for quad in change.insert if (quad.graph_name, quad.subject) != (catalog, node)]
    change.insert += [Quad(node, NamedNode(p), o, catalog) for p, o in statements if o is not None]
    version = Quad(catalog, NamedNode(SM + "formatVersion"), Literal(FORMAT_VERSION), catalog)
    if version not in change.insert:
        change.insert.append(version)


def _run_iri(name: str) -> str:
    return f"{OWN}run:{name}"


def _text(value: str | None) -> Literal | None:
    return None if value is None else Literal(value)


def _time(value: str) -> Literal:
    return Literal(value, datatype=NamedNode(XSD + "dateTime"))
