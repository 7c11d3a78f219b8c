"""The query operation of the SPARQL 1.1 Protocol."""

from contextlib import suppress
from urllib.parse import parse_qs

from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import Response
from starlette.routing import Route

from storematch.model import InputError
from storematch.web.requests import Workers, media_type
from storematch.workflow.review.lease import Lease
from storematch.workflow.review.limited_queries import Query, QueryLimits, query_document


def sparql_routes(lease: Lease, limits: QueryLimits, workers: Workers) -> list[Route]:
    async def sparql(request: Request) -> Response:
        fields = await _fields(request)
        if "update" in fields:
            raise HTTPException(403, "This endpoint is read-only, and runs no update.")
        if len(fields.get("query", ())) != 1:
            raise InputError("Give exactly one `query`.")
        graphs = (tuple(fields.get(key, ())) for key in ("default-graph-uri", "named-graph-uri"))
        default, named = (tuple(filter(None, listed)) for listed in graphs)
        query = Query(fields["query"][0], default, named)
        chosen, content = await workers.run(query_document, lease, query, _accepted(request), limits)
        return Response(content, media_type=chosen, headers={"Vary": "Accept"})

    return [Route("/sparql", sparql, methods=["GET", "POST"])]


async def _fields(request: Request) -> dict[str, list[str]]:
    try:
        fields = parse_qs(request.scope["query_string"].decode(), errors="strict")
        if request.method != "POST":
            return fields
        kind, body = media_type(request), (await request.body()).decode("utf-8-sig")
        if kind == "application/x-www-form-urlencoded":
            posted = parse_qs(body, errors="strict")
        elif kind in ("application/sparql-query", "application/sparql-update"):
            posted = {kind.removeprefix("application/sparql-"): [body]}
        else:
            raise HTTPException(415, "Send application/sparql-query or application/x-www-form-urlencoded.")
    except UnicodeDecodeError:
        raise InputError("The request is not in UTF-8.") from None
    return {key: fields.get(key, []) + posted.get(key, []) for key in {*fields, *posted}}


def _accepted(request: Request) -> dict[str, float]:
    likings = {}
    for item in ",".join(request.headers.getlist("accept")).lower().replace(" ", "").split(","):
        name, *parameters = item.split(";")
        with suppress(ValueError):
            likings[name] = next((float(p[2:]) for p in parameters if p.startswith("q=")), 1.0)
    return {name: liking for name, liking in likings.items() if name}
