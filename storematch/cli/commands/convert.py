from typing import Annotated, Unpack

from typer import Argument, Option

from storematch.api.options import FileKeywords
from storematch.cli import exchange_options as x
from storematch.cli import options as o
from storematch.cli.invocation import workspace
from storematch.cli.terminal import check_one_output, report


def command(
    file: Annotated[
        str, Argument(metavar="IN", help=f"{x.IN} Or an ontology, for the mappings that it states.")
    ],
    output: Annotated[str, Argument(metavar="OUT", help=x.OUT)],
    source: x.OptionalSource = None,
    target: x.OptionalTarget = None,
    store: o.OptionalStore = None,
    format: x.OutputFormat = None,
    annotate: x.Annotate = False,
    flip: Annotated[bool, Option("--flip", help="Turn it round: the target becomes the source.")] = False,
    as_json: o.Json = False,
    **options: Unpack[FileKeywords],
) -> None:
    """Write an alignment file in another format."""
    check_one_output(as_json, output)
    with workspace(store) as kb:
        alignment = kb.convert(
            file, output, source=source, target=target, format=format, annotate=annotate, flip=flip, **options
        )
    report(as_json, {"file": output, "counts": alignment.counts()}, f"Read {x.counted(alignment)}.")
