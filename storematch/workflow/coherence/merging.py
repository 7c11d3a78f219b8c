"""Ontologies and their bridge axioms as one file."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from pyoxigraph import BlankNode, Literal, NamedNode, Triple

from storematch.features.entities import entities
from storematch.features.names import Role, names
from storematch.features.ontology import Ontology
from storematch.formats.bridge import SKOS_PREDICATES, TYPE, bridge_triples, digest, shared_kind
from storematch.formats.files import FilePath, check_writable
from storematch.formats.ontology_writer import syntax_for, write_ontology
from storematch.model import Alignment, Correspondence, InputError, Relation, StorematchError
from storematch.model.errors import did_you_mean, warn
from storematch.model.network import alignment_name
from storematch.model.reasoning import TIME_LIMIT
from storematch.model.reprs import short_repr
from storematch.model.vocabulary import DCTERMS, OWL, OWN, RDFS, SKOS
from storematch.reasoning.deadline import Deadline, OutOfTime
from storematch.reasoning.merged_ontology import MergedOntology
from storematch.runtime.progress import stage
from storematch.store.protocol import Store
from storematch.store.queries import iri
from storematch.store.schema.catalog import read_catalog
from storematch.workflow.coherence.checking import CheckReport, report_on, stored_union
from storematch.workflow.network.cluster_graphs import written_clusters
from storematch.workflow.network.clusters import clusters_of, replacements
from storematch.workflow.network.reading import Names, names_in, open_network

SIDES = ("source", "target")

_ONTOLOGY, _ANNOTATION = NamedNode(OWL + "Ontology"), NamedNode(OWL + "AnnotationProperty")
_PREFERRED, _ALTERNATIVE = NamedNode(SKOS + "prefLabel"), NamedNode(SKOS + "altLabel")
_REPLACES, _SOURCE = NamedNode(DCTERMS + "replaces"), NamedNode(DCTERMS + "source")
# owlready2 would run the module that the last one names.
_OF_HEADERS = (
    OWL + "imports",
    OWL + "versionIRI",
    "http://www.lesfleursdunormal.fr/static/_downloads/owlready_ontology.owl#python_module",
)
_IDLE_LOOPS = {
    *(OWL + name for name in ("equivalentClass", "equivalentProperty", "sameAs")),
    *(RDFS + name for name in ("subClassOf", "subPropertyOf")),
    SKOS + "exactMatch",
}


class Incoherent(StorematchError):
    exit_status = 1


@dataclass(frozen=True)
class MergeReport:
    """What a merge wrote."""

    statements: int
    collapsed: int  # entities that took their partner's IRI
    check: CheckReport | None  # None if forced

    __repr__ = short_repr


def merge(
    store: Store,
    name: Names,
    path: FilePath,
    *,
    collapse: Sequence[str] = (),
    ontology_iri: str | None = None,
    force: bool = False,
    accepted: bool = False,
    fast: bool = False,
    time_limit: float = TIME_LIMIT,
) -> MergeReport:
    """`collapse` says whose IRIs stay. Unless forced, an incoherent result is refused."""
    names = names_in(read_catalog(store), name)
    syntax, deadline, header = (
        syntax_for(path),
        Deadline(time_limit),
        iri(ontology_iri or f"{OWN}merged:{'+'.join(names)}"),
    )
    check_writable(path)
    merged = stored_union(store, name, accepted)[1]
    renamed = _replacements(store, names, merged, collapse) if collapse else {}
    arguments = "--all" if name is None else " ".join(names)
    report = None if force else _approved(report_on(merged, fast, deadline, deadline), arguments)
    with stage("merging"):
        triples = [
            *_inputs(merged, header),
            *(t for pair in merged.correspondences for t in bridge_triples(pair)),
        ]
        if collapse:
            triples = list(_collapsed(triples, renamed, merged.ontologies))
        count = write_ontology([*triples, *_declarations(triples)], header, path, syntax)
    return MergeReport(count, len(renamed), report)


def _approved(report: CheckReport, name: str) -> CheckReport:
    if report.verdict == "incoherent":
        cause = report.conflicts[0].message if report.conflicts else "`storematch check` lists the faults."
        advice = f"Run `storematch repair {name}`" if report.alignment_at_fault else "Mend the ontology"
        raise Incoherent(f"The merged ontology would be incoherent. {cause} {advice}, or give --force.")
    if report.timed_out:
        raise OutOfTime(
            "Nothing was written. Raise --time-limit, give --fast to rely on the fast reasoner, "
            "or give --force to skip the check."
        )
    if report.gaps:
        warn(f"No fault was found, but the check is not complete: {'; '.join(report.gaps)}.")
    return report


def _inputs(merged: MergedOntology, header: NamedNode) -> Iterator[Triple]:
    """With their imports, under one header. What the old headers said, such as a licence, stays."""
    yield Triple(header, TYPE, _ONTOLOGY)
    places = list(dict.fromkeys(id(side.store) for side in merged.ontologies))
    graphs = {(places.index(id(o.store)), g): o.store for o in merged.ontologies for g in o.scope.dataset}
    for (place, graph), store in graphs.items():
        for triple in store.triples(graph):
            if triple.predicate == TYPE and triple.object == _ONTOLOGY:
                if isinstance(triple.subject, NamedNode) and triple.subject != header:
                    yield Triple(header, _SOURCE, triple.subject)
            elif triple.predicate.value not in _OF_HEADERS:
                yield _apart(triple, place) if place else triple


def _apart(triple: Triple, place: int) -> Triple:
    """Two stores may use one label for different blank nodes."""
    start, end = triple.subject, triple.object
    return Triple(
        BlankNode(digest(start, place)) if isinstance(start, BlankNode) else start,
        triple.predicate,
        BlankNode(digest(end, place)) if isinstance(end, BlankNode) else end,
    )


def _replacements(
    store: Store, names: Sequence[str], merged: MergedOntology, collapse: Sequence[str]
) -> dict[str, str]:
    """`collapse` is a side of one alignment, an order of ontologies, or a graph of clusters."""
    onto, network = collapse[0], open_network(store, names)
    written = None if collapse[1:] else written_clusters(store, onto)
    if written and list(written.network.ends) != names:
        raise InputError(f"{onto} holds the clusters of other alignments: {', '.join(written.network.ends)}.")
    if not (written or names[1:] or collapse[1:]):
        if onto in SIDES:
            return _renaming(merged, onto)
        if onto not in network.sides and ":" not in onto:
            raise InputError(f"There is no side '{onto}' to collapse onto.{did_you_mean(onto, SIDES)}")
    pairs = {name: list[Correspondence]() for name in names}
    for pair in merged.correspondences:
        pairs[alignment_name(pair) or names[0]].append(pair)
    alignments = {name: Alignment(tuple(own)) for name, own in pairs.items()}
    return replacements(clusters_of(network, alignments, written.prefer if written else collapse))


def _renaming(merged: MergedOntology, onto: str) -> dict[str, str]:
    """An entity with several partners joins the surest, and that one becomes equivalent to the others."""
    staying = set(entities(merged.ontologies[0] if onto == "source" else merged.ontologies[1]).iris)
    renamed: dict[str, str] = {}
    for pair in sorted(merged.correspondences, key=lambda pair: -pair.confidence):
        kept, lost = pair.pair if onto == "source" else pair.pair[::-1]
        if pair.relation is Relation.EQUIVALENT and lost not in staying and pair.holds and shared_kind(pair):
            renamed.setdefault(lost, kept)
    return renamed


def _collapsed(
    triples: Iterable[Triple], renamed: dict[str, str], ontologies: Sequence[Ontology]
) -> Iterator[Triple]:
    nodes = {NamedNode(lost): NamedNode(kept) for lost, kept in renamed.items()}
    preferred: dict[tuple[object, str | None], Literal] = {}
    labels: list[tuple[bool, str, Triple]] = []
    for triple in triples:
        start, end = triple.subject, triple.object
        subject = nodes.get(start, start) if isinstance(start, NamedNode) else start
        value = nodes.get(end, end) if isinstance(end, NamedNode) else end
        moved = Triple(subject, nodes.get(triple.predicate, triple.predicate), value)
        if triple.predicate == _PREFERRED:
            labels.append((subject != start, str(value), moved))
        elif subject != value or triple.predicate.value not in _IDLE_LOOPS:
            yield moved
    for came, _, label in sorted(labels, key=lambda entry: entry[:2]):  # SKOS allows one in each language
        text = label.object
        taken = (
            isinstance(text, Literal) and preferred.setdefault((label.subject, text.language), text) != text
        )
        yield Triple(label.subject, _ALTERNATIVE, text) if came and taken else label
    yield from (Triple(kept, _REPLACES, lost) for lost, kept in nodes.items())
    for ontology in ontologies:
        known, texts = entities(ontology), names(ontology)
        for owner, role, text_ in zip(texts.owners.tolist(), texts.roles.tolist(), texts.texts, strict=True):
            kept = nodes.get(NamedNode(known.iris[owner])) if role == Role.LOCAL else None
            if kept and preferred.get((kept, None)) != Literal(text_):  # the name that was in the lost IRI
                yield Triple(kept, _ALTERNATIVE, Literal(text_))


def _declarations(triples: list[Triple]) -> list[Triple]:
    """Of the annotation properties that merging brings in."""
    ours = {_REPLACES, _SOURCE, _ALTERNATIVE, *map(NamedNode, SKOS_PREDICATES.values())}
    used = {triple.predicate for triple in triples} & ours
    declared = {triple.subject for triple in triples if triple.predicate == TYPE}
    return [Triple(predicate, TYPE, _ANNOTATION) for predicate in used if predicate not in declared]
