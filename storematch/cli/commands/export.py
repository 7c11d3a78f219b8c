from typing import Annotated

from typer import Option

from storematch.cli import exchange_options as x
from storematch.cli import options as o
from storematch.cli.terminal import say


def command(
    name: o.AlignmentName,
    store: o.StoreOption,
    output: Annotated[str, Option("--output", "-o", metavar="FILE", help=x.OUT)],
    format: x.OutputFormat = None,
    annotate: x.Annotate = False,
) -> None:
    """Write an alignment from the store to a file."""
    from storematch.workflow.alignments.exchange import export_alignment
    from storematch.workflow.ontologies.stores import opened

    with opened(store) as kb:
        alignment = export_alignment(kb, name, output, format=format, annotate=annotate)
    say(f"Exported {x.counted(alignment)}.")
