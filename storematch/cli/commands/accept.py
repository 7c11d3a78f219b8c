from typing import Annotated

from typer import Option

from storematch.cli import options as o
from storematch.cli import verdicts as v
from storematch.cli.invocation import workspace
from storematch.cli.terminal import report


def command(
    name: o.AlignmentName,
    store: o.StoreOption,
    source: v.OptionalSource = None,
    target: v.OptionalTarget = None,
    relation: Annotated[
        str | None, Option(help="equivalent, narrower, broader, close, related... [default: as proposed]")
    ] = None,
    min_confidence: Annotated[
        float | None, Option(help="In place of a pair: every undecided pair from this confidence up.")
    ] = None,
    who: v.Who = None,
    comment: v.Comment = None,
    as_json: o.Json = False,
) -> None:
    """Confirm a pair, add one, or change its relation. Later matches keep it."""
    with workspace(store) as kb:
        decision = kb.accept(  # type: ignore[call-overload, misc]
            name, source, target, relation=relation, min_confidence=min_confidence, who=who, comment=comment
        )
    if min_confidence is not None:
        return v.report_bulk(as_json, decision, name, "Accepted")
    report(
        as_json,
        v.decision_json(decision),
        f"Accepted {v.described(decision.record)}{'' if decision.before else ', a new pair'}.",
    )
