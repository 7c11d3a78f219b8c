from storematch.cli import options as o
from storematch.cli import verdicts as v
from storematch.cli.invocation import workspace
from storematch.cli.terminal import report


def command(
    name: o.AlignmentName,
    source: v.SourceTerm,
    target: v.TargetTerm,
    store: o.StoreOption,
    who: v.Who = None,
    comment: v.Comment = None,
    as_json: o.Json = False,
) -> None:
    """Take a pair out. No later match brings it back."""
    with workspace(store) as kb:
        decision = kb.reject(name, source, target, who=who, comment=comment)
    report(
        as_json,
        v.decision_json(decision),
        f"Rejected {v.described(decision.record)}{'' if decision.before else ', which was not proposed'}.",
    )
