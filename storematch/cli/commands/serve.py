from typing import Annotated

from typer import Option

from storematch.cli import options as o
from storematch.cli.terminal import say
from storematch.cli.verdicts import Who


def command(
    store: o.StoreOption,
    port: Annotated[int, Option(min=0, max=65535, help="0 takes any that is free.")] = 8765,
    host: Annotated[
        str, Option(help="The address to listen on. Any but loopback needs a token.")
    ] = "127.0.0.1",
    token: Annotated[
        str | None, Option(envvar="STOREMATCH_SERVE_TOKEN", help="A secret that every request must bring.")
    ] = None,
    allowed_hosts: Annotated[
        list[str] | None,
        Option("--allow-host", metavar="NAME", help="A further name of this server; repeatable."),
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
    """Serve the review page, a read-only SPARQL endpoint and an OAEI matcher."""
    from storematch.web.server import Server
    from storematch.web.settings import Settings
    from storematch.workflow.match.melt import MeltSettings
    from storematch.workflow.review.limited_queries import QueryLimits

    settings = Settings(
        host,
        port,
        token,
        tuple(allowed_hosts or ()),
        who,
        queries=QueryLimits(query_timeout, max_rows),
        melt=MeltSettings(method, tuple(allowed_urls or ()), match_timeout, max_upload * 10**6),
    )
    server = Server(store, settings)
    print(server.link, flush=True)
    say(f"SPARQL is at {server.url}sparql, and MELT's protocol at {server.url}match. Ctrl-C stops.")
    server.serve_until_stopped()
