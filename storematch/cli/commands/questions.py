from dataclasses import asdict
from typing import Annotated

from typer import Option

from storematch.cli import options as o
from storematch.cli.invocation import workspace
from storematch.cli.terminal import print_json, print_table, say


def command(
    name: o.AlignmentName,
    store: o.StoreOption,
    count: Annotated[int, Option(help="How many pairs to list.")] = 20,
    as_json: o.Json = False,
) -> None:
    """List the pairs whose verdicts would improve an alignment most, near misses included.

    Answer them with `accept` and `reject`; `rematch` then learns from the answers.
    """
    with workspace(store) as kb:
        questions = kb.questions(name, count=count)
    if as_json:
        return print_json(list(map(asdict, questions)))
    if not questions:
        return say("There is nothing left to ask: every candidate has a verdict.")
    print_table(
        ("source", "target", "confidence", "now", "like pairs"),
        (
            (
                q.source_label,
                q.target_label,
                f"{q.confidence:.2f}",
                "in" if q.proposed else "out",
                q.like_pairs,
            )
            for q in questions
        ),
    )
