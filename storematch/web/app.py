"""The routes put together, and errors as answers."""

import mimetypes
from pathlib import Path

from starlette.applications import Starlette
from starlette.requests import ClientDisconnect, Request
from starlette.responses import FileResponse, PlainTextResponse, Response
from starlette.routing import Mount, Route
from starlette.staticfiles import StaticFiles
from starlette.types import ASGIApp

from storematch.model import InputError, StorematchError
from storematch.web.api import api_routes
from storematch.web.guard import Guard
from storematch.web.melt import melt_routes
from storematch.web.reconcile import reconcile_routes
from storematch.web.requests import Workers
from storematch.web.settings import Settings
from storematch.web.sparql import sparql_routes
from storematch.workflow.match.melt import NotAllowed
from storematch.workflow.review.limited_queries import NotAcceptable
from storematch.workflow.review.service import ReviewService
from storematch.workflow.search.reconciliation import BatchTooLarge, NotFound

STATIC = Path(__file__).parent / "static"
QUERIES_AT_ONCE = 2

_STATUSES = (
    (NotAllowed, 403),
    (NotFound, 404),
    (NotAcceptable, 406),
    (BatchTooLarge, 413),
    (InputError, 400),
    (ClientDisconnect, 400),
)


def create_app(service: ReviewService, settings: Settings) -> ASGIApp:
    mimetypes.add_type("text/javascript", ".js")  # some Windows registries say otherwise
    workers = Workers(QUERIES_AT_ONCE)
    routes = [
        Route("/", lambda request: FileResponse(STATIC / "index.html")),
        Mount("/static", StaticFiles(directory=STATIC)),
        *api_routes(service, settings, workers),
        *sparql_routes(service.lease, settings.queries, workers),
        *reconcile_routes(service.lease, settings),
        *melt_routes(settings),
    ]
    handlers = dict.fromkeys((StorematchError, ClientDisconnect), _refusal)
    return Guard(Starlette(routes=routes, exception_handlers=handlers), settings)


def _refusal(request: Request, error: Exception) -> Response:
    status = next((status for kind, status in _STATUSES if isinstance(error, kind)), 503)
    return PlainTextResponse(f"{error}\n".encode(errors="replace"), status)
