from typing import Annotated, Unpack

from typer import Argument, Option

from storematch.api.options import ReadKeywords
from storematch.cli import options as o
from storematch.cli.invocation import workspace
from storematch.cli.terminal import print_json, say


def command(
    files: Annotated[list[str], Argument(help="Files, URLs, or - for standard input.")],
    store: o.StoreOption,
    name: Annotated[
        str | None, Option(help="Load all files as one ontology. [default: each by its name]")
    ] = None,
    graph: Annotated[str | None, Option(metavar="IRI", help="The graph to load into.")] = None,
    overwrite: Annotated[bool, Option("--overwrite", help="Replace a graph that others loaded.")] = False,
    as_json: o.Json = False,
    **options: Unpack[ReadKeywords],
) -> None:
    """Load ontologies into a store. A name that is there already gets the new version."""
    with workspace(store) as kb:
        graphs = kb.load_all(files, name, graph=graph, overwrite=overwrite, **options)
    if as_json:
        print_json([{"name": loaded, "graph": place} for loaded, place in graphs.items()])
    for loaded, place in graphs.items():
        say(f"Loaded {loaded} into <{place}>.")
