from typing import Annotated

from typer import Argument, Option

from storematch.cli import exchange_options as x
from storematch.cli import options as o
from storematch.cli.invocation import workspace
from storematch.cli.terminal import check_one_output, report


def command(
    operation: Annotated[
        str, Argument(help="union, intersection or difference (the first without the others).")
    ],
    alignments: Annotated[list[str], Argument(help="Two or more files, or names in the store.")],
    output: Annotated[str, Option("--output", "-o", metavar="FILE", help=x.OUT)],
    store: o.OptionalStore = None,
    format: x.OutputFormat = None,
    annotate: x.Annotate = False,
    as_json: o.Json = False,
) -> None:
    """Make one alignment of several. A verdict outranks a prediction."""
    check_one_output(as_json, output)
    with workspace(store) as kb:
        alignment = kb.combine(operation, *alignments, output=output, format=format, annotate=annotate)
    report(
        as_json,
        {"file": output, "counts": alignment.counts()},
        f"The {operation} has {x.counted(alignment)}.",
    )
