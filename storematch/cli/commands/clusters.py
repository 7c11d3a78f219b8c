from typing import TYPE_CHECKING, Annotated

from typer import Option

from storematch.cli import options as o
from storematch.cli.invocation import workspace
from storematch.cli.terminal import plain, print_json, say

if TYPE_CHECKING:
    from storematch.api.types import Cluster


def command(
    store: o.StoreOption,
    names: o.AlignmentNames = None,
    every: o.AllAlignments = False,
    flagged: Annotated[
        bool, Option("--flagged", help="List only the groups that hold two terms of one ontology.")
    ] = False,
    prefer: Annotated[
        list[str] | None,
        Option(metavar="ONTOLOGIES", help="Whose terms represent a group, in order. [default: by name]"),
    ] = None,
    graph: Annotated[str | None, Option(metavar="IRI", help="Write all groups to this named graph.")] = None,
    as_json: o.Json = False,
) -> None:
    """List the groups of terms that equivalences join, and flag those with two terms of one ontology."""
    with workspace(store) as kb:
        clusters = kb.clusters(names, all=every, prefer=prefer, graph=graph)
    shown = [cluster for cluster in clusters if cluster.flagged or not flagged]
    if as_json:
        print_json({"clusters": [cluster.to_json() for cluster in shown]})
    else:
        for cluster in shown:
            _print(cluster)
    counts = f"Clusters: {len(clusters):,}. Flagged: {sum(cluster.flagged for cluster in clusters):,}."
    say(f"{counts} Wrote them to {graph}." if graph else counts)


def _print(cluster: "Cluster") -> None:
    labels = cluster.labels
    print(plain(" = ".join(f"{'+'.join(cluster.ontologies[iri])}:{labels[iri]}" for iri in cluster.members)))
    for clash in cluster.clashes:
        link, (first, second) = clash.weakest_link, clash.terms
        strength = "accepted" if link.accepted else f"{link.confidence:.2f}"
        print(plain(f"  flagged: '{labels[first]}' and '{labels[second]}' are both of {clash.ontology}."))
        words = f"'{link.source_label}' = '{link.target_label}' in {link.alignment} ({strength})"
        print(plain(f"  weakest link: {words}  <{link.source}> <{link.target}>"))
