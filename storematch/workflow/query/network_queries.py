"""The values for the saved queries that span several alignments."""

from collections.abc import Mapping

from pyoxigraph import Literal

from storematch.model import InputError
from storematch.model.errors import warn
from storematch.model.network import alignment_name
from storematch.model.vocabulary import OWN, records_graph
from storematch.store.locations import is_url
from storematch.store.protocol import Store
from storematch.store.queries import Value, bind, iri
from storematch.workflow.network.reading import Network, open_network, pooled, read_all

ALL = "all"
PARAMETERS: dict[str, dict[str, str | None]] = {
    "clusters": {"alignments": ALL},
    "gaps": {"alignments": ALL},
    "path": {"alignments": ALL, "source": None, "target": None},
}
MOST_ROWS = 5000  # in a VALUES block for an endpoint; Virtuoso stalls on longer ones


def bind_network(store: Store, name: str, text: str, given: Mapping[str, str]) -> str:
    chosen = given.get("alignments", ALL)
    network = open_network(store, None if chosen == ALL else [word.strip() for word in chosen.split(",")])
    if name == "gaps":
        graphs = [iri(records_graph(alignment)) for alignment in network.ends]
        return bind(bind(text, "?firstRecords", graphs), "?secondRecords", graphs)
    if name == "clusters":
        variables, rows = "?cluster ?flagged ?records ?source", _members(store, network)
    else:
        variables = "?step ?alignment ?records ?source ?target"
        rows = _steps(store, network, given["source"], given["target"])
    if len(rows) > MOST_ROWS and is_url(store.location):
        raise InputError(
            f"{len(rows):,} pairs are too many for this query on a server. Use `storematch clusters`."
        )
    nothing = [iri(OWN + "nothing")] * len(variables.split())  # not every server takes an empty block
    return bind(text, variables, rows or [nothing])


def _members(store: Store, network: Network) -> list[list[Value]]:
    from storematch.workflow.network.clusters import clusters_of, equivalences

    alignments = read_all(store, list(network.ends))
    cluster_of = {term: cluster for cluster in clusters_of(network, alignments) for term in cluster.members}
    return [
        [
            iri(found.representative),
            Literal("yes" if found.flagged else "no"),
            iri(records_graph(name)),
            iri(source),
        ]
        for name, source in sorted({(name, pair.source.iri) for pair, name in equivalences(alignments)})
        for found in [cluster_of[source]]
    ]


def _steps(store: Store, network: Network, source: str, target: str) -> list[list[Value]]:
    from storematch.workflow.network.paths import path_between
    from storematch.workflow.network.terms import find_term

    start, end = (find_term(store, network, text)[0].iri for text in (source, target))
    path = path_between(pooled(read_all(store, list(network.ends))), start, end)
    if not path:
        warn(f"No chain of equivalences joins <{start}> and <{end}>.")
    return [
        [Literal(step), Literal(name), iri(records_graph(name)), *map(iri, pair.pair)]
        for step, pair in enumerate(path, 1)
        for name in [alignment_name(pair) or next(iter(network.ends))]
    ]
