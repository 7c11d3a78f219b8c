from pathlib import Path
from typing import Annotated, Any

from typer import Option

from storematch.cli import options as o
from storematch.cli.exchange_options import Annotate, OutputFormat
from storematch.cli.terminal import print_table, say, timings
from storematch.model import Alignment
from storematch.runtime.progress import stage
from storematch.workflow.ontologies.unused import warn_of_unused, with_shorthands

OtherStore = Annotated[str | None, Option(help="Where this side lies, if not in --store.")]
Prefix = Annotated[str | None, Option(metavar="IRI", help="Only entities whose IRI starts so.")]
Root = Annotated[str | None, Option(metavar="IRI", help="Only this term and those below it.")]
Threshold = Annotated[float | None, Option(min=0, max=1, help="The lowest confidence to keep.")]
Cardinality = Annotated[str | None, Option(help="1:1, 1:n (a source has many targets), n:1 or n:m.")]
Repair = Annotated[bool | None, Option("--repair/--no-repair", help="Remove logical conflicts.")]
Subsumptions = Annotated[
    bool, Option("--subsumptions", help="Give terms with no equivalent their nearest broader partner.")
]
Background = Annotated[str | None, Option(metavar="ONTOLOGY", help="A third ontology to match through.")]
Cache = Annotated[bool, Option("--cache/--no-cache", help="Keep features beside a store on disk.")]
Scheduler = Annotated[
    str | None, Option(metavar="ADDRESS", help="Spread the work over a Dask cluster: tcp://HOST:PORT.")
]
Timed = Annotated[bool, Option("--timings", help="Print how long each stage took.")]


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
    method: o.Method = "default",
    settings: o.Settings = None,
    kinds: o.Kinds = None,
    given: Annotated[
        Path | None, Option("--input", help="Pairs known beforehand; the result has them.")
    ] = None,
    threshold: Threshold = None,
    cardinality: Cardinality = None,
    repair: Repair = None,
    subsumptions: Subsumptions = False,
    background: Background = None,
    source_store: OtherStore = None,
    target_store: OtherStore = None,
    source_prefix: Prefix = None,
    target_prefix: Prefix = None,
    source_root: Root = None,
    target_root: Root = None,
    languages: o.Languages = None,
    name_properties: o.NameProperties = None,
    deprecated: o.Deprecated = False,
    imported: o.Imported = False,
    base: o.Base = None,
    input_format: o.InputFormat = None,
    encoding: o.Encoding = None,
    fetch_imports: o.FetchImports = False,
    fetch_contexts: o.FetchContexts = False,
    limits: o.LimitChanges = None,
    jobs: o.Jobs = None,
    cache: Cache = True,
    scheduler: Scheduler = None,
    timed: Timed = False,
) -> None:
    """Find the terms that correspond in two ontologies."""
    from storematch.workflow.alignments.output import check_output, warn_if_overwritten, write_alignment
    from storematch.workflow.match.matching import MatchOptions, match
    from storematch.workflow.ontologies.sides import Part
    from storematch.workflow.ontologies.stores import opened_if_named

    options = MatchOptions(
        method,
        recipe_changes(settings, threshold, cardinality, repair),
        o.view_of(kinds, languages, name_properties, deprecated, imported),
        o.read_options(base, input_format, encoding, fetch_imports, fetch_contexts, limits),
        given,
        background,
        subsumptions,
        jobs,
        cache,
        scheduler,
    )
    first = Part(source, source_store, source_prefix, source_root)
    second = Part(target, target_store, target_prefix, target_root)
    if output:
        check_output(output, format)
        warn_if_overwritten(output, source, target, background, method)
    else:
        warn_of_unused({"--format": format, "--annotate": annotate}, "without -o; `-o -` prints in a format")

    def deliver(alignment: Alignment) -> list[Path]:
        if output is None:
            return []
        with stage("output"):
            write_alignment(alignment, output, format=format, annotate=annotate)
        return [output]

    with timings(timed), opened_if_named(store, create=name is not None) as kb:
        alignment = match(kb, first, second, name, options, deliver)
    if not output:
        _print(alignment)
    say(_summary(alignment, name, store is not None))


def recipe_changes(
    settings: list[str] | None, threshold: float | None, cardinality: str | None, repair: bool | None
) -> dict[str, Any]:
    shorthands = {
        "selection.threshold": threshold,
        "selection.cardinality": cardinality,
        "repair.enabled": repair,
    }
    return with_shorthands(o.assignments("--set", settings), shorthands)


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
