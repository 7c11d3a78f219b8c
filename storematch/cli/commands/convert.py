from typing import Annotated

from typer import Argument

from storematch.cli import exchange_options as x
from storematch.cli import options as o
from storematch.cli.terminal import say
from storematch.model.reading import Limits, ReadOptions


def command(
    file: Annotated[str, Argument(metavar="IN", help=x.IN)],
    output: Annotated[str, Argument(metavar="OUT", help=x.OUT)],
    source: x.OptionalSource = None,
    target: x.OptionalTarget = None,
    store: o.OptionalStore = None,
    format: x.OutputFormat = None,
    annotate: x.Annotate = False,
    encoding: o.Encoding = None,
    limits: o.LimitChanges = None,
) -> None:
    """Write an alignment file in another format."""
    from storematch.workflow.alignments.exchange import convert, store_if_needed

    reading = ReadOptions(Limits.parse(limits), encoding=encoding)
    with store_if_needed(store, source, target) as kb:
        alignment = convert(
            file, output, source, target, store=kb, format=format, annotate=annotate, reading=reading
        )
    say(f"Read {x.counted(alignment)}.")
