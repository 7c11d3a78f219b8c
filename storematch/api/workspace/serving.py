"""Starting the server. `web` lies below the API, and calls the workflow itself."""

import os
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypedDict, Unpack

from storematch.api.options import Texts, check_keywords, several
from storematch.api.workspace.base import StoreHolder
from storematch.api.workspace.review import reviewer
from storematch.model import InputError

if TYPE_CHECKING:
    from storematch.api.types import Server

TOKEN = "STOREMATCH_SERVE_TOKEN"


class ServeKeywords(TypedDict, total=False):
    port: int
    host: str
    token: str | None
    allowed_hosts: Texts | None
    allowed_origins: Texts | None
    who: str | None
    query_timeout: float
    max_rows: int
    method: str | Path
    match_timeout: float
    max_upload: int  # megabytes
    allowed_urls: Texts | None
    wait: bool
    on_start: "Callable[[Server], object] | None"


class ServingMethods(StoreHolder):
    def serve(self, **options: Unpack[ServeKeywords]) -> "Server":
        """Serve the review page, read-only SPARQL, reconciliation and an OAEI matcher, until Ctrl-C.

        With `wait=False`, as in a notebook, it returns at once: the server has a `link`, and `stop`.
        `on_start` is called with the server when that has its port.
        """
        from storematch.web.server import Server
        from storematch.web.settings import Settings
        from storematch.workflow.match.melt import MeltSettings
        from storematch.workflow.review.limited_queries import QueryLimits

        check_keywords(options, ServeKeywords)
        if self._location is None:
            raise InputError("Only a store that was opened by its folder or its URL can be served.")
        given: dict[str, Any] = {key: value for key, value in options.items() if value is not None}
        settings = Settings(
            given.get("host", Settings.host),
            given.get("port", Settings.port),
            given.get("token", os.environ.get(TOKEN) or None),
            several(given.get("allowed_hosts")),
            reviewer(given.get("who")),
            queries=QueryLimits(
                given.get("query_timeout", QueryLimits.seconds), given.get("max_rows", QueryLimits.rows)
            ),
            melt=MeltSettings(
                str(given.get("method", MeltSettings.method)),
                several(given.get("allowed_urls")),
                given.get("match_timeout", MeltSettings.seconds),
                given["max_upload"] * 10**6 if "max_upload" in given else MeltSettings.upload_bytes,
            ),
            store=self._settings,
            allowed_origins=tuple(o.lower().rstrip("/") for o in several(given.get("allowed_origins"))),
        )
        self._release_folder()
        server = Server(self._location, settings)
        if on_start := given.get("on_start"):
            on_start(server)
        if given.get("wait", True):
            server.serve_until_stopped()
        else:
            server.start()
        return server

    def _release_folder(self) -> None:
        """The server shares a folder with other processes. The workspace opens it again at its next use."""
        self.close()
        self._opened = None
