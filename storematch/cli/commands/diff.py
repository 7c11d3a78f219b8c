from collections import Counter
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Option

from storematch.cli import exchange_options as x
from storematch.cli import options as o
from storematch.cli.invocation import workspace
from storematch.cli.terminal import print_json, print_table, say
from storematch.model import Correspondence
from storematch.model.correspondence import TOLERANCE

if TYPE_CHECKING:
    from storematch.api.types import Difference

CHANGES = ("added", "removed", "changed")


def command(
    old: Annotated[str, Argument(help="An alignment: a file, or a name in the store.")],
    new: Annotated[str, Argument(help="The alignment to compare it with.")],
    store: o.OptionalStore = None,
    source: x.OptionalSource = None,
    target: x.OptionalTarget = None,
    tolerance: Annotated[
        float, Option(min=0, max=1, help="Ignore changes of confidence up to this; 1 ignores all.")
    ] = TOLERANCE,
    as_json: o.Json = False,
) -> None:
    """Show what was added, removed and changed between two alignments."""
    with workspace(store) as kb:
        found = kb.diff(old, new, source=source, target=target, tolerance=tolerance)
    if as_json:
        print_json({change: [_as_json(d) for d in found if d.change == change] for change in CHANGES})
    elif found:
        print_table(
            ("change", "source", "target", "old", "new", "source IRI", "target IRI"),
            (
                (
                    d.change,
                    d.source.name,
                    d.target.name,
                    _cell(d.old),
                    _cell(d.new),
                    d.source.iri,
                    d.target.iri,
                )
                for d in found
            ),
        )
    counts = Counter(difference.change for difference in found)
    say(", ".join(f"{counts[change]:,} {change}" for change in CHANGES) + ".")


def _cell(record: Correspondence | None) -> str:
    if record is None:
        return ""
    return f"{record.relation.symbol} {record.confidence:.2f} {record.status}".removesuffix(" proposed")


def _as_json(difference: "Difference") -> dict[str, Any]:
    fields: dict[str, Any] = {}
    for key, entity in (("source", difference.source), ("target", difference.target)):
        fields |= {key: entity.iri, f"{key}_label": entity.label}
    for key, c in (("old", difference.old), ("new", difference.new)):
        fields[key] = c and {"relation": c.relation, "confidence": c.confidence, "status": c.status}
    return fields
