from pathlib import Path
from typing import Annotated, Unpack

from typer import Argument, Option

from storematch.api.options import DataKeywords
from storematch.cli import options as o
from storematch.cli.invocation import workspace
from storematch.cli.terminal import check_one_output, plain, print_json, say

TERMS_SHOWN = 20


def command(
    data: Annotated[str, Argument(help="A file, - for standard input, a name in the store or a graph IRI.")],
    through: Annotated[
        list[str],
        Option(
            metavar="NAME",
            help="The alignment to translate by; repeatable. Or a graph that `clusters` wrote.",
        ),
    ],
    store: o.StoreOption,
    into: Annotated[
        str | None,
        Option("--to", help="source, target or an ontology's name. [default: the side the data uses less]"),
    ] = None,
    output: Annotated[
        Path | None,
        Option(
            "--output", "-o", help="A .ttl, .nt, .rdf, .trig, .nq or .jsonld file. [default: print Turtle]"
        ),
    ] = None,
    name: Annotated[str | None, Option(help="Load the result into the store under this name.")] = None,
    report: Annotated[Path | None, Option(help="Write every term with no partner to this CSV file.")] = None,
    as_json: o.Json = False,
    **options: Unpack[DataKeywords],
) -> None:
    """Rewrite data into the other ontology's terms, and report the terms that had no partner."""
    file = output or (None if name else "-")
    check_one_output(as_json, file)
    with workspace(store) as kb:
        result = kb.translate(through, data, file, into=into, save_as=name, report=report, **options)
    if as_json:
        terms = [{"iri": term.iri, "label": term.name, "uses": uses} for term, uses in result.unpartnered]
        print_json(
            {"into": result.into, "read": result.read, "changed": result.changed, "unpartnered": terms}
        )
    whose = f"the {result.into}" if result.into in ("source", "target") else result.into
    say(f"Translated {result.changed:,} of {result.read:,} statements into the terms of {whose}.")
    if result.unpartnered:
        say(f"Terms with no partner, left as they were: {len(result.unpartnered):,}")
    for entity, uses in result.unpartnered[:TERMS_SHOWN]:
        say(plain(f"{uses:7,}  {entity.name} <{entity.iri}>"))
    if result.unpartnered[TERMS_SHOWN:] and not report:
        say("--report FILE lists them all.")
