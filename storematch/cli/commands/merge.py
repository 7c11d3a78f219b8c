from enum import StrEnum
from pathlib import Path
from typing import Annotated

from typer import Option

from storematch.cli import options as o
from storematch.cli.invocation import workspace
from storematch.cli.reasoner_options import Fast, TimeLimit
from storematch.cli.terminal import say
from storematch.model.reasoning import TIME_LIMIT


class Side(StrEnum):
    SOURCE = "source"
    TARGET = "target"


def command(
    name: o.AlignmentName,
    store: o.StoreOption,
    output: Annotated[Path, Option("--output", "-o", help="A .owl (RDF/XML), .ttl or .nt file.")],
    collapse: Annotated[
        Side | None, Option(help="Equivalent entities become one, with this side's IRI.")
    ] = None,
    iri: Annotated[str | None, Option(help="The merged ontology's own IRI.")] = None,
    force: Annotated[bool, Option("--force", help="Write it without a check, even if incoherent.")] = False,
    fast: Fast = False,
    time_limit: TimeLimit = TIME_LIMIT,
) -> None:
    """Write both ontologies and the bridge axioms as one OWL file. Exits with 1 if that is incoherent."""
    with workspace(store) as kb:
        report = kb.merge(
            name, output, collapse=collapse, iri=iri, force=force, fast=fast, time_limit=time_limit
        )
    collapsed = f", with {report.collapsed:,} entities collapsed" * bool(collapse)
    say(f"Wrote {report.statements:,} statements to {output}{collapsed}.")
