"""What the page asks of the server. It is the page's own, and may change with it."""

from collections.abc import Callable
from typing import Any
from urllib.parse import quote

from starlette.concurrency import run_in_threadpool
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import JSONResponse, Response
from starlette.routing import Route

from storematch.model import InputError
from storematch.web.requests import Workers, number, parameter, texts
from storematch.web.settings import Settings
from storematch.workflow.ontologies.terms import SIDES
from storematch.workflow.review import publishing
from storematch.workflow.review.limited_queries import Query, query_table
from storematch.workflow.review.paging import Selection
from storematch.workflow.review.service import Block, ReviewService


def api_routes(service: ReviewService, settings: Settings, workers: Workers) -> list[Route]:
    def contents(request: Request) -> Response:
        return JSONResponse(service.contents())

    def progress(request: Request) -> Response:
        return JSONResponse(service.progress())

    def network(request: Request) -> Response:
        return JSONResponse(service.network())

    def pairs(request: Request) -> Response:
        name = parameter(request, "alignment")
        return JSONResponse(service.page(name, _selection(request), _block(request), _language(request)))

    def questions(request: Request) -> Response:
        name = parameter(request, "alignment")
        return JSONResponse(service.questions(name, _selection(request), _block(request), _language(request)))

    async def rematch(request: Request) -> Response:
        body = await texts(request, "alignment")
        return JSONResponse(await run_in_threadpool(service.rematch, body["alignment"]))

    def languages(request: Request) -> Response:
        return JSONResponse(service.languages(parameter(request, "alignment")))

    def pair(request: Request) -> Response:
        terms = parameter(request, "source"), parameter(request, "target")
        return JSONResponse(service.pair(parameter(request, "alignment"), terms, _language(request)))

    async def verdict(request: Request) -> Response:
        body = await texts(request, "alignment", "action", "source", "target")
        outcome = await run_in_threadpool(
            service.decide,
            body["alignment"],
            body["action"],
            (body["source"], body["target"]),
            _language(request),
            relation=body.get("relation") or None,
            **signature(body),
        )
        return JSONResponse(outcome)

    def signature(body: dict[str, str]) -> dict[str, Any]:
        return {"who": body.get("who") or settings.reviewer, "comment": body.get("comment") or None}

    async def bulk(request: Request) -> Response:
        """The filter is in the address, as for `pairs`."""
        body = await texts(request, "alignment", "action")
        if body["action"] == "undo":
            return JSONResponse(
                await run_in_threadpool(service.undo_bulk, body["alignment"], body.get("step", ""))
            )
        chosen = _selection(request), _block(request), number(request, "expected") or 0
        return JSONResponse(
            await run_in_threadpool(
                service.decide_in_bulk, body["alignment"], body["action"], *chosen, **signature(body)
            )
        )

    async def term_verdict(request: Request) -> Response:
        body = await texts(request, "alignment", "action", "side", "term")
        given = body["alignment"], body["action"], body["side"], body["term"]
        return JSONResponse(await run_in_threadpool(service.decide_term, *given, **signature(body)))

    async def repair(request: Request) -> Response:
        body = await texts(request, "alignment")
        return JSONResponse(await run_in_threadpool(service.repair, body["alignment"]))

    def unmatched(request: Request) -> Response:
        """The list of terms, one term with its candidates, one alone, or a hierarchy."""
        given, end, offset = request.query_params, _end(request), number(request, "offset") or 0
        term, search = given.get("term", ""), given.get("search", "")
        with service.unmatched(parameter(request, "alignment"), _language(request)) as terms:
            parts: dict[str, Callable[[], object]] = {
                "list": lambda: terms.page(end, given.get("state", "open"), search, term, offset),
                "candidates": lambda: terms.term(end, term, search),
                "about": lambda: terms.about(end, term),
                "tree": lambda: terms.tree(end, given.getlist("open"), given.getlist("shown")),
            }
            if request.path_params["part"] not in parts:
                raise HTTPException(404)
            return JSONResponse(parts[request.path_params["part"]]())

    def conflicts(request: Request) -> Response:
        return JSONResponse(service.conflicts(parameter(request, "alignment")))

    def blocks(request: Request) -> Response:
        return JSONResponse(service.blocks(parameter(request, "name")))

    def export(request: Request) -> Response:
        form = {**request.query_params, "format": parameter(request, "format")}
        return _download(*publishing.download(service.lease, parameter(request, "alignment"), form))

    def publication(request: Request) -> Response:
        return JSONResponse(publishing.remembered(service.lease, parameter(request, "alignment")))

    async def publish(request: Request) -> Response:
        body = await texts(request, "alignment", "format")
        return JSONResponse(
            await run_in_threadpool(publishing.prepare, service.lease, body["alignment"], body)
        )

    async def sample(request: Request) -> Response:
        body = await texts(request, "alignment", "count")
        return JSONResponse(
            await run_in_threadpool(publishing.draw_sample, service.lease, body["alignment"], body)
        )

    def report(request: Request) -> Response:
        return _download(*service.report(parameter(request, "alignment")))

    async def saved(request: Request) -> Response:
        body = await texts(request, "query")
        return JSONResponse(await run_in_threadpool(service.saved_query, body.pop("query"), body))

    async def query(request: Request) -> Response:
        body = await texts(request, "query")
        asked = Query(body["query"], through=body.get("through"))
        return JSONResponse(await workers.run(query_table, service.lease, asked, settings.queries))

    reading = (
        contents,
        progress,
        network,
        languages,
        pairs,
        questions,
        pair,
        conflicts,
        blocks,
        export,
        publication,
        report,
    )
    writing = (verdict, bulk, term_verdict, repair, rematch, publish, sample)
    return [
        Route("/api/unmatched/{part}", unmatched),
        *(Route(f"/api/{answer.__name__}", answer) for answer in reading),
        *(Route(f"/api/{answer.__name__}", answer, methods=["POST"]) for answer in (*writing, saved, query)),
    ]


def _selection(request: Request) -> Selection:
    given = request.query_params
    try:
        least = float(given.get("least") or 0)
    except ValueError:
        raise InputError(f"A confidence is a number, not '{given['least']}'.") from None
    return Selection(
        search=given.get("search", ""),
        status=given.get("status", ""),
        relation=given.get("relation", ""),
        kind=given.get("kind", ""),
        bin=number(request, "bin"),
        least=least,
        order=given.get("order", Selection.order),
        offset=number(request, "offset") or 0,
        limit=number(request, "limit") or Selection.limit,
    )


def _block(request: Request) -> Block | None:
    given = request.query_params
    return (given["blocks"], number(request, "block") or 0) if "blocks" in given else None


def _language(request: Request) -> str:
    return request.query_params.get("language", "")


def _end(request: Request) -> int:
    if (side := parameter(request, "side")) not in SIDES:
        raise InputError(f"A side is 'source' or 'target', not '{side}'.")
    return SIDES.index(side)


def _download(name: str, content: bytes) -> Response:
    headers = {"Content-Disposition": f"attachment; filename*=UTF-8''{quote(name, safe='')}"}
    return Response(content, headers=headers, media_type="application/octet-stream")
