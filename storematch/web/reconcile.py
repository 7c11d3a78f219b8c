"""The routes of the Reconciliation Service API 0.2."""

import re
from html import escape
from urllib.parse import parse_qs, quote, urlencode

from starlette.concurrency import run_in_threadpool
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import HTMLResponse, JSONResponse, Response
from starlette.routing import Route

from storematch.model import InputError
from storematch.web.requests import Workers, media_type, number, parameter
from storematch.web.settings import Settings
from storematch.workflow.review.entity_details import Term
from storematch.workflow.review.lease import Lease
from storematch.workflow.review.requests import load_json
from storematch.workflow.search.reconciliation import Reconcilers

BATCHES_AT_ONCE = 2
PREVIEW = {"width": 420, "height": 200}  # pixels

_FORM = "application/x-www-form-urlencoded"
_STYLE = "body{font:13px/1.4 system-ui,sans-serif;overflow-wrap:anywhere}h1{font-size:15px}h1,p{margin:4px 0}"


def reconcile_routes(lease: Lease, settings: Settings) -> list[Route]:
    reconcilers, workers = Reconcilers(lease), Workers(BATCHES_AT_ONCE)

    async def endpoint(request: Request) -> Response:
        queries = await _queries(request)
        reconciler = await run_in_threadpool(reconcilers.of, request.path_params["name"])
        if queries is None:
            return JSONResponse(reconciler.description | _addresses(request, reconciler.name))
        return JSONResponse(await workers.run(reconciler.reconcile, queries, _language(request)))

    def suggest(request: Request) -> Response:
        reconciler = reconcilers.of(request.path_params["name"])
        find = reconciler.suggest_types if request.url.path.endswith("/type") else reconciler.suggest
        prefix, cursor = parameter(request, "prefix"), number(request, "cursor") or 0
        return JSONResponse({"result": find(prefix, cursor, _language(request))})

    def preview(request: Request) -> Response:
        term = reconcilers.of(request.path_params["name"]).term(parameter(request, "id"), _language(request))
        framers = " ".join(settings.allowed_origins) or "'none'"
        policy = f"default-src 'none'; style-src 'unsafe-inline'; frame-ancestors {framers}"
        return HTMLResponse(_preview(term), headers={"Content-Security-Policy": policy})

    return [
        *(Route(f"/reconcile/{{name}}{end}", endpoint, methods=["GET", "POST"]) for end in ("", "/")),
        *(Route(f"/reconcile/{{name}}/suggest/{what}", suggest) for what in ("entity", "type")),
        Route("/reconcile/{name}/preview", preview),
    ]


async def _queries(request: Request) -> object:
    """None for a request for the manifest."""
    text = request.query_params.get("queries")
    try:
        if request.method == "POST" and text is None:
            if media_type(request) != _FORM:
                raise HTTPException(415, f"Send `queries` as {_FORM}.")
            text = parse_qs((await request.body()).decode(), errors="strict").get("queries", [""])[0]
        if text is None:
            return None
        batch = load_json("`queries`", text.encode())
        if isinstance(batch, dict):
            "".join(batch).encode()  # the keys come back in the answer
        return [] if batch is None else batch
    except ValueError:
        raise InputError("`queries` must be JSON, in UTF-8.") from None


def _addresses(request: Request, name: str) -> dict[str, object]:
    """A client knows only the endpoint's address, so what that has beside the path is handed on."""
    base = f"{request.base_url}reconcile/{quote(name, safe='')}"
    kept = urlencode(
        {key: request.query_params[key] for key in ("token", "lang") if key in request.query_params}
    )
    preview = f"{base}/preview?{kept}{'&' * bool(kept)}id={{{{id}}}}"
    return {
        "view": {"url": preview},
        "preview": {"url": preview} | PREVIEW,
        "suggest": {
            what: {"service_url": base, "service_path": f"/suggest/{what}{'?' * bool(kept)}{kept}"}
            for what in ("entity", "type")
        },
    }


def _language(request: Request) -> str:
    asked = request.query_params.get("lang") or request.headers.get("accept-language", "")
    return re.split("[-,;]", asked)[0].strip().lower()


def _preview(term: Term) -> str:
    lines = (
        *(text.text for text in term.definitions),
        term.names and "Also: " + "; ".join(text.text for text in term.names),
        term.above and "Under: " + "; ".join(f"{one.link} {one.name}".strip() for one in term.above),
    )
    return (
        f'<!doctype html><meta charset="utf-8"><title>{escape(term.name)}</title><style>{_STYLE}</style>'
        f'<h1 dir="auto">{escape(term.name)}</h1><p><small>{term.kind} · {escape(term.iri)}</small></p>'
        + "".join(f'<p dir="auto">{escape(line)}</p>' for line in lines if line)
    )
