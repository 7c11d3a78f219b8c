from typing import Annotated

from typer import Option

from storematch.cli import exchange_options as x
from storematch.cli import options as o
from storematch.cli.invocation import workspace
from storematch.cli.terminal import check_one_output, report


def command(
    name: o.AlignmentName,
    store: o.StoreOption,
    output: Annotated[str, Option("--output", "-o", metavar="FILE", help=x.OUT)],
    format: x.OutputFormat = None,
    annotate: x.Annotate = False,
    as_json: o.Json = False,
) -> None:
    """Write an alignment from the store to a file."""
    check_one_output(as_json, output)
    with workspace(store) as kb:
        alignment = kb.export(name, output, format=format, annotate=annotate)
    report(as_json, {"file": output, "counts": alignment.counts()}, f"Exported {x.counted(alignment)}.")
