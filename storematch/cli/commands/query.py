from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from storematch.cli import options as o
from storematch.cli.terminal import print_table
from storematch.model import InputError
from storematch.runtime.progress import stage
from storematch.workflow.ontologies.unused import warn_of_unused

if TYPE_CHECKING:
    from storematch.workflow.query.querying import Answer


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
        str | None, Option(metavar="NAME", help="Answer over data in the other terms of this alignment.")
    ] = None,
    written_in: Annotated[
        str | None, Option(help="With --through, the query's side: source or target. [default: by its terms]")
    ] = None,
    show: Annotated[bool, Option("--show-query", help="Print the query that would run, and stop.")] = False,
    allow_service: Annotated[
        bool, Option("--allow-service", help="Let SERVICE send requests to other servers.")
    ] = False,
    listed: Annotated[bool, Option("--list", help="List the saved queries.")] = False,
) -> None:
    """Run a SPARQL query, or a saved one."""
    from storematch.workflow.alignments.output import warn_if_overwritten
    from storematch.workflow.ontologies.stores import opened
    from storematch.workflow.query.querying import (
        check_query,
        choose_format,
        graphs_named,
        read_query,
        run_query,
    )
    from storematch.workflow.query.saved_queries import bind_saved, bind_values, saved_queries

    of_running = {"--format": format, "-o": output, "--allow-service": allow_service}
    if listed:
        of_query = {"The query": query, "--param": parameters, "--graph": graphs, "--through": through}
        others = {"--written-in": written_in, "--show-query": show}
        warn_of_unused(of_query | of_running | others, "with --list")
        return _list_saved()
    if query is None or store is None:
        raise InputError("Give a query and --store. `storematch query --list` shows the saved queries.")
    if written_in and not through:
        raise InputError("--written-in names a side of an alignment. Give --through too.")
    format, values = choose_format(format, output), o.assignments("--param", parameters)
    own = None if query in saved_queries() else bind_values(read_query(query), values)
    with opened(store) as kb:
        text = bind_saved(kb, query, values) if own is None else own
        dataset = graphs_named(kb, graphs)
        if through is not None:
            from storematch.workflow.query.rewriting.through import rewrite_query

            text = rewrite_query(kb, through, text, dataset, written_in)
        if show:
            warn_of_unused(of_running, "with --show-query")
            return print(check_query(text, allow_service=True).rstrip())
        warn_if_overwritten(output, query)
        with stage("querying"):
            answer = run_query(kb, text, dataset, allow_service=allow_service)
        _print(answer, format, output)


def _print(answer: "Answer", format: str | None, output: Path | None) -> None:
    format = format or ("turtle" if answer.form == "triples" else "table")
    if format != "table":
        answer.save(output or "-", format)
    elif answer.form == "boolean":
        print(answer.table()[1][0][0])
    else:
        print_table(*answer.table())


def _list_saved() -> None:
    from storematch.workflow.query.saved_queries import saved_queries

    rows = []
    for saved in saved_queries().values():
        keys = (key if default is None else f"[{key}={default}]" for key, default in saved.parameters.items())
        rows.append((saved.name, " ".join(keys), saved.summary))
    print_table(("name", "parameters", "what it shows"), rows)
