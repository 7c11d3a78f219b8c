from typing import Annotated

from typer import Option

from storematch.cli import options as o
from storematch.cli.invocation import workspace
from storematch.cli.terminal import print_json, print_table, say


def command(
    store: o.StoreOption,
    names: o.AlignmentNames = None,
    every: o.AllAlignments = False,
    offer: Annotated[
        bool, Option("--offer", help="Add each to its alignment as a proposed pair, for review.")
    ] = False,
    as_json: o.Json = False,
) -> None:
    """List the pairs a = c that nothing joins, though a = b and b = c hold."""
    with workspace(store) as kb:
        gaps = kb.gaps(names, all=every, offer=offer)
    if as_json:
        print_json({"gaps": [gap.to_json() for gap in gaps]})
    elif gaps:
        rows = (
            (
                gap.alignment,
                f"{gap.ontologies[0]}:{gap.pair.source.name}",
                f"{gap.ontologies[1]}:{gap.pair.target.name}",
                f"{gap.pair.confidence:.2f}",
                len(gap.via),
                "a term has another partner" * gap.contested,
            )
            for gap in gaps
        )
        print_table(("alignment", "source", "target", "confidence", "chains", ""), rows)
    placed = sum(gap.alignment is not None for gap in gaps)
    advice = " --offer adds them to their alignments, for review." * bool(placed)
    say(f"Gaps: {len(gaps):,}.{f' Proposed for review: {placed:,}.' if offer else advice}")
