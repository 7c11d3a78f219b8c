from typing import Annotated

from typer import Option

from storematch.cli import options as o
from storematch.cli import verdicts as v
from storematch.cli.invocation import workspace
from storematch.cli.terminal import report


def command(
    name: o.AlignmentName,
    source: v.SourceTerm,
    target: v.TargetTerm,
    store: o.StoreOption,
    relation: Annotated[
        str | None, Option(help="equivalent, narrower, broader, close, related... [default: as proposed]")
    ] = None,
    who: v.Who = None,
    comment: v.Comment = None,
    as_json: o.Json = False,
) -> None:
    """Confirm a pair, add one, or change its relation. Later matches keep it."""
    with workspace(store) as kb:
        decision = kb.accept(name, source, target, relation=relation, who=who, comment=comment)
    report(
        as_json,
        v.decision_json(decision),
        f"Accepted {v.described(decision.record)}{'' if decision.before else ', a new pair'}.",
    )
