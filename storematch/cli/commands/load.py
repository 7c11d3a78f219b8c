from typing import Annotated

from typer import Argument, Option

from storematch.cli import options as o
from storematch.cli.terminal import say


def command(
    files: Annotated[list[str], Argument(help="Files, URLs, or - for standard input.")],
    store: o.StoreOption,
    name: Annotated[
        str | None, Option(help="Load all files as one ontology. [default: each by its name]")
    ] = None,
    graph: Annotated[str | None, Option(metavar="IRI", help="The graph to load into.")] = None,
    overwrite: Annotated[bool, Option("--overwrite", help="Replace a graph that others loaded.")] = False,
    base: o.Base = None,
    input_format: o.InputFormat = None,
    encoding: o.Encoding = None,
    fetch_imports: o.FetchImports = False,
    fetch_contexts: o.FetchContexts = False,
    limits: o.LimitChanges = None,
) -> None:
    """Load ontologies into a store. A name that is there already gets the new version."""
    from storematch.workflow.ontologies.loading import load
    from storematch.workflow.ontologies.stores import opened

    reading = o.read_options(base, input_format, encoding, fetch_imports, fetch_contexts, limits)
    with opened(store, create=True) as kb:
        for entry in load(kb, files, name, graph, reading, overwrite):
            say(f"Loaded {entry.name} into <{entry.graph}>.")
