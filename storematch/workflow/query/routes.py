"""Into which ontology data is translated, and by which map: of one alignment, of chains, or of clusters."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from storematch.features.entities import entities
from storematch.features.ontology import Ontology
from storematch.model import InputError, Relation
from storematch.store.protocol import Store
from storematch.store.schema.catalog import read_catalog
from storematch.workflow.alignments.direction import is_target, leans_to_target
from storematch.workflow.network.cluster_graphs import WrittenClusters, written_clusters
from storematch.workflow.network.clusters import replacements
from storematch.workflow.network.reading import Network, open_network
from storematch.workflow.ontologies.sides import sides_of
from storematch.workflow.query.chains import chained_map
from storematch.workflow.query.term_map import TermMap, read_links


class Route(NamedTuple):
    term_map: TermMap
    into: str
    old: list[Ontology]
    new: Ontology


def route_of(
    store: Store, names: Sequence[str], into: str | None, used: Callable[[], set[str]], data: str
) -> Route:
    """`used` gives the IRIs in the `data`. It is asked only if they have to tell the direction."""
    if not names:
        raise InputError("Give the name of an alignment to translate by.")
    if len(set(names)) > 1:
        network = open_network(store, names)
        if into is None:
            raise InputError(f"Through several alignments, give --to one of {', '.join(network.sides)}.")
        title, links = network.ontology(into), {name: read_links(store, name) for name in network.ends}
        return _in_network(network, chained_map(network, links, title), title)
    if written := written_clusters(store, names[0]):
        if into is not None:
            raise InputError(f"{names[0]} decides what each term becomes. Leave out --to.")
        return _by_clusters(store, written)
    into_target = is_target(store, names[0], into)
    source, target = (side.ontology() for side in sides_of(store, read_catalog(store).alignment(names[0])))
    if into_target is None:
        in_target = leans_to_target(used(), set(entities(source).iris), set(entities(target).iris))
        if in_target is None:
            raise InputError(
                f"The terms of {data} do not tell its ontology. Give --to source or --to target."
            )
        into_target = not in_target
    term_map = TermMap.of(read_links(store, names[0]), into_target)
    return (
        Route(term_map, "target", [source], target)
        if into_target
        else Route(term_map, "source", [target], source)
    )


def _by_clusters(store: Store, written: WrittenClusters) -> Route:
    network = written.network
    kinds = {
        term: kind for name in network.ends for *ends, _, kind in read_links(store, name) for term in ends
    }
    links = (
        (old, new, Relation.EQUIVALENT, kinds[old]) for old, new in replacements(written.clusters).items()
    )
    first = network.ontology(written.prefer[0]) if written.prefer else min(network.sides)
    return _in_network(network, TermMap.of(links, into_target=True), first)


def _in_network(network: Network, term_map: TermMap, into: str) -> Route:
    ontologies = {title: side.ontology() for title, side in network.sides.items()}
    return Route(term_map, into, list(ontologies.values()), ontologies[into])
