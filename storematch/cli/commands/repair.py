from typing import TYPE_CHECKING, Annotated

from typer import Exit, Option

from storematch.cli import options as o
from storematch.cli.invocation import workspace
from storematch.cli.reasoner_options import Fast, TimeLimit
from storematch.cli.terminal import alert, plain, print_json, say
from storematch.cli.time_limit import time_limited
from storematch.model.network import alignment_name
from storematch.model.reasoning import TIME_LIMIT

if TYPE_CHECKING:
    from storematch.api.types import RepairReport


def command(
    store: o.StoreOption,
    names: o.AlignmentNames = None,
    every: o.AllAlignments = False,
    dry_run: Annotated[bool, Option("--dry-run", help="Show the changes, and make none.")] = False,
    weaken: Annotated[
        bool, Option("--weaken", help="Keep the safe half of a removed equivalence, as a subsumption.")
    ] = False,
    fast: Fast = False,
    time_limit: TimeLimit = TIME_LIMIT,
    as_json: o.Json = False,
) -> None:
    """Remove the least confident pairs that conflict. Exits with 1 if accepted pairs still do."""
    with time_limited(time_limit), workspace(store) as kb:
        report = kb.repair(names, all=every, weaken=weaken, dry_run=dry_run, fast=fast, time_limit=time_limit)
    if as_json:
        print_json(report.to_json())
    else:
        _print(report)
    _summarise(report, dry_run)
    if any(conflict.pairs for conflict in report.unresolved):
        raise Exit(1)


def _print(report: "RepairReport") -> None:
    changes = {"remove": report.removed, "restore": report.restored, "weaken to": report.weakened}
    for action, pairs in changes.items():
        for c in pairs:
            words = f"{c.source.name} {c.relation.symbol} {c.target.name} ({c.confidence:.2f})"
            place = f" in {name}" if (name := alignment_name(c)) else ""
            print(plain(f"{action:9} {words}{place}"))
            print(plain(f"{'':9} <{c.source.iri}> <{c.target.iri}>"))
            if c.removed:
                print(plain(f"{'':9} {c.removed}"))


def _summarise(report: "RepairReport", dry_run: bool) -> None:
    inherited = [conflict for conflict in report.unresolved if not conflict.pairs]
    if inherited:
        alert(f"warning: {plain(inherited[0].message)} `storematch check` lists such faults.")
    for conflict in report.unresolved:
        if conflict.pairs:
            alert(f"warning: Accepted pairs conflict, and are kept. {plain(conflict.message)}")
    counts = "Removed {:,}, weakened {:,}, restored {:,}".format(
        *map(len, (report.removed, report.weakened, report.restored))
    )
    say(
        f"{counts}; {len(report.alignment):,} asserted.{' This was a dry run: nothing is changed.' * dry_run}"
    )
    reasoner = "the fast reasoner" if report.reasoner == "fast" else report.reasoner
    extent = "complete" if report.complete else f"not complete: {'; '.join(report.gaps)}"
    say(f"Checked by {reasoner}; the answer is {plain(extent)}.")
