from enum import StrEnum
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Option

from storematch.api.functions import diagram
from storematch.cli import options as o
from storematch.cli.invocation import workspace
from storematch.cli.reasoner_options import Fast, TimeLimit
from storematch.cli.terminal import plain, print_json
from storematch.cli.time_limit import time_limited
from storematch.model import Relation
from storematch.model.reasoning import TIME_LIMIT

if TYPE_CHECKING:
    from storematch.api.types import Explanation


class Format(StrEnum):
    TEXT = "text"
    JSON = "json"
    MERMAID = "mermaid"
    DOT = "dot"


def command(
    store: o.StoreOption,
    name: Annotated[
        str | None, Argument(help="An alignment in the store. More may follow it, before the terms.")
    ] = None,
    term: Annotated[
        str | None, Argument(help="An IRI, a CURIE or a label. [default: every conflict]")
    ] = None,
    partner: Annotated[
        str | None, Argument(help="A term of the other ontology, to explain the pair.")
    ] = None,
    more: Annotated[list[str] | None, Argument(hidden=True)] = None,
    every: o.AllAlignments = False,
    form: Annotated[Format, Option("--format", help="mermaid and dot are diagrams.")] = Format.TEXT,
    as_json: o.Json = False,
    fast: Fast = False,
    time_limit: TimeLimit = TIME_LIMIT,
) -> None:
    """Tell why a class is unsatisfiable, or why a pair was proposed, removed or passed over."""
    words = [word for word in (name, term, partner, *(more or ())) if word is not None]
    names, terms = (None, words) if every else (name, words[1:])
    with time_limited(time_limit), workspace(store) as kb:
        explanation = kb.explain(names, *terms, all=every, fast=fast, time_limit=time_limit)
    if as_json or form is Format.JSON:
        print_json(explanation.to_json())
    elif form is Format.TEXT:
        _print(explanation)
    else:
        print(diagram(explanation, form))


def _print(explanation: "Explanation") -> None:
    print(plain(explanation.summary))
    for note in explanation.notes:
        print(f"  {plain(note)}")
    if explanation.status == "no-fault":
        for pair in explanation.pairs:
            print(f"  {_pair(pair)}")
    for cause in explanation.causes:
        print(f"\n{'Root cause' if cause.root else 'And so'}: {plain(cause.message)}")
        for pair in cause.pairs:
            print(f"  {_pair(pair)}")
        origins = [plain(getattr(step, "name", step.origin)) + ":" for step in cause.steps]
        width = max([10, *map(len, origins)])
        for number, (origin, step) in enumerate(zip(origins, cause.steps, strict=True), 1):
            print(f"  {number:3}. {origin:{width}} {plain(step.text)}")


def _pair(pair: Any) -> str:
    names = f"{pair.source_label} {Relation(pair.relation).symbol} {pair.target_label}"
    place = f" in {pair.alignment}" if hasattr(pair, "alignment") else ""
    return plain(f"{names} ({pair.confidence:.2f}){place}  <{pair.source}> <{pair.target}>")
