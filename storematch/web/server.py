"""Listening, and stopping tidily."""

import asyncio
import socket
import threading
from contextlib import closing, suppress
from pathlib import Path
from typing import Self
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
        self._settings, self._service = settings, ReviewService(store, settings.store)
        self._thread = threading.Thread(target=self._run_here, daemon=True)
        with closing(self._service.lease):
            self._service.contents()
        self._socket = _listening(settings.host, settings.port)
        self._url = self._url_of_socket()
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

    def __repr__(self) -> str:
        return f"<Server at {self.url}>"

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.stop()

    @property
    def url(self) -> str:
        """Where it listens."""
        return self._url

    def _url_of_socket(self) -> str:
        host = self._settings.host
        if (address := address_of(host)) and address.is_unspecified:
            host = socket.gethostname()
        return f"http://{f'[{host}]' if ':' in host else host}:{self._socket.getsockname()[1]}/"

    @property
    def link(self) -> str:
        """To open the page with."""
        token = self._settings.token
        return f"{self.url}?token={quote(token, safe='')}" if token else self.url

    def start(self) -> None:
        """Serve in a thread of its own."""
        self._thread.start()

    def stop(self) -> None:
        """Let the requests under way end, and free the port and the store."""
        self.should_exit = True
        if self._thread.is_alive():
            self._thread.join()

    def serve_until_stopped(self) -> None:
        """A notebook runs an event loop in this thread already, so there the server needs another."""
        if not _has_event_loop():
            return self._run_here()
        self.start()
        with self:
            self._thread.join()

    def _run_here(self) -> None:
        with self._socket, closing(self._service.lease):
            self.run([self._socket])

    async def shutdown(self, sockets: list[socket.socket] | None = None) -> None:
        stop_workers()
        await super().shutdown(sockets)


def _has_event_loop() -> bool:
    with suppress(RuntimeError):
        return bool(asyncio.get_running_loop())
    return False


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
