from storematch.cli import options as o
from storematch.cli import verdicts as v
from storematch.cli.invocation import workspace
from storematch.cli.terminal import report
from storematch.model import Correspondence


def command(
    name: o.AlignmentName,
    source: v.SourceTerm,
    target: v.TargetTerm,
    store: o.StoreOption,
    as_json: o.Json = False,
) -> None:
    """Take back the last verdict on a pair."""
    with workspace(store) as kb:
        decision = kb.undo(name, source, target)
    report(
        as_json,
        v.decision_json(decision),
        f"Undid the verdict on {v.described(decision.record)}. {_outcome(decision.after)}.",
    )


def _outcome(record: Correspondence | None) -> str:
    if record is None:
        return "Nothing had proposed the pair, so it is gone"
    if record.verdict:
        return f"The one before it stands: {'accepted' if record.accepted else 'rejected'}"
    return "It is undecided again" if record.holds else "It is out of the alignment, as it was before"
