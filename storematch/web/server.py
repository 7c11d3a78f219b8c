"""Listening, and stopping tidily."""

import socket
from contextlib import closing
from pathlib import Path
from urllib.parse import quote

import uvicorn

from storematch.model import InputError
from storematch.runtime.subprocesses import stop_workers
from storematch.web.app import create_app
from storematch.web.settings import Settings, address_of
from storematch.workflow.review.service import ReviewService

PARTING = 2  # seconds for the requests under way to end


class Server(uvicorn.Server):
    """Making one checks the settings and the store, and takes the port."""

    def __init__(self, store: str | Path, settings: Settings) -> None:
        settings.check()
        self._settings, self._service = settings, ReviewService(store)
        with closing(self._service.lease):
            self._service.contents()
        self._socket = _listening(settings.host, settings.port)
        config = uvicorn.Config(
            create_app(self._service, settings),
            log_level="warning",
            access_log=False,  # a link may hold the token
            lifespan="off",
            ws="none",
            http="h11",  # which bounds the request's head
            h11_max_incomplete_event_size=settings.request_bytes,
            server_header=False,
            timeout_graceful_shutdown=PARTING,
        )
        super().__init__(config)

    @property
    def url(self) -> str:
        host = self._settings.host
        if (address := address_of(host)) and address.is_unspecified:
            host = socket.gethostname()
        return f"http://{f'[{host}]' if ':' in host else host}:{self._socket.getsockname()[1]}/"

    @property
    def link(self) -> str:
        """To open the page with."""
        token = self._settings.token
        return f"{self.url}?token={quote(token, safe='')}" if token else self.url

    def serve_until_stopped(self) -> None:
        with self._socket, closing(self._service.lease):
            self.run([self._socket])

    async def shutdown(self, sockets: list[socket.socket] | None = None) -> None:
        stop_workers()
        await super().shutdown(sockets)


def _listening(host: str, port: int) -> socket.socket:
    try:
        listener = socket.create_server(
            (host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET
        )
    except (OSError, UnicodeError) as error:
        cause = str(getattr(error, "strerror", None) or error).partition(" (")[0]
        raise InputError(
            f"Cannot listen on {host}, port {port}: {cause}. Choose another --port or --host."
        ) from None
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener
