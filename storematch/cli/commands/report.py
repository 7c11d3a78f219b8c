from typing import Annotated

from typer import Option

from storematch.cli import options as o
from storematch.cli.terminal import say


def command(
    name: o.AlignmentName,
    store: o.StoreOption,
    output: Annotated[
        str, Option("--output", "-o", metavar="FILE", help="An HTML file; - is standard output.")
    ],
) -> None:
    """Write one self-contained page about an alignment."""
    from storematch.workflow.ontologies.stores import opened
    from storematch.workflow.review.report import write_report

    with opened(store) as kb:
        write_report(kb, name, output)
    if output != "-":
        say(f"Wrote {output}.")
