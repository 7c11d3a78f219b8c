"""The SPARQL protocol and the graph store protocol, one request at a time."""

from collections.abc import Callable, Sequence
from functools import cached_property
from typing import TypeVar
from urllib.parse import urlencode

import httpx

from storematch.model import InputError
from storematch.model.scope import DEFAULT_GRAPH
from storematch.store.locations import canonical
from storematch.store.queries import UNKNOWN_FUNCTION, query_text
from storematch.store.remote import answers, failures, servers
from storematch.store.remote.connection import Connection, RequestFailed, same_host
from storematch.store.remote.credentials import credentials_for
from storematch.store.settings import StoreSettings

Read = TypeVar("Read")
Pairs = Sequence[tuple[str, str]]

NOT_THERE = (404, 405, 415, 501)
_FORM = {"Content-Type": "application/x-www-form-urlencoded"}


class Endpoint:
    def __init__(self, url: str, secondary: bool) -> None:
        self._settings, self._secondary = StoreSettings.from_environment(), secondary
        self._queries = Connection(url, credentials_for(url, not secondary), self._settings)
        self._connections = [self._queries]
        self._takes_post = True
        stated = None if secondary else self._settings.server
        self._server = servers.named(stated) if stated else None
        self.url = self._queries.shown

    @property
    def server(self) -> servers.Server:
        """Known from the first answer on."""
        if self._server is None:
            self.ask(query_text("store/any-answer"))
        return self._server or servers.OTHER

    def graph_for(self, graph: str) -> str:
        """The graph that an update must name."""
        lacks_default = self.server.default_graph == servers.STAND_IN
        return servers.STAND_IN if graph == DEFAULT_GRAPH and lacks_default else graph

    def close(self) -> None:
        for connection in self._connections:
            connection.close()

    def ask(self, query: str, dataset: Pairs = ()) -> answers.Answer:
        def read(response: httpx.Response) -> answers.Answer:
            answer = answers.parse(response.content)
            answer.capped = "x-sparql-maxrows" in response.headers
            self._server = self._server or servers.recognised(self.url, response.headers)
            return answer

        return self.fetch(query, dataset, "application/sparql-results+json", read)

    def fetch(self, query: str, dataset: Pairs, accept: str, read: Callable[[httpx.Response], Read]) -> Read:
        def read_if_whole(response: httpx.Response) -> Read:
            if response.headers.get("x-sql-state") == "S1TAT":
                raise failures.Failure("ran out of time, and sent a partial answer. Raise its time limit")
            return read(response)

        fields = [("query", query), *dataset, *(self._server.always if self._server else ())]
        post = self._takes_post
        try:
            return self._queries.request(
                "POST" if post else "GET",
                read_if_whole,
                repeatable=True,
                parameters=() if post else fields,
                content=urlencode(fields).encode() if post else None,
                headers={"Accept": accept, **(_FORM if post else {})},
            )
        except RequestFailed as error:
            if error.status == 405 and post:  # some gateways keep an endpoint read-only this way
                self._takes_post = False
                return self.fetch(query, dataset, accept, read)
            if (error.status == 400 and self._server) or UNKNOWN_FUNCTION.search(str(error)):
                raise InputError(f"The query was refused. {error}") from None
            raise

    def update(self, text: str, *, repeatable: bool = False) -> None:
        if self.server.one_transaction:  # its updates are long, and a form would double them
            content, headers = text.encode(), {"Content-Type": "application/sparql-update"}
        else:
            content, headers = urlencode({"update": text}).encode(), _FORM
        try:
            self._send(self._updates, "POST", content, headers, repeatable)
        except RequestFailed as error:
            is_guess = not self._settings.update_url and self._updates.url != self._queries.url
            if error.status in NOT_THERE and is_guess and self.server.name == servers.OTHER.name:
                self._updates = self._queries
                return self.update(text, repeatable=repeatable)
            if error.status in NOT_THERE:
                error.args = (f"{error} If it takes updates elsewhere, give --update-url.",)
            raise

    def upload(self, graph: str, n_triples: bytes, *, first: bool) -> bool:
        """Whether the server has a graph store to take it. The first part replaces, so it may be repeated."""
        if self._graph_store is None:
            return False
        try:
            method, turtle = "PUT" if first else "POST", {"Content-Type": "text/turtle"}
            self._send(self._graph_store, method, n_triples, turtle, first, [("graph", graph)])
        except RequestFailed as error:
            if self._settings.graph_store_url or error.status not in (*NOT_THERE, 400, 401, 403):
                raise
            self._graph_store = None
        return self._graph_store is not None

    @cached_property
    def _updates(self) -> Connection:
        return self._connect(self._settings.update_url or self.server.urls(str(self._queries.url))[0])

    @cached_property
    def _graph_store(self) -> Connection | None:
        url = self._settings.graph_store_url or self.server.urls(str(self._queries.url))[1]
        return self._connect(url) if url else None

    def _connect(self, url: str) -> Connection:
        canonical(url)  # refuses a malformed one without quoting it
        credentials = credentials_for(url, is_main_store=False)
        if same_host(self._queries.url, httpx.URL(url)) and not httpx.URL(url).userinfo:
            credentials = self._queries.credentials
        self._connections.append(Connection(url, credentials, self._settings))
        return self._connections[-1]

    def _send(
        self,
        to: Connection,
        method: str,
        content: bytes,
        headers: dict[str, str],
        repeatable: bool,
        parameters: Pairs = (),
    ) -> None:
        def read(response: httpx.Response) -> None:
            if failures.is_html(response.text) and "success" not in response.text.lower():
                raise failures.Failure(
                    "answered a write with an HTML page. Check the URL and the credentials"
                )

        to.request(
            method,
            read,
            repeatable=repeatable,
            parameters=parameters,
            content=content,
            headers={"Accept": "application/sparql-results+json, application/json, */*;q=0.1", **headers},
            writes=True,
        )
