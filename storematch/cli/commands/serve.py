from typing import TYPE_CHECKING, Annotated

from typer import Option

from storematch.api.workspace.serving import TOKEN
from storematch.cli import options as o
from storematch.cli.invocation import workspace
from storematch.cli.terminal import say
from storematch.cli.verdicts import Who

if TYPE_CHECKING:
    from storematch.api.types import Server


def command(
    store: o.StoreOption,
    port: Annotated[int, Option(min=0, max=65535, help="0 takes any that is free.")] = 8765,
    host: Annotated[
        str, Option(help="The address to listen on. Any but loopback needs a token.")
    ] = "127.0.0.1",
    token: Annotated[str | None, Option(envvar=TOKEN, help="A secret that every request must bring.")] = None,
    allowed_hosts: Annotated[
        list[str] | None,
        Option("--allow-host", metavar="NAME", help="A further name of this server; repeatable."),
    ] = None,
    allowed_origins: Annotated[
        list[str] | None,
        Option("--allow-origin", metavar="ORIGIN", help="Let this site's pages use /reconcile; repeatable."),
    ] = None,
    who: Who = None,
    query_timeout: Annotated[float, Option(metavar="SECONDS", help="When a query is stopped.")] = 30,
    max_rows: Annotated[int, Option(min=1, help="The most rows or triples in an answer.")] = 100_000,
    method: Annotated[str, Option(help="What /match runs: a method's name, or a recipe's file.")] = "default",
    match_timeout: Annotated[
        float, Option(metavar="SECONDS", help="When a match at /match is stopped.")
    ] = 3600,
    max_upload: Annotated[int, Option(min=1, metavar="MB", help="The largest request to /match.")] = 500,
    allowed_urls: Annotated[
        list[str] | None,
        Option("--allow-url", metavar="URL", help="Let /match open URLs at or below this one; repeatable."),
    ] = None,
) -> None:
    """Serve the review page, read-only SPARQL, reconciliation and an OAEI matcher."""

    workspace(store).serve(
        port=port,
        host=host,
        token=token,
        allowed_hosts=allowed_hosts,
        allowed_origins=allowed_origins,
        who=who,
        query_timeout=query_timeout,
        max_rows=max_rows,
        method=method,
        match_timeout=match_timeout,
        max_upload=max_upload,
        allowed_urls=allowed_urls,
        on_start=_announce,
    )


def _announce(server: "Server") -> None:
    print(server.link, flush=True)
    say(
        f"SPARQL is at {server.url}sparql, reconciliation at {server.url}reconcile/ONTOLOGY, "
        f"and MELT's protocol at {server.url}match. Ctrl-C stops."
    )
