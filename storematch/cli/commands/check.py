from collections.abc import Sequence
from typing import TYPE_CHECKING, Annotated

from typer import Exit, Option

from storematch.cli import options as o
from storematch.cli.invocation import workspace
from storematch.cli.reasoner_options import Accepted, Fast
from storematch.cli.terminal import plain, print_json
from storematch.cli.time_limit import time_limited
from storematch.model.reasoning import CHECK_PATIENCE, TIME_LIMIT

if TYPE_CHECKING:
    from storematch.api.types import CheckReport

SHOWN = 10  # conflicts and new subsumptions


def command(
    store: o.StoreOption,
    names: o.AlignmentNames = None,
    accepted: Accepted = False,
    fast: Fast = False,
    time_limit: Annotated[
        float | None,
        Option(
            metavar="SECONDS",
            help=f"How long the command may take. Without it or --strict, HermiT gets {CHECK_PATIENCE:g} s.",
        ),
    ] = None,
    strict: Annotated[bool, Option("--strict", help="Exit with 3 if the answer is not complete.")] = False,
    allow_inherited: Annotated[
        bool, Option("--allow-inherited", help="Do not fail for faults that the inputs have on their own.")
    ] = False,
    everything: Annotated[
        bool,
        Option("--all", help="With no name, check every alignment together. List every conflict in full."),
    ] = False,
    as_json: o.Json = False,
) -> None:
    """Reason over the ontologies and the bridge axioms. Exits with 1 at a fault, 3 at a time-out."""
    if strict and time_limit is None:
        time_limit = TIME_LIMIT
    with time_limited(time_limit or TIME_LIMIT), workspace(store) as kb:
        report = kb.check(
            names, all=everything and not names, fast=fast, time_limit=time_limit, accepted=accepted
        )
    if as_json:
        print_json(report.to_json())
    else:
        _print(report, names or [], None if everything else SHOWN)
    if report.alignment_at_fault or (report.verdict == "incoherent" and not allow_inherited):
        raise Exit(1)
    if report.timed_out or (strict and not report.complete):
        raise Exit(3)


def _print(report: "CheckReport", names: list[str], shown: int | None) -> None:
    alone = len(set(names)) == 1
    labels, inherited = report.labels, set(report.inherited)
    for kind, iris in (("classes", report.unsatisfiable), ("properties", report.unsatisfiable_properties)):
        for origin, own in (
            (f"caused by the alignment{'s' * (not alone)}", False),
            ("that the inputs already had, or pass on", True),
        ):
            lines = [f"{labels[iri]}  <{iri}>" for iri in iris if (iri in inherited) == own]
            _section(f"Unsatisfiable {kind} {origin}", lines, None)
    _section("Conflicts", [conflict.message for conflict in report.conflicts], shown)
    new = [
        f"{labels[s.narrower]} < {labels[s.broader]}  (in {'the ' * alone}{s.ontology})"
        for s in report.new_subsumptions
    ]
    _section("New subsumptions inside one ontology, which are no fault", new, shown)
    clashes = [f"{labels[iri]}  <{iri}>" for iri in report.datatype_clashes]
    _section(
        "Data properties whose datatypes clash, which is no fault while nothing needs a value", clashes, None
    )
    print(_verdict(report, names[0] if alone else "the network", " ".join(names) or "--all"))
    reasoner = "the fast reasoner" if report.reasoner == "fast" else report.reasoner
    print(f"Answered by {reasoner}; the answer is {'complete.' if report.complete else 'not complete:'}")
    for gap in report.gaps:
        print(f"  {plain(gap)}")


def _section(title: str, lines: Sequence[str], shown: int | None) -> None:
    if not lines:
        return
    print(f"{title} ({len(lines):,}):")
    for line in lines[:shown]:
        print(f"  {plain(line)}")
    print(f"  and {len(lines) - shown:,} more; --all lists them\n" if shown and len(lines) > shown else "")


def _verdict(report: "CheckReport", name: str, arguments: str) -> str:
    subject = name if name == arguments else name.replace("the ", "The ")
    if report.verdict == "coherent":
        return f"{subject} is consistent and coherent."
    if report.verdict == "undecided":
        return f"No fault was found in {name}."
    state = "inconsistent" if report.consistent is False else "incoherent"
    if not report.alignment_at_fault:
        return f"The inputs of {name} are {state} on their own. No fault of the alignment was found."
    return (
        f"{subject} is {state}. `storematch explain {arguments}` tells why, "
        f"and `storematch repair {arguments}` mends it."
    )
