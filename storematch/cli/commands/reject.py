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
    max_confidence: Annotated[
        float | None, Option(help="In place of a pair: every undecided pair up to this confidence.")
    ] = None,
    who: v.Who = None,
    comment: v.Comment = None,
    as_json: o.Json = False,
) -> None:
    """Take a pair out. No later match brings it back."""
    with workspace(store) as kb:
        decision = kb.reject(  # type: ignore[call-overload, misc]
            name, source, target, max_confidence=max_confidence, who=who, comment=comment
        )
    if max_confidence is not None:
        return v.report_bulk(as_json, decision, name, "Rejected")
    report(
        as_json,
        v.decision_json(decision),
        f"Rejected {v.described(decision.record)}{'' if decision.before else ', which was not proposed'}.",
    )
