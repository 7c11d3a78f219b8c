from pathlib import Path
from typing import Annotated, Unpack

from typer import Option

from storematch.api.options import PairKeywords
from storematch.cli import options as o
from storematch.cli.alignment_reports import alignment_json, print_pairs
from storematch.cli.exchange_options import Annotate, OutputFormat
from storematch.cli.invocation import workspace
from storematch.cli.terminal import check_one_output, print_json, say, timings
from storematch.model import Alignment
from storematch.model.correspondence import NOT_PROPOSED


def command(
    source: o.Source,
    target: o.Target,
    store: o.OptionalStore = None,
    name: Annotated[str | None, Option(help="Write the alignment to the store under this name.")] = None,
    output: Annotated[
        Path | None, Option("--output", "-o", help="A .rdf, .sssom.tsv, .ttl or .owl file.")
    ] = None,
    format: OutputFormat = None,
    annotate: Annotate = False,
    as_json: o.Json = False,
    table: Annotated[
        Path | None,
        Option(metavar="FILE", help="Write your table of terms with its partners: .csv, .tsv or .xlsx."),
    ] = None,
    timed: o.Timed = False,
    **options: Unpack[PairKeywords],
) -> None:
    """Find the terms that correspond in two ontologies."""
    check_one_output(as_json, output)
    check_one_output(as_json, table)
    summaries: list[object] = []
    with timings(timed), workspace(store) as kb:
        alignment = kb.match(
            source,
            target,
            name,
            output=output,
            format=format,
            annotate=annotate,
            table=table,
            on_summary=summaries.append,
            **options,
        )
    if as_json:
        print_json(
            {"name": name, "source": alignment.source, "target": alignment.target} | alignment_json(alignment)
        )
    elif not (output or table):
        print_pairs(alignment)
    say(str(summaries[0]))
    say(_summary(alignment, name, store is not None))


def _summary(alignment: Alignment, name: str | None, has_store: bool) -> str:
    summary = f"{len(alignment):,} correspondence{'s' * (len(alignment) != 1)}"
    if removed := sum(record.removed not in (None, NOT_PROPOSED) for record in alignment.records):
        summary += f" (repair removed {removed:,} more)"
    if name is not None:
        return f"{summary}, written to <urn:storematch:alignment:{name}>."
    return summary + (". Give --name to keep the alignment in the store." if has_store else ".")
