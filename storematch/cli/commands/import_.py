from typing import Annotated, Unpack

from typer import Argument, Option

from storematch.api.options import FileKeywords
from storematch.cli import exchange_options as x
from storematch.cli import options as o
from storematch.cli.invocation import workspace
from storematch.cli.terminal import report
from storematch.model.vocabulary import alignment_graph


def command(
    file: Annotated[str, Argument(help=x.IN)],
    store: o.StoreOption,
    name: Annotated[str, Option(help="Its name in the store. It replaces an alignment of that name.")],
    source: Annotated[str, Option(help="The source ontology: a name in the store, a graph IRI or a file.")],
    target: Annotated[str, Option(help="The target ontology.")],
    as_json: o.Json = False,
    **options: Unpack[FileKeywords],
) -> None:
    """Put an alignment file into the store, as records and bridge axioms."""
    with workspace(store) as kb:
        alignment = kb.import_alignment(file, name, source=source, target=target, **options)
    report(
        as_json,
        {"name": name, "graph": alignment_graph(name), "counts": alignment.counts()},
        f"{x.counted(alignment)}, written to <{alignment_graph(name)}>.",
    )
