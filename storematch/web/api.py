"""What the page asks of the server. It is the page's own, and may change with it."""

from urllib.parse import quote

from starlette.concurrency import run_in_threadpool
from starlette.requests import Request
from starlette.responses import JSONResponse, Response
from starlette.routing import Route

from storematch.web.requests import Workers, number, parameter, texts
from storematch.web.settings import Settings
from storematch.workflow.review.limited_queries import Query, query_table
from storematch.workflow.review.paging import Selection
from storematch.workflow.review.service import ReviewService


def api_routes(service: ReviewService, settings: Settings, workers: Workers) -> list[Route]:
    def contents(request: Request) -> Response:
        return JSONResponse(service.contents())

    def progress(request: Request) -> Response:
        return JSONResponse(service.progress())

    def pairs(request: Request) -> Response:
        given = request.query_params
        selection = Selection(
            search=given.get("search", ""),
            status=given.get("status", ""),
            relation=given.get("relation", ""),
            kind=given.get("kind", ""),
            bin=number(request, "bin"),
            order=given.get("order", Selection.order),
            offset=number(request, "offset") or 0,
            limit=number(request, "limit") or Selection.limit,
        )
        block = (given["blocks"], number(request, "block") or 0) if "blocks" in given else None
        return JSONResponse(service.page(parameter(request, "alignment"), selection, block))

    def pair(request: Request) -> Response:
        terms = parameter(request, "source"), parameter(request, "target")
        return JSONResponse(service.pair(parameter(request, "alignment"), terms))

    async def verdict(request: Request) -> Response:
        body = await texts(request, "alignment", "action", "source", "target")
        outcome = await run_in_threadpool(
            service.decide,
            body["alignment"],
            body["action"],
            (body["source"], body["target"]),
            relation=body.get("relation") or None,
            who=body.get("who") or settings.reviewer,
            comment=body.get("comment") or None,
        )
        return JSONResponse(outcome)

    def conflicts(request: Request) -> Response:
        return JSONResponse(service.conflicts(parameter(request, "alignment")))

    def blocks(request: Request) -> Response:
        return JSONResponse(service.blocks(parameter(request, "name")))

    def export(request: Request) -> Response:
        return _download(*service.export(parameter(request, "alignment"), parameter(request, "format")))

    def report(request: Request) -> Response:
        return _download(*service.report(parameter(request, "alignment")))

    async def saved(request: Request) -> Response:
        body = await texts(request, "query")
        return JSONResponse(await run_in_threadpool(service.saved_query, body.pop("query"), body))

    async def query(request: Request) -> Response:
        body = await texts(request, "query")
        asked = Query(body["query"], through=body.get("through"))
        return JSONResponse(await workers.run(query_table, service.lease, asked, settings.queries))

    reading = (contents, progress, pairs, pair, conflicts, blocks, export, report)
    return [
        *(Route(f"/api/{answer.__name__}", answer) for answer in reading),
        *(Route(f"/api/{answer.__name__}", answer, methods=["POST"]) for answer in (verdict, saved, query)),
    ]


def _download(name: str, content: bytes) -> Response:
    headers = {"Content-Disposition": f"attachment; filename*=UTF-8''{quote(name, safe='')}"}
    return Response(content, headers=headers, media_type="application/octet-stream")
