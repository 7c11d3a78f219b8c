from pathlib import Path
from typing import Annotated, Unpack

from typer import Option

from storematch.api.options import PairKeywords
from storematch.cli import options as o
from storematch.cli.exchange_options import Annotate, OutputFormat
from storematch.cli.invocation import workspace
from storematch.cli.terminal import print_table, say, timings
from storematch.model import Alignment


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
    timed: o.Timed = False,
    **options: Unpack[PairKeywords],
) -> None:
    """Find the terms that correspond in two ontologies."""
    with timings(timed), workspace(store) as kb:
        alignment = kb.match(source, target, name, output=output, format=format, annotate=annotate, **options)
    if not output:
        _print(alignment)
    say(_summary(alignment, name, store is not None))


def _print(alignment: Alignment) -> None:
    print_table(
        ("source", "", "target", "confidence", "source IRI", "target IRI"),
        (
            (c.source.name, c.relation.symbol, c.target.name, f"{c.confidence:.2f}", *c.pair)
            for c in alignment
        ),
    )


def _summary(alignment: Alignment, name: str | None, has_store: bool) -> str:
    summary = f"{len(alignment):,} correspondence{'s' * (len(alignment) != 1)}"
    if removed := sum(record.removed is not None for record in alignment.records):
        summary += f" (repair removed {removed:,} more)"
    if name is not None:
        return f"{summary}, written to <urn:storematch:alignment:{name}>."
    return summary + (". Give --name to keep the alignment in the store." if has_store else ".")
