from typing import Annotated

from typer import Option

from storematch.cli import exchange_options as x
from storematch.cli import options as o
from storematch.cli.invocation import workspace
from storematch.cli.terminal import say


def command(
    name: o.AlignmentName,
    store: o.StoreOption,
    output: Annotated[str, Option("--output", "-o", metavar="FILE", help=x.OUT)],
    format: x.OutputFormat = None,
    annotate: x.Annotate = False,
) -> None:
    """Write an alignment from the store to a file."""
    with workspace(store) as kb:
        alignment = kb.export(name, output, format=format, annotate=annotate)
    say(f"Exported {x.counted(alignment)}.")
