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
    """Set a pair aside for later. Verdicts in bulk pass it by."""
    with workspace(store) as kb:
        decision = kb.unsure(name, source, target, who=who, comment=comment)
    standing = "It stays as a proposal" if decision.record.holds else "It is not in the alignment"
    message = f"Marked as unsure: {v.described(decision.record)}. {standing}."
    report(as_json, v.decision_json(decision), message)
