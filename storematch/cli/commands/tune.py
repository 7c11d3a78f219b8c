from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Unpack

from typer import Argument, Option

from storematch.api.options import RecipeKeywords
from storematch.cli import options as o
from storematch.cli.invocation import workspace
from storematch.cli.terminal import plain, print_json, print_table, say

if TYPE_CHECKING:
    from storematch.api.types import Tuned

MEASURES = ("precision", "recall", "f1")


def command(
    source: o.Source,
    target: o.Target,
    reference: Annotated[Path, Argument(help="An alignment file with pairs known to be right.")],
    store: o.OptionalStore = None,
    output: Annotated[
        Path | None, Option("--output", "-o", help="A .toml file for the tuned recipe.")
    ] = None,
    held_out: Annotated[float, Option(help="The share of the reference kept for the final score.")] = 0.3,
    complete: Annotated[bool, Option("--complete", help="The reference has every true pair.")] = False,
    vary: Annotated[
        list[str] | None, Option(metavar="KEY", help="Search only this setting; repeatable.")
    ] = None,
    trials: Annotated[int, Option(min=1, help="How often the matchers may run.")] = 40,
    seed: Annotated[int, Option(min=0, help="Decides which pairs are held out.")] = 0,
    as_json: o.Json = False,
    **options: Unpack[RecipeKeywords],
) -> None:
    """Fit a recipe's thresholds and weights to a partial reference, and score it on a part held out."""
    with workspace(store) as kb:
        tuned = kb.tune(
            source,
            target,
            reference,
            output=output,
            held_out=held_out,
            complete=complete,
            vary=vary,
            trials=trials,
            seed=seed,
            **options,
        )
    if as_json:
        changes = {key: new for key, (_, new) in tuned.changes.items()}
        print_json({"settings": changes, "before": _figures(tuned.before), "after": _figures(tuned.after)})
    else:
        _print(tuned)
    say(f"Use it with --method {output}." if output else "Give -o RECIPE.toml to keep the tuned recipe.")


def _figures(outcome: Any) -> dict[str, Any]:
    return {"correspondences": outcome.correspondences} | {
        part: {"pairs": score.expected} | {name: round(getattr(score, name), 4) for name in MEASURES}
        for part, score in (("tuning", outcome.tuning), ("held_out", outcome.held_out))
    }


def _print(tuned: "Tuned") -> None:
    for key, (old, new) in tuned.changes.items():
        print(plain(f"{key} = {new} (was {old})"))
    print("" if tuned.changes else "No other setting does better.\n")
    print_table(
        ("recipe", "correspondences", "scored on", "pairs", "precision", "recall", "F1"),
        (
            (
                when,
                outcome.correspondences,
                part,
                score.expected,
                *(f"{getattr(score, m):.3f}" for m in MEASURES),
            )
            for when, outcome in (("as given", tuned.before), ("tuned", tuned.after))
            for part, score in (("tuning part", outcome.tuning), ("held out", outcome.held_out))
        ),
    )
