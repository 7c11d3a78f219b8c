import math
from pathlib import Path
from typing import Annotated

from typer import Option

from storematch.cli import options as o
from storematch.cli.invocation import workspace
from storematch.cli.reasoner_options import Accepted, Fast, TimeLimit
from storematch.cli.terminal import check_one_output, report
from storematch.cli.time_limit import time_limited
from storematch.model.reasoning import TIME_LIMIT


def command(
    store: o.StoreOption,
    output: Annotated[Path, Option("--output", "-o", help="A .owl (RDF/XML), .ttl or .nt file.")],
    names: o.AlignmentNames = None,
    every: o.AllAlignments = False,
    collapse: Annotated[
        str | None,
        Option(
            metavar="ONTO",
            help="Equivalent entities become one, with the IRI of: source, target, the first of these "
            "ontologies (joined by commas) that has one, or the representative in this graph of `clusters`.",
        ),
    ] = None,
    iri: Annotated[str | None, Option(help="The merged ontology's own IRI.")] = None,
    force: Annotated[bool, Option("--force", help="Write it without a check, even if incoherent.")] = False,
    accepted: Accepted = False,
    fast: Fast = False,
    time_limit: TimeLimit = TIME_LIMIT,
    as_json: o.Json = False,
) -> None:
    """Write the ontologies and the bridge axioms as one OWL file. Exits with 1 if that is incoherent."""
    check_one_output(as_json, output)
    with time_limited(math.inf if force else time_limit), workspace(store) as kb:
        merged = kb.merge(
            names,
            output,
            all=every,
            collapse=collapse,
            iri=iri,
            force=force,
            accepted=accepted,
            fast=fast,
            time_limit=time_limit,
        )
    collapsed = f", with {merged.collapsed:,} entities collapsed" * bool(collapse)
    report(
        as_json,
        {"file": str(output), "statements": merged.statements, "collapsed": merged.collapsed},
        f"Wrote {merged.statements:,} statements to {output}{collapsed}.",
    )
