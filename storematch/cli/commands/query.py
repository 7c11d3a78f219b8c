import sys
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from storematch.api.functions import saved_queries
from storematch.api.workspace.queries import QueryKeywords
from storematch.cli import options as o
from storematch.cli.invocation import workspace
from storematch.cli.terminal import print_json, print_table
from storematch.model import InputError
from storematch.model.errors import warn_of_unused

if TYPE_CHECKING:
    from storematch.api.types import Answer


def command(
    query: Annotated[
        str | None, Argument(help="SPARQL text, a file, - for standard input, or a saved query's name.")
    ] = None,
    store: o.OptionalStore = None,
    format: Annotated[
        str | None,
        Option(
            help="table, csv, tsv, json or xml; for triples also turtle or ntriples. [default: table, turtle]"
        ),
    ] = None,
    output: Annotated[Path | None, Option("--output", "-o", help="Its extension picks the format.")] = None,
    parameters: Annotated[
        list[str] | None, Option("--param", metavar="KEY=VALUE", help="A value for the query; repeatable.")
    ] = None,
    graphs: Annotated[
        list[str] | None, Option("--graph", help="Query only this name or graph IRI; repeatable.")
    ] = None,
    through: Annotated[
        list[str] | None,
        Option(metavar="NAME", help="Answer over data in the other terms of this alignment; repeatable."),
    ] = None,
    through_all: Annotated[
        bool, Option("--through-all", help="Through every alignment in the store.")
    ] = False,
    written_in: Annotated[
        str | None, Option(help="With --through, the query's side or ontology. [default: by its terms]")
    ] = None,
    accepted: Annotated[
        bool, Option("--accepted", help="With --through, use only the accepted pairs.")
    ] = False,
    show: Annotated[bool, Option("--show-query", help="Print the query that would run, and stop.")] = False,
    allow_service: Annotated[
        bool, Option("--allow-service", help="Let SERVICE send requests to other servers.")
    ] = False,
    listed: Annotated[bool, Option("--list", help="List the saved queries.")] = False,
    as_json: o.Json = False,
) -> None:
    """Run a SPARQL query, or a saved one."""
    of_running = {"--format": format, "-o": output, "--allow-service": allow_service}
    if listed:
        of_query = {"The query": query, "--param": parameters, "--graph": graphs, "--through": through}
        others = {
            "--through-all": through_all,
            "--written-in": written_in,
            "--accepted": accepted,
            "--show-query": show,
        }
        warn_of_unused(of_query | of_running | others, "with --list")
        return _list_saved(as_json)
    if query is None or store is None:
        raise InputError("Give a query and --store. `storematch query --list` shows the saved queries.")
    if as_json and format not in (None, "json"):
        raise InputError(f"Give --json or --format {format}, not both.")
    format = "json" if as_json else format
    options = QueryKeywords(
        graphs=graphs,
        through=through,
        through_all=through_all,
        written_in=written_in,
        accepted=accepted,
        allow_service=allow_service,
    )
    with workspace(store) as kb:
        if show:
            text = kb.show_query(query, parameters, **options)
            warn_of_unused(of_running, "with --show-query")
            print_json({"query": text}) if as_json else print(text.rstrip())
        elif format in (None, "table") and str(output or "-") == "-":
            answer = kb.answer(query, parameters, **options)
            _print(answer, format, kb.prefixes() if sys.stdout.isatty() else {})
        else:
            kb.save_answer(query, output or "-", parameters, format=format, **options)


def _print(answer: "Answer", format: str | None, prefixes: dict[str, str]) -> None:
    if answer.form == "triples" and format is None:
        answer.save("-", "turtle")
    elif answer.form == "boolean":
        print(answer.table()[1][0][0])
    else:
        from storematch.model.curies import abbreviated

        header, rows = answer.table()
        print_table(header, abbreviated(rows, prefixes) if prefixes else rows)


def _list_saved(as_json: bool) -> None:
    if as_json:
        return print_json([asdict(saved) for saved in saved_queries().values()])
    rows = []
    for saved in saved_queries().values():
        keys = (key if default is None else f"[{key}={default}]" for key, default in saved.parameters.items())
        rows.append((saved.name, " ".join(keys), saved.summary))
    print_table(("name", "parameters", "what it shows"), rows)
