from collections import Counter
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Unpack

from typer import Argument, Exit, Option

from storematch.api.options import RunKeywords
from storematch.cli import options as o
from storematch.cli.exchange_options import Annotate
from storematch.cli.invocation import workspace
from storematch.cli.terminal import alert, print_json, print_table, say

if TYPE_CHECKING:
    from storematch.api.types import Outcome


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
    check_network: Annotated[
        bool, Option(help="Warn if the results have faults together that none has alone.")
    ] = True,
    repair_network: Annotated[
        bool, Option("--repair-network", help="Then repair the results together, as `repair` does.")
    ] = False,
    fill_gaps: Annotated[
        bool, Option("--fill-gaps", help="Then add the pairs that a chain through a third ontology implies.")
    ] = False,
    as_json: o.Json = False,
    **options: Unpack[RunKeywords],
) -> None:
    """Match every pair of a set of ontologies, or each against one.

    It goes on past a pair that fails. Run it again to resume: results that are current are left alone.
    """
    with workspace(store) as kb:
        outcomes = kb.match_all(
            ontologies,
            against=against,
            name_prefix=name_prefix,
            output=output,
            format=format,
            annotate=annotate,
            force=force,
            check_network=check_network,
            repair_network=repair_network,
            fill_gaps=fill_gaps,
            on_outcome=_tell_of_failure,
            **options,
        )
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
        alert(f"error: {outcome.name}: {outcome.error}")


def _as_json(outcome: "Outcome") -> dict[str, object]:
    texts = {"file": outcome.file, "error": outcome.error}
    return vars(outcome) | {key: value and str(value) for key, value in texts.items()}
