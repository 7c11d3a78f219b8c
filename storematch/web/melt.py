"""MELT's HTTP matcher protocol. Files are answered with the alignment, and URLs with a URL of it."""

import secrets

from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import PlainTextResponse, Response
from starlette.routing import Route

from storematch.web.requests import Workers, media_type
from storematch.web.settings import Settings
from storematch.workflow.match.melt import FIELDS, Upload, match_request

KEPT_RESULTS = 200  # a harness may run a whole track before it reads any
KEPT_BYTES = 500 * 10**6
MOST_FIELDS = 16

_FILES, _URLS = "multipart/form-data", "application/x-www-form-urlencoded"
_XML = "application/xml"


def melt_routes(settings: Settings) -> list[Route]:
    workers = Workers(1)  # a match takes every core
    results: dict[str, bytes] = {}

    async def match(request: Request) -> Response:
        if media_type(request) not in (_FILES, _URLS):
            raise HTTPException(415, f"Send source and target as files ({_FILES}) or as URLs ({_URLS}).")
        async with request.form(max_files=MOST_FIELDS, max_fields=MOST_FIELDS) as form:
            fields = {
                key: value if isinstance(value, str) else Upload(value.filename or "", value.file)
                for key, value in form.items()
                if key in FIELDS and value != ""
            }
            alignment = await workers.run(match_request, fields, settings.melt)
        if media_type(request) == _FILES:
            return Response(alignment, media_type=_XML)
        while len(results) >= KEPT_RESULTS or sum(map(len, results.values())) > KEPT_BYTES:
            del results[next(iter(results))]
        key = secrets.token_urlsafe()
        results[key] = alignment
        url = request.url_for("result", key=key)
        return PlainTextResponse(
            str(url.include_query_params(token=settings.token) if settings.token else url)
        )

    async def result(request: Request) -> Response:
        if (alignment := results.get(request.path_params["key"])) is None:
            raise HTTPException(404, f"There is no such result. The last {KEPT_RESULTS} are kept.")
        return Response(alignment, media_type=_XML)

    return [Route("/match", match, methods=["POST"]), Route("/match/{key}.rdf", result)]
