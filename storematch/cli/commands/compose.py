from typing import Annotated

from typer import Argument, Option

from storematch.cli import exchange_options as x
from storematch.cli import options as o
from storematch.cli.invocation import workspace
from storematch.cli.terminal import check_one_output, report


def command(
    first: Annotated[
        str, Argument(help="An alignment from one ontology to a third: a file, or a name in the store.")
    ],
    second: Annotated[str, Argument(help="One from the third ontology to another.")],
    output: Annotated[str, Option("--output", "-o", help=x.OUT)],
    store: o.OptionalStore = None,
    aggregation: Annotated[
        str, Option(help="How two confidences become one: product, minimum, lukasiewicz and others.")
    ] = "product",
    format: x.OutputFormat = None,
    annotate: x.Annotate = False,
    as_json: o.Json = False,
) -> None:
    """Join two alignments that meet in a third ontology."""

    check_one_output(as_json, output)
    with workspace(store) as kb:
        alignment = kb.compose(
            first, second, aggregation=aggregation, output=output, format=format, annotate=annotate
        )
    report(as_json, {"file": output, "counts": alignment.counts()}, f"Composed {x.counted(alignment)}.")
