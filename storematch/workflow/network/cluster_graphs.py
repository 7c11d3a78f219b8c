"""The clusters of stored alignments, and a named graph that holds them."""

import json
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from pyoxigraph import Literal

from storematch.model import InputError
from storematch.model.vocabulary import OWN, SM
from storematch.runtime.progress import stage
from storematch.store.protocol import Change, Statements, Store
from storematch.store.queries import iri, query_text
from storematch.store.schema.catalog import describe, one, read_catalog
from storematch.store.schema.sizes import size_of
from storematch.workflow.network.clusters import Cluster, clusters_of, replacements
from storematch.workflow.network.reading import Names, Network, open_network, read_all

_MADE_FROM, _IN_CLUSTER, _REPLACED_BY = SM + "clustersOf", SM + "representative", SM + "replacedBy"


@dataclass(frozen=True)
class WrittenClusters:
    network: Network
    prefer: list[str]
    clusters: list[Cluster]


def clusters(
    store: Store, names: Names, prefer: Sequence[str] = (), graph: str | None = None
) -> list[Cluster]:
    """With a `graph`, they are written there, in place of any clusters that it held."""
    if graph is not None:
        _check_free(store, graph)
    network = open_network(store, names)
    with stage("clusters"):
        found = clusters_of(network, read_all(store, list(network.ends)), prefer)
    if graph is not None:
        made_from = json.dumps({"alignments": list(network.ends), "prefer": list(prefer)})
        with stage("writing"):
            store.write(Change(replace={graph: Statements(_lines(graph, made_from, found))}))
    return found


def written_clusters(store: Store, graph: str) -> WrittenClusters | None:
    """None if it is no graph of clusters. One that the alignments have left behind is refused."""
    if ":" not in graph or not _holds_clusters(store, graph):
        return None
    subjects = describe(store, graph)
    made_from = json.loads(subjects[graph][_MADE_FROM][0])
    stated = {lost: kept for lost, about in subjects.items() if (kept := one(about, _REPLACED_BY))}
    if read_catalog(store).alignments.keys() >= set(made_from["alignments"]):
        network = open_network(store, made_from["alignments"])
        found = clusters_of(network, read_all(store, list(network.ends)), made_from["prefer"])
        if replacements(found) == stated:
            return WrittenClusters(network, made_from["prefer"], found)
    raise InputError(
        f"The alignments have changed since {graph} was written. Run `storematch clusters` again."
    )


def _holds_clusters(store: Store, graph: str) -> bool:
    return bool(len(store.select(query_text("network/cluster-graph"), [iri(graph).value])))


def _check_free(store: Store, graph: str) -> None:
    if ":" not in graph or graph.startswith(OWN):
        raise InputError(f"--graph takes an IRI of your own, such as urn:example:clusters, not '{graph}'.")
    if not _holds_clusters(store, graph) and size_of(store, graph):
        raise InputError(f"The graph {graph} holds other statements, which would be lost. Choose another.")


def _lines(graph: str, made_from: str, found: list[Cluster]) -> Iterator[str]:
    yield f"{iri(graph)} <{_MADE_FROM}> {Literal(made_from)} .\n"
    for cluster in found:
        yield from (
            f"{iri(term)} <{_IN_CLUSTER}> {iri(cluster.representative)} .\n" for term in cluster.members
        )
        yield from (f"{iri(old)} <{_REPLACED_BY}> {iri(new)} .\n" for old, new in cluster.replaced_by.items())
