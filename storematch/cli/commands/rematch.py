from typing import TYPE_CHECKING, Annotated, Unpack

from typer import Argument, Exit, Option

from storematch.api.options import RematchKeywords
from storematch.cli import options as o
from storematch.cli.invocation import workspace
from storematch.cli.terminal import alert, print_json, print_table, say

if TYPE_CHECKING:
    from storematch.api.types import Rematched


def command(
    store: o.StoreOption,
    names: Annotated[list[str] | None, Argument(help="Alignments or block matchings in the store.")] = None,
    stale: Annotated[bool, Option("--stale", help="All whose ontologies have changed since.")] = False,
    as_json: o.Json = False,
    **options: Unpack[RematchKeywords],
) -> None:
    """Run a stored match again, with its recipe and options. Verdicts stand.

    An option that is given here replaces the stored one, for this run and later ones.
    """
    with workspace(store) as kb:
        outcomes = kb.rematch(names, stale=stale, on_outcome=_tell_of_failure, **options)
    if as_json:
        print_json([vars(each) | {"error": each.error and str(each.error)} for each in outcomes])
    elif outcomes:
        rows = (
            (e.name, "failed" if e.error else e.kind, e.correspondences, e.added, e.removed) for e in outcomes
        )
        print_table(("name", "", "correspondences", "added", "removed"), rows)
    failures = [each.error.exit_status for each in outcomes if each.error]
    made = len(outcomes) - len(failures)
    say(f"{made:,} made again, {len(failures):,} failed." if outcomes else "No stored match is stale.")
    raise Exit(max(failures, default=0))


def _tell_of_failure(outcome: "Rematched") -> None:
    if outcome.error:
        alert(f"error: {outcome.name}: {outcome.error}")
