from typing import Annotated

from typer import Option

from storematch.cli import options as o
from storematch.cli import verdicts as v
from storematch.cli.invocation import workspace
from storematch.cli.terminal import plain, report
from storematch.model import Correspondence


def command(
    name: o.AlignmentName,
    store: o.StoreOption,
    source: v.OptionalSource = None,
    target: v.OptionalTarget = None,
    bulk: Annotated[bool, Option("--bulk", help="In place of a pair: the last step in bulk.")] = False,
    side: v.Side = None,
    as_json: o.Json = False,
) -> None:
    """Take back the last verdict on a pair, one term's no-match, or the last step in bulk."""
    with workspace(store) as kb:
        decision = kb.undo(name, source, target, side=side, bulk=bulk)  # type: ignore[call-overload]
    if bulk:
        return report(
            as_json, v.bulk_json(decision), f"Undid the verdicts in bulk on {v.counted(decision.records)}."
        )
    if target is None:
        back = f" Its rejection of {v.counted(decision.records)} is undone too." * bool(decision.records)
        message = f"Undid the verdict that no match exists for {plain(decision.no_match.term.name)}.{back}"
        return report(as_json, v.term_json(decision), message)
    report(
        as_json,
        v.decision_json(decision),
        f"Undid the verdict on {v.described(decision.record)}. {_outcome(decision.after)}.",
    )


def _outcome(record: Correspondence | None) -> str:
    if record is None:
        return "Nothing had proposed the pair, so it is gone"
    if record.doubt:
        return "The one before it stands: unsure"
    if record.verdict:
        return f"The one before it stands: {'accepted' if record.accepted else 'rejected'}"
    return "It is undecided again" if record.holds else "It is out of the alignment, as it was before"
