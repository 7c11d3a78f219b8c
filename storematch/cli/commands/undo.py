from storematch.cli import options as o
from storematch.cli import verdicts as v
from storematch.cli.terminal import say


def command(name: o.AlignmentName, source: v.SourceTerm, target: v.TargetTerm, store: o.StoreOption) -> None:
    """Take back the verdict on a pair."""
    from storematch.workflow.deciding import undo
    from storematch.workflow.stores import opened

    with opened(store) as kb:
        decision = undo(kb, name, source, target)
    outcome = "It is again as it was proposed" if decision.after else "Nothing had proposed it, so it is gone"
    say(f"Undid the verdict on {v.described(decision.record)}. {outcome}.")
