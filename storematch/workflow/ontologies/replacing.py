"""Writing ontologies and results, and saying what they took the place of."""

from collections.abc import Iterable

from storematch.model import Scope
from storematch.model.errors import warn
from storematch.model.scope import DEFAULT_GRAPH
from storematch.runtime.progress import stage
from storematch.store.protocol import Change, Store
from storematch.store.queries import query_text
from storematch.store.schema.catalog import AlignmentEntry, BlocksEntry, Catalog, OntologyEntry, read_catalog
from storematch.store.schema.sizes import write_allowing_for_merging

STANDARD_INPUT = "standard input"  # as an origin


def write_and_tell(store: Store, change: Change, title: str, result: AlignmentEntry | None = None) -> None:
    """`title` names the stage. `result` is the alignment or block matching that the change writes."""
    before = read_catalog(store)
    replaced = {e: _own_iris(store, e) for e in before.ontologies.values() if e.graph in change.replace}
    with stage(title):
        write_allowing_for_merging(store, change)
    after = read_catalog(store) if replaced or result else before
    for old, iris in replaced.items():
        new = after.ontologies.get(old.name, old)
        if not (old.digest and old.digest == new.digest):
            stale = [e for e in after.users_of(new.graph) if e.stale]
            _tell_of_ontology(old, iris, new, _own_iris(store, new), stale)
    if result:
        namesakes = before.blocks if isinstance(result, BlocksEntry) else before.alignments
        if result.name in namesakes:
            _tell_of_result(namesakes[result.name], result, after)


def _own_iris(store: Store, entry: OntologyEntry) -> set[str]:
    found = store.select(query_text("features/header"), [entry.graph])["ontology"]
    return {iri.rstrip("#/") for iri in found if not iri.startswith("_:")}


def _tell_of_ontology(
    old: OntologyEntry, old_iris: set[str], new: OntologyEntry, iris: set[str], stale: list[AlignmentEntry]
) -> None:
    """A new version has an IRI of the old one or, where neither has any, comes from the same place."""
    same_place = old.origin == new.origin and old.origin not in (None, STANDARD_INPUT)
    is_version = bool(old_iris & iris) if old_iris or iris else same_place
    outdated = f" Stale now, until made again: {', '.join(map(_named, stale))}." if stale else ""
    if not is_version:
        doubt = ", which does not seem to be a version of it" * bool(
            old_iris or iris or old.origin != new.origin
        )
        warn(
            f"'{old.name}' held {_described(old, old_iris)}. It is replaced by {_described(new, iris)}"
            f"{doubt}.{outdated}"
        )
    elif stale:
        warn(f"'{old.name}' is replaced by a new version.{outdated}")


def _described(entry: OntologyEntry, iris: set[str]) -> str:
    what = f"<{min(iris)}>" if iris else "an ontology with no IRI"
    return f"{what} from {entry.origin}" if entry.origin else what


def _tell_of_result(old: AlignmentEntry, new: AlignmentEntry, catalog: Catalog) -> None:
    if _sides(old) != _sides(new):
        was, now = (" and ".join(_titles((e.source, e.target), catalog)) for e in (old, new))
        kept = "" if isinstance(old, BlocksEntry) else " Any verdicts stay with the name."
        warn(f"Replaced {_named(old)} of {was} by one of {now}.{kept}")
    elif old.run.method == "import" != new.run.method:
        warn(f"Replaced {_named(old)}, which was imported. Of its pairs, only those with a verdict are kept.")


def _sides(entry: AlignmentEntry) -> set[object]:
    return {(frozenset(s.graphs), s.prefix, s.root, s.store) for s in (entry.source, entry.target)}


def _titles(scopes: Iterable[Scope], catalog: Catalog) -> Iterable[str]:
    names = {entry.graph: name for name, entry in catalog.ontologies.items()} | {DEFAULT_GRAPH: "default"}
    for scope in scopes:
        graphs = ",".join(graph if scope.store else names.get(graph, graph) for graph in scope.graphs)
        limits = {"in": scope.store, "under": scope.prefix, "below": scope.root}
        yield " ".join((graphs, *(f"{word} {value}" for word, value in limits.items() if value)))


def _named(entry: AlignmentEntry) -> str:
    return f"the {'block matching' if isinstance(entry, BlocksEntry) else 'alignment'} '{entry.name}'"
