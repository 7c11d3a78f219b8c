from collections.abc import Sequence
from typing import Annotated, Unpack

from typer import Argument, Option

from storematch.api.options import FileKeywords
from storematch.cli import exchange_options as x
from storematch.cli import options as o
from storematch.cli.alignment_reports import pair_json
from storematch.cli.invocation import workspace
from storematch.cli.terminal import print_json, print_table, say
from storematch.model import Correspondence


def command(
    alignment: Annotated[str, Argument(help="An alignment file, or a name in the store.")],
    reference: Annotated[str, Argument(help="The alignment that is taken as right.")],
    source: x.OptionalSource = None,
    target: x.OptionalTarget = None,
    store: o.OptionalStore = None,
    details: Annotated[bool, Option("--details", help="List the wrong and the missed pairs.")] = False,
    all_relations: Annotated[
        bool, Option("--all-relations", help="Score every relation, and not only equivalence.")
    ] = False,
    partial: Annotated[
        bool, Option("--partial", help="Judge a pair only if the reference knows one of its ends.")
    ] = False,
    plot: Annotated[
        str | None, Option("--plot", metavar="FILE", help="Plot the scores by threshold: .png, .svg or .pdf.")
    ] = None,
    as_json: o.Json = False,
    **options: Unpack[FileKeywords],
) -> None:
    """Score an alignment against a reference: precision, recall and F1."""
    with workspace(store) as kb:
        result = kb.evaluate(
            alignment,
            reference,
            source=source,
            target=target,
            all_relations=all_relations,
            partial=partial,
            details=details,
            plot=plot,
            **options,
        )
    scores = {"precision": result.precision, "recall": result.recall, "f1": result.f1}
    counts = {"found": result.found, "expected": result.expected, "correct": len(result.correct)}
    faults = {"wrong": result.wrong, "missed": result.missed} if details else {}
    if as_json:
        notes = {"unscored": result.unscored, "reference_reversed": result.reference_reversed}
        print_json(
            scores | counts | notes | {key: list(map(pair_json, pairs)) for key, pairs in faults.items()}
        )
        return
    print(
        f"precision  {result.precision:.3f}  ({len(result.correct):,} of {result.found:,} found are correct)"
    )
    print(
        f"recall     {result.recall:.3f}  ({len(result.correct):,} of {result.expected:,} expected are found)"
    )
    print(f"F1         {result.f1:.3f}")
    for title, pairs in faults.items():
        _print_pairs(title, pairs)
    if result.unscored:
        unknown = "of terms that the reference lacks, " * partial
        others = "of other relations, of a term with itself, or marked '?'"
        say(f"Not scored: {result.unscored:,} pairs {unknown}{others}.")


def _print_pairs(title: str, pairs: Sequence[Correspondence]) -> None:
    print(f"\n{len(pairs):,} {title}")
    if pairs:
        rows = ((c.source.name, c.relation.symbol, c.target.name, *c.pair) for c in pairs)
        print_table(("source", "", "target", "source IRI", "target IRI"), rows)
