"""Whether what a store says still hangs together. It changes nothing."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from pyoxigraph import BlankNode, Triple

from storematch.features.entities import entities
from storematch.features.retired import deprecated
from storematch.model import Alignment, InputError, Kind
from storematch.model.errors import warn
from storematch.model.scope import DEFAULT_GRAPH
from storematch.model.vocabulary import OWN
from storematch.runtime.progress import tracked
from storematch.store.protocol import Store
from storematch.store.schema.catalog import AlignmentEntry, Catalog, read_catalog
from storematch.store.schema.losses import loss_in_graph, losses_in_alignment
from storematch.store.schema.records import axiom_triples, read_records
from storematch.store.staging import STAGING, how_to_put_back, is_needed, may_be_running, only_copies
from storematch.workflow.maintenance.inventory import catalogued_graphs
from storematch.workflow.maintenance.items import item_of, items_in
from storematch.workflow.ontologies.sides import sides_of


@dataclass(frozen=True)
class Finding:
    """One stale or damaged thing in a store."""

    kind: str
    subject: str  # a name or a graph
    message: str
    pair: tuple[str, str] | None = None


def verify(store: Store) -> list[Finding]:
    catalog, sizes = read_catalog(store), store.sizes()
    findings = [*_of_graphs(store, catalog, sizes), *_of_sizes(store, catalog, sizes)]
    for entry in (*catalog.alignments.values(), *catalog.blocks.values()):
        if entry.stale:
            cure = "Import it again." if entry.run.method == "import" else "`rematch --stale` makes it again."
            message = f"An ontology was replaced or dropped after {item_of(entry)} was made. {cure}"
            findings.append(Finding("stale", entry.name, message))
    for name, entry in tracked("verifying", list(catalog.alignments.items())):
        try:
            alignment = read_records(store, name)
        except InputError as error:
            findings.append(Finding("damaged-record", name, str(error)))
            continue
        findings += [*_of_entities(store, entry, alignment), *_of_axioms(store, entry, alignment)]
    return findings


def _of_graphs(store: Store, catalog: Catalog, sizes: dict[str, int]) -> Iterator[Finding]:
    graphs = set(sizes)
    copies = only_copies(store, sizes.get) if any(g.startswith(STAGING) for g in graphs) else {}
    for graph in sorted(graphs - catalogued_graphs(catalog) - {DEFAULT_GRAPH}):
        if graph in copies:
            cure = how_to_put_back(graph, copies[graph])
            yield Finding("leftover", graph, f"It holds what {copies[graph]} lacks. {cure}")
        elif graph.startswith(STAGING):
            cure = (
                "If no write is running, `store optimize --force`"
                if may_be_running(graph) or is_needed(graph, copies)
                else "`store optimize`"
            )
            yield Finding("leftover", graph, f"An unfinished write made it. {cure} clears it.")
        elif graph.startswith(OWN):
            yield Finding("uncatalogued", graph, "The catalog does not know it. `store drop` removes it.")
    for item in items_in(catalog):
        if item.graphs[-1] not in graphs:  # an alignment may have no axioms, but always has its records
            yield Finding("missing-graph", item.name, f"The graph {item.graphs[-1]} is empty or gone.")


def _of_sizes(store: Store, catalog: Catalog, sizes: dict[str, int]) -> Iterator[Finding]:
    for item in items_in(catalog):
        if item.entry is None or item.graphs[-1] not in sizes:  # that is a missing graph
            continue
        held = sizes.get(item.entry.graph, 0)
        if item.kind == "alignment":
            losses = losses_in_alignment(store, catalog.alignment(item.name), held)
        else:
            losses = loss_in_graph(item.entry, held)
        cure = f"Restore a backup, or {'load' if item.kind == 'ontology' else 'make'} it again."
        for loss in losses:
            if loss.certain:
                yield Finding("statements-lost", item.name, f"{loss.message} {cure}")
            else:
                warn(loss.message)


def _of_entities(store: Store, entry: AlignmentEntry, alignment: Alignment) -> Iterator[Finding]:
    try:
        ontologies = [side.ontology() for side in sides_of(store, entry)]
    except InputError as error:
        yield Finding("missing-ontology", entry.name, str(error))
        return
    for end, ontology in zip(("source", "target"), ontologies, strict=True):
        ends = [getattr(correspondence, end) for correspondence in alignment]
        numbers = entities(ontology).numbers([entity.iri for entity in ends])
        for correspondence, entity, number in zip(alignment, ends, numbers, strict=True):
            if number < 0 and entity.kind:  # one without a kind was never there
                message = f"{entity.iri} is gone from {ontology.title}."
                yield Finding("entity-gone", entry.name, message, correspondence.pair)
            elif number >= 0 and deprecated(ontology)[number]:
                message = f"{entity.iri} is deprecated in {ontology.title}."
                yield Finding("entity-deprecated", entry.name, message, correspondence.pair)


def _of_axioms(store: Store, entry: AlignmentEntry, alignment: Alignment) -> Iterator[Finding]:
    stated, recorded = _lines(store.triples(entry.graph)), _lines(axiom_triples(alignment))
    # Release 0.1 stored a pair of a concept and a term of another kind without its SKOS mapping.
    unlike = (c for c in alignment if Kind.CONCEPT in {c.source.kind} ^ {c.target.kind})
    for line in sorted(recorded - stated - _lines(axiom_triples(unlike))):
        yield Finding("axiom-missing", entry.name, f"A record calls for an axiom that is not there: {line}")
    for line in sorted(stated - recorded):
        yield Finding("axiom-unrecorded", entry.name, f"No record calls for this axiom: {line}")


def _lines(triples: Iterable[Triple]) -> set[str]:
    """A store gives blank nodes labels of its own."""
    return {" ".join("[]" if isinstance(term, BlankNode) else str(term) for term in t) for t in triples}
