"""Look after a store: list, drop, rename, verify, back up."""

from collections.abc import Callable
from dataclasses import asdict
from typing import Annotated

import typer
from typer import Argument, Option

from storematch.cli import options as o
from storematch.cli import store_reports as reports
from storematch.cli.invocation import workspace
from storematch.cli.terminal import print_json, print_table, say

Name = Annotated[str, Argument(help="An ontology, an alignment, a block matching or a graph's IRI.")]
Kind = Annotated[str | None, Option(help="ontology, alignment or blocks, where several have the name.")]


def list_(store: o.StoreOption, as_json: o.Json = False) -> None:
    """Show ontologies, alignments and the graphs that others loaded."""
    with workspace(store) as kb:
        found = kb.contents()
    print_json(asdict(found)) if as_json else reports.print_listing(found)


def stats(store: o.StoreOption, as_json: o.Json = False) -> None:
    """Count statements, entities and correspondences."""
    with workspace(store) as kb:
        found = kb.stats()
    print_json(asdict(found)) if as_json else reports.print_statistics(found)


def drop(
    name: Name,
    store: o.StoreOption,
    kind: Kind = None,
    force: Annotated[bool, Option("--force", help="Keep what depends on it, marked stale.")] = False,
    cascade: Annotated[bool, Option("--cascade", help="Drop the alignments made from it too.")] = False,
    foreign: Annotated[bool, Option("--foreign", help="Drop a graph that others created.")] = False,
    as_json: o.Json = False,
) -> None:
    """Remove one thing. If others depend on it, say which and stop."""
    with workspace(store) as kb:
        done = kb.drop(name, kind=kind, force=force, cascade=cascade, foreign=foreign)
    if as_json:
        print_json({"dropped": reports.named(done.dropped), "dependents": reports.named(done.dependents)})
    say(f"Dropped {', '.join(map(str, done.dropped))}.")
    if done.dependents:
        say(f"These depended on it, and stay: {', '.join(map(str, done.dependents))}.")


def rename(
    name: Name,
    new_name: Annotated[str, Argument(help="Its new name.")],
    store: o.StoreOption,
    kind: Kind = None,
    as_json: o.Json = False,
) -> None:
    """Give an ontology, an alignment or a block matching another name."""
    with workspace(store) as kb:
        old, new = kb.rename(name, new_name, kind=kind)
    if as_json:
        print_json(dict(zip(("old", "new"), reports.named([old, new]), strict=True)))
    say(f"Renamed {old} to '{new.name}', in <{new.graphs[0]}>.")


def optimize(
    store: o.StoreOption,
    force: Annotated[bool, Option("--force", help="Clear staged graphs that may be in use, too.")] = False,
    as_json: o.Json = False,
) -> None:
    """Clear what interrupted writes left, and compact a folder."""
    with workspace(store) as kb:
        done = kb.optimize(force=force)
    print_json(asdict(done)) if as_json else reports.print_optimized(done)


def verify(store: o.StoreOption, as_json: o.Json = False) -> None:
    """Find stale alignments, lost entities, and records that disagree with the axioms. Exits 1 if any."""
    with workspace(store) as kb:
        findings = kb.verify()
    if as_json:
        print_json({"ok": not findings, "findings": [asdict(finding) for finding in findings]})
    elif findings:
        print_table(("finding", "in", ""), ((f.kind, f.subject, f.message) for f in findings))
    else:
        print("The store is in order.")
    raise typer.Exit(1 if findings else 0)


def migrate(store: o.StoreOption, as_json: o.Json = False) -> None:
    """Bring a store up to this release's format."""
    with workspace(store) as kb:
        done = kb.migrate()
    if as_json:
        print_json(asdict(done))
    elif done.format is None:
        print("Nothing to migrate: storematch has not written to this store.")
    else:
        print(f"Nothing to migrate: the store has format {done.format}, the newest.")


def backup(
    file: Annotated[str, Argument(help="A .nq or .nq.gz file, or - for standard output.")],
    store: o.StoreOption,
    as_json: o.Json = False,
) -> None:
    """Write every graph to one N-Quads file."""
    if as_json and file == "-":
        raise typer.BadParameter("the backup and --json cannot both go to standard output.")
    with workspace(store) as kb:
        done = kb.backup(file)
    if as_json:
        print_json(asdict(done))
    say(f"Wrote {reports.size(done.statements, done.graphs)} to {file}.")


def restore(
    file: Annotated[str, Argument(help="A backup, or - for standard input.")],
    store: o.StoreOption,
    overwrite: Annotated[
        bool, Option("--overwrite", "--force", help="Replace what storematch has in the store.")
    ] = False,
    as_json: o.Json = False,
) -> None:
    """Put a backup into a store."""
    with workspace(store) as kb:
        done = kb.restore(file, overwrite=overwrite)
    if as_json:
        print_json(asdict(done))
    say(f"Restored {reports.size(done.statements, done.graphs)}.")


COMMANDS: dict[str, Callable[..., None]] = {
    command.__name__.rstrip("_"): command
    for command in (list_, stats, drop, rename, optimize, verify, migrate, backup, restore)
}
