from dataclasses import asdict
from typing import Annotated

import typer
from typer import Argument, Option

from storematch.cli import options as o
from storematch.cli import store_reports as reports
from storematch.cli.terminal import print_json, print_table, say

app = typer.Typer(help="Look after a store: list, drop, rename, verify, back up.", no_args_is_help=True)

Name = Annotated[str, Argument(help="An ontology, an alignment, a block matching or a graph's IRI.")]
Kind = Annotated[str | None, Option(help="ontology, alignment or blocks, where several have the name.")]


@app.command("list")
def list_(store: o.StoreOption, as_json: o.Json = False) -> None:
    """Show ontologies, alignments and the graphs that others loaded."""
    from storematch.workflow.maintenance.inventory import listing
    from storematch.workflow.ontologies.stores import opened

    with opened(store) as kb:
        found = listing(kb)
    print_json(asdict(found)) if as_json else reports.print_listing(found)


@app.command()
def stats(store: o.StoreOption, as_json: o.Json = False) -> None:
    """Count statements, entities and correspondences."""
    from storematch.workflow.maintenance.inventory import statistics
    from storematch.workflow.ontologies.stores import opened

    with opened(store) as kb:
        found = statistics(kb)
    print_json(asdict(found)) if as_json else reports.print_statistics(found)


@app.command()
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
    from storematch.workflow.maintenance import dropping
    from storematch.workflow.ontologies.stores import opened

    with opened(store) as kb:
        done = dropping.drop(kb, name, kind, force=force, cascade=cascade, foreign=foreign)
    if as_json:
        print_json({"dropped": reports.named(done.dropped), "dependents": reports.named(done.dependents)})
    say(f"Dropped {', '.join(map(str, done.dropped))}.")
    if done.dependents:
        say(f"These depended on it, and stay: {', '.join(map(str, done.dependents))}.")


@app.command()
def rename(
    name: Name,
    new_name: Annotated[str, Argument(help="Its new name.")],
    store: o.StoreOption,
    kind: Kind = None,
    as_json: o.Json = False,
) -> None:
    """Give an ontology, an alignment or a block matching another name."""
    from storematch.workflow.maintenance import renaming
    from storematch.workflow.ontologies.stores import opened

    with opened(store) as kb:
        old, new = renaming.rename(kb, name, new_name, kind)
    if as_json:
        print_json(dict(zip(("old", "new"), reports.named([old, new]), strict=True)))
    say(f"Renamed {old} to '{new.name}', in <{new.graphs[0]}>.")


@app.command()
def optimize(
    store: o.StoreOption,
    force: Annotated[bool, Option("--force", help="Clear staged graphs that may be in use, too.")] = False,
    as_json: o.Json = False,
) -> None:
    """Clear what interrupted writes left, and compact a folder."""
    from storematch.workflow.maintenance import upkeep
    from storematch.workflow.ontologies.stores import opened

    with opened(store) as kb:
        done = upkeep.optimize(kb, force=force)
    print_json(asdict(done)) if as_json else reports.print_optimized(done)


@app.command()
def verify(store: o.StoreOption, as_json: o.Json = False) -> None:
    """Find stale alignments, lost entities, and records that disagree with the axioms. Exits 1 if any."""
    from storematch.workflow.maintenance import verifying
    from storematch.workflow.ontologies.stores import opened

    with opened(store) as kb:
        findings = verifying.verify(kb)
    if as_json:
        print_json({"ok": not findings, "findings": [asdict(finding) for finding in findings]})
    elif findings:
        print_table(("finding", "in", ""), ((f.kind, f.subject, f.message) for f in findings))
    else:
        print("The store is in order.")
    raise typer.Exit(1 if findings else 0)


@app.command()
def migrate(store: o.StoreOption, as_json: o.Json = False) -> None:
    """Bring a store up to this release's format."""
    from storematch.workflow.maintenance import upkeep
    from storematch.workflow.ontologies.stores import opened

    with opened(store) as kb:
        done = upkeep.migrate(kb)
    if as_json:
        print_json(asdict(done))
    elif done.format is None:
        print("Nothing to migrate: storematch has not written to this store.")
    else:
        print(f"Nothing to migrate: the store has format {done.format}, the newest.")


@app.command()
def backup(
    file: Annotated[str, Argument(help="A .nq or .nq.gz file, or - for standard output.")],
    store: o.StoreOption,
    as_json: o.Json = False,
) -> None:
    """Write every graph to one N-Quads file."""
    from storematch.workflow.maintenance import backups
    from storematch.workflow.ontologies.stores import opened

    if as_json and file == "-":
        raise typer.BadParameter("the backup and --json cannot both go to standard output.")
    with opened(store) as kb:
        done = backups.backup(kb, file)
    if as_json:
        print_json(asdict(done))
    say(f"Wrote {reports.size(done.statements, done.graphs)} to {file}.")


@app.command()
def restore(
    file: Annotated[str, Argument(help="A backup, or - for standard input.")],
    store: o.StoreOption,
    overwrite: Annotated[
        bool, Option("--overwrite", "--force", help="Replace what storematch has in the store.")
    ] = False,
    as_json: o.Json = False,
) -> None:
    """Put a backup into a store."""
    from storematch.workflow.maintenance import backups
    from storematch.workflow.ontologies.stores import opened

    with opened(store, create=True) as kb:
        done = backups.restore(kb, file, overwrite=overwrite)
    if as_json:
        print_json(asdict(done))
    say(f"Restored {reports.size(done.statements, done.graphs)}.")
