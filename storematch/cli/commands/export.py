from pathlib import Path
from typing import Annotated

from typer import Option

from storematch.cli import exchange_options as x
from storematch.cli import options as o
from storematch.cli.invocation import workspace
from storematch.cli.terminal import check_one_output, report

SET = "About the set; the store remembers it"


def command(
    name: o.AlignmentName,
    store: o.StoreOption,
    output: Annotated[str, Option("--output", "-o", metavar="FILE", help=x.OUT)],
    format: x.OutputFormat = None,
    annotate: x.Annotate = False,
    status: Annotated[
        list[str] | None,
        Option(metavar="A,B", help="Only these: accepted, proposed, unsure, rejected, no-match."),
    ] = None,
    min_confidence: Annotated[
        float | None, Option(metavar="X", help="Only pairs from this confidence up.")
    ] = None,
    predicates: Annotated[
        str | None, Option(metavar="owl|skos", help="State the relations in this vocabulary.")
    ] = None,
    metadata: Annotated[
        Path | None, Option(metavar="FILE.yml", help="SSSOM's metadata, as YAML.", rich_help_panel=SET)
    ] = None,
    set_id: Annotated[str | None, Option(metavar="IRI", help="Its identifier.", rich_help_panel=SET)] = None,
    license: Annotated[str | None, Option(metavar="IRI", help="Its licence.", rich_help_panel=SET)] = None,
    creators: Annotated[
        list[str] | None,
        Option("--creator", help="An ORCID, an IRI or a name; repeatable.", rich_help_panel=SET),
    ] = None,
    prefixes: Annotated[
        list[str] | None,
        Option("--prefix", metavar="NAME=IRI", help="For CURIEs; repeatable.", rich_help_panel=SET),
    ] = None,
    as_json: o.Json = False,
) -> None:
    """Write an alignment from the store to a file."""
    check_one_output(as_json, output)
    with workspace(store) as kb:
        alignment = kb.export(
            name,
            output,
            format=format,
            annotate=annotate,
            status=status,
            min_confidence=min_confidence,
            predicates=predicates,
            metadata=metadata,
            set_id=set_id,
            license=license,
            creators=creators,
            prefixes=prefixes,
        )
    counts = alignment.counts()
    unreviewed = f" Of them, {counts['proposed']:,} have no verdict; --status accepted leaves those out."
    is_mixed = status is None and counts["accepted"] and counts["proposed"]
    message = f"Exported {x.counted(alignment)}.{unreviewed if is_mixed else ''}"
    report(as_json, {"file": output, "counts": counts}, message)
