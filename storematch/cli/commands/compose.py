from typing import Annotated

from typer import Argument, Option

from storematch.cli import exchange_options as x
from storematch.cli.terminal import say


def command(
    first: Annotated[str, Argument(help="An alignment file, from one ontology to a third.")],
    second: Annotated[str, Argument(help="One from the third ontology to another.")],
    output: Annotated[str, Option("--output", "-o", help=x.OUT)],
    aggregation: Annotated[
        str, Option(help="How two confidences become one: product, minimum, lukasiewicz and others.")
    ] = "product",
    format: x.OutputFormat = None,
    annotate: x.Annotate = False,
) -> None:
    """Join two alignments that meet in a third ontology."""
    from storematch.workflow.alignments.composition import compose_files

    alignment = compose_files(first, second, output, aggregation, format=format, annotate=annotate)
    say(f"Composed {x.counted(alignment)}.")
