from typing import Annotated

from typer import Option

from storematch.cli import options as o
from storematch.cli.invocation import workspace
from storematch.cli.terminal import say


def command(
    name: o.AlignmentName,
    store: o.StoreOption,
    output: Annotated[
        str, Option("--output", "-o", metavar="FILE", help="An HTML file; - is standard output.")
    ],
) -> None:
    """Write one self-contained page about an alignment."""
    with workspace(store) as kb:
        kb.report(name, output)
    if output != "-":
        say(f"Wrote {output}.")
