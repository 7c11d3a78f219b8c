"""What `search` and `candidates` have in common."""

from collections.abc import Sequence
from dataclasses import asdict
from typing import TYPE_CHECKING, Annotated

from typer import Option

from storematch.cli.terminal import print_json, print_table, say

if TYPE_CHECKING:
    from storematch.api.types import Hit

Top = Annotated[int, Option(min=1, metavar="N", help="How many terms to list.")]


def print_hits(hits: "Sequence[Hit]", as_json: bool, nothing: str) -> None:
    if as_json:
        print_json([asdict(hit) for hit in hits])
    elif hits:
        print_table(
            ("score", "label", "IRI", "note"), ((f"{h.score:.2f}", h.label, h.iri, _note(h)) for h in hits)
        )
    if not hits:
        say(nothing)


def _note(hit: "Hit") -> str:
    taken_by = getattr(hit, "taken_by", ())
    notes = (
        getattr(hit, "status", None),
        hit.matched not in (None, hit.label) and f"as '{hit.matched}'",
        taken_by and f"paired with '{taken_by[0]}'",
        hit.deprecated and "deprecated",
    )
    return "; ".join(note for note in notes if note)
