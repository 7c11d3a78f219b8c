"""Every request passes here first: its Host, its Origin, its token and its size."""

import hmac
import re
import socket
from base64 import b64decode
from contextlib import suppress

from starlette.datastructures import MutableHeaders
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import PlainTextResponse, RedirectResponse, Response
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from storematch.web.settings import Settings, address_of, is_loopback

HEADERS = {
    "Content-Security-Policy": (
        "default-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
    ),
    "X-Content-Type-Options": "nosniff",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "same-origin",
    "Cache-Control": "no-store",
}
_HOST = re.compile(r"(?:\[([0-9a-f:.]+)\]|([a-z0-9._-]+))(?::\d{1,5})?")
_PREVIEW = re.compile(r"/reconcile/[^/]+/preview")


class Guard:
    def __init__(self, app: ASGIApp, settings: Settings) -> None:
        self._app, self._settings = app, settings
        self._names = {name.lower() for name in (settings.host, *settings.allowed_hosts)}
        if not is_loopback(settings.host):
            self._names.add(socket.gethostname().lower())

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self._app(scope, receive, send)

        request = Request(scope)
        guest = self._guest(request)

        async def send_with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                headers = MutableHeaders(scope=message)
                for key, value in (_for_guest(guest) if guest else HEADERS).items():
                    headers.setdefault(key, value)
            await send(message)

        limit = (
            self._settings.melt.upload_bytes if scope["path"] == "/match" else self._settings.request_bytes
        )
        answer = self._stranger(request, bool(guest))
        if answer is None and guest and request.method == "OPTIONS":  # a preflight brings no token
            answer = Response(status_code=204)
        answer = answer or self._without_token(request) or _too_large(request, limit)
        await (answer or self._app)(scope, _limited(receive, limit), send_with_headers)

    def _guest(self, request: Request) -> str | None:
        """The other site's origin, if it is let in here."""
        origin, allowed = request.headers.get("origin", "").lower(), self._settings.allowed_origins
        is_open = request.scope["path"].startswith("/reconcile/") and (origin in allowed or "*" in allowed)
        return origin if is_open and origin else None

    def _stranger(self, request: Request, is_guest: bool) -> Response | None:
        """Another site can point a name of its own at our address, or have the browser send us requests."""
        host = request.headers.get("host", "").lower()
        parts = _HOST.fullmatch(host)
        if not (parts and self._is_our_name(parts[1] or parts[2])):
            return PlainTextResponse("This server does not go by that name. See --allow-host.\n", 403)
        origin = request.headers.get("origin")
        foreign = origin is not None and origin.lower() not in (f"http://{host}", f"https://{host}")
        # A frame sends no origin, so the preview's own policy says who may frame it.
        is_preview = bool(self._settings.allowed_origins and _PREVIEW.fullmatch(request.scope["path"]))
        shown_as = ("document", "iframe") if is_preview else ("document",) * (request.scope["path"] == "/")
        is_link_to_page = request.headers.get("sec-fetch-dest") in shown_as
        sent_by_other = request.headers.get("sec-fetch-site", "none") not in ("none", "same-origin")
        if not is_guest and (foreign or (sent_by_other and not is_link_to_page)):
            advice = " See --allow-origin." * request.scope["path"].startswith("/reconcile/")
            return PlainTextResponse(f"Requests from other sites are refused.{advice}\n", 403)
        return None

    def _is_our_name(self, name: str) -> bool:
        is_public_address = address_of(name) is not None and not is_loopback(self._settings.host)
        return is_loopback(name) or name in self._names or is_public_address

    def _without_token(self, request: Request) -> Response | None:
        token = self._settings.token
        if token is None:
            return None
        cookie = f"storematch-{request.scope['server'][1]}"  # a cookie is shared among a host's ports
        in_link = request.query_params.get("token", "").replace(" ", "+")
        offered = (in_link, request.cookies.get(cookie, ""), _credential(request))
        if not any(hmac.compare_digest(text.encode(errors="replace"), token.encode()) for text in offered):
            advice = (
                "This server needs its token. Open /?token=TOKEN, or send `Authorization: Bearer TOKEN`.\n"
            )
            return PlainTextResponse(advice, 401, {"WWW-Authenticate": "Bearer"})
        if in_link and request.scope["path"] == "/":  # out of the address bar
            response = RedirectResponse("./", 303)
            response.set_cookie(cookie, token, httponly=True, samesite="lax")
            return response
        return None


def _for_guest(origin: str) -> dict[str, str]:
    """Without credentials: a guest must know the token, and cannot borrow the page's cookie."""
    return HEADERS | {
        "Access-Control-Allow-Origin": origin,
        "Access-Control-Allow-Methods": "GET, POST",
        "Access-Control-Allow-Headers": "Authorization, Content-Type, X-Requested-With",
        "Vary": "Origin",
    }


def _credential(request: Request) -> str:
    """A bearer token, or the password of a client that knows only Basic."""
    scheme, _, value = request.headers.get("authorization", "").partition(" ")
    if scheme.lower() == "basic":
        with suppress(ValueError):
            return b64decode(value).decode().partition(":")[2]
    return value.strip() if scheme.lower() == "bearer" else ""


def _excess(limit: int) -> str:
    return f"The request has more than {limit:,} bytes."


def _too_large(request: Request, limit: int) -> Response | None:
    stated = request.headers.get("content-length", "")
    size = max(int(stated) if stated.isdecimal() else 0, len(request.scope["query_string"]))
    return PlainTextResponse(_excess(limit) + "\n", 413) if size > limit else None


def _limited(receive: Receive, limit: int) -> Receive:
    """A body in chunks does not tell its size beforehand."""
    received = 0

    async def counting() -> Message:
        nonlocal received
        message = await receive()
        received += len(message.get("body", b""))
        if received > limit:
            raise HTTPException(413, _excess(limit))
        return message

    return counting
