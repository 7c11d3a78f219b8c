from collections import Counter
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Exit, Option

from storematch.cli import options as o
from storematch.cli.commands import match as m
from storematch.cli.exchange_options import Annotate
from storematch.cli.terminal import print_json, print_table, say

if TYPE_CHECKING:
    from storematch.workflow.match.batch.running import Outcome


def command(
    ontologies: Annotated[
        list[str] | None,
        Argument(help="Files, names in the store or graph IRIs. [default: all in the store]"),
    ] = None,
    against: Annotated[
        str | None, Option(metavar="ONTOLOGY", help="Match each with this target, and not with each other.")
    ] = None,
    store: o.OptionalStore = None,
    name_prefix: Annotated[str, Option(help="Put this before each result's name, SOURCE-TARGET.")] = "",
    output: Annotated[Path | None, Option("--output", "-o", help="A folder, for one file per pair.")] = None,
    format: Annotated[
        str | None, Option("--format", help="Of the files, as for `match`. [default: alignment]")
    ] = None,
    annotate: Annotate = False,
    force: Annotated[
        bool, Option("--force", help="Match every pair, even if its result is current.")
    ] = False,
    as_json: o.Json = False,
    method: o.Method = "default",
    settings: o.Settings = None,
    kinds: o.Kinds = None,
    threshold: m.Threshold = None,
    cardinality: m.Cardinality = None,
    repair: m.Repair = None,
    subsumptions: m.Subsumptions = False,
    background: m.Background = None,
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
    cache: m.Cache = True,
    scheduler: m.Scheduler = None,
) -> None:
    """Match every pair of a set of ontologies, or each against one.

    It goes on past a pair that fails. Run it again to resume: results that are current are left alone.
    """
    from storematch.workflow.match.batch.running import Batch, match_all
    from storematch.workflow.match.matching import MatchOptions
    from storematch.workflow.ontologies.stores import opened_if_named

    options = MatchOptions(
        method,
        m.recipe_changes(settings, threshold, cardinality, repair),
        o.view_of(kinds, languages, name_properties, deprecated, imported),
        o.read_options(base, input_format, encoding, fetch_imports, fetch_contexts, limits),
        background=background,
        subsumptions=subsumptions,
        jobs=jobs,
        cache=cache,
        scheduler=scheduler,
    )
    batch = Batch(ontologies or (), against, name_prefix, output, format, annotate, force)
    with opened_if_named(store, create=bool(ontologies)) as kb:
        outcomes = match_all(kb, batch, options, _tell_of_failure)
    if as_json:
        print_json([_as_json(outcome) for outcome in outcomes])
    else:
        print_table(
            ("name", "status", "correspondences"), ((e.name, e.status, e.correspondences) for e in outcomes)
        )
    counts = Counter(outcome.status for outcome in outcomes)
    say(f"{counts['matched']:,} matched, {counts['current']:,} current already, {counts['failed']:,} failed.")
    raise Exit(max(outcome.error.exit_status if outcome.error else 0 for outcome in outcomes))


def _tell_of_failure(outcome: "Outcome") -> None:
    if outcome.error:
        say(f"error: {outcome.name}: {outcome.error}")


def _as_json(outcome: "Outcome") -> dict[str, object]:
    texts = {"file": outcome.file, "error": outcome.error}
    return vars(outcome) | {key: value and str(value) for key, value in texts.items()}
