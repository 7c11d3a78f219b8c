"""The SPARQL protocol and the graph store protocol, one request at a time."""

from collections.abc import Callable, Sequence
from functools import cached_property
from typing import TypeVar
from urllib.parse import urlencode

import httpx

from storematch.model import InputError, ServiceError
from storematch.model.scope import DEFAULT_GRAPH
from storematch.store.locations import canonical
from storematch.store.queries import UNKNOWN_FUNCTION, query_text
from storematch.store.remote import answers, failures, servers
from storematch.store.remote.connection import Connection, RequestFailed, same_host
from storematch.store.remote.credentials import credentials_for
from storematch.store.settings import Stated, StoreSettings

Read = TypeVar("Read")
Pairs = Sequence[tuple[str, str]]

NOT_THERE = (404, 405, 415, 501)
_JSON = "application/sparql-results+json"
_FORM = {"Content-Type": "application/x-www-form-urlencoded"}


class Endpoint:
    def __init__(self, url: str, secondary: bool, settings: Stated | None = None) -> None:
        self._settings, self._secondary = StoreSettings.of(settings), secondary
        self._queries = Connection(url, credentials_for(url, not secondary), self._settings)
        self._connections = [self._queries]
        self._takes_post = self._takes_forms = self._has_named_graphs = True
        self._decodes_twice = False
        stated = None if secondary else self._settings.server
        self._stated = servers.named(stated) if stated else None
        self._server: servers.Server | None = None
        self.url = self._queries.shown

    @property
    def server(self) -> servers.Server:
        if self._server is None:
            self._server = self._identified()
        return self._server

    @property
    def has_named_graphs(self) -> bool:
        return bool(self.server) and self._has_named_graphs

    def _identified(self) -> servers.Server:
        first, headers = self.fetch(
            query_text("store/any-answer"), (), _JSON, lambda r: (answers.parse(r.content), r.headers)
        )
        self._decodes_twice = first.table().columns.get("echo") == ["A"]  # rdflib-endpoint
        server = self._stated or servers.recognised(self.url, headers, first.meta)
        if server.name != servers.OTHER.name:
            return server
        try:
            is_qlever = bool(self.ask(query_text("store/qlever-default-graph")).rows)
        except RequestFailed as error:
            if error.status not in (400, 500):
                raise
            self._has_named_graphs, is_qlever = not isinstance(error.failure, failures.NoNamedGraphs), False
        return servers.QLEVER if is_qlever and not self._stated else server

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
            return answer

        return self.fetch(query, dataset, _JSON, read)

    def size(self, graph: str) -> int:
        """Of a named graph."""
        return self.number(query_text("store/size"), [("default-graph-uri", graph)])

    def number(self, query: str, dataset: Pairs = ()) -> int:
        """The answer to a query that counts."""
        counts = [term[0] for row in self.ask(query, dataset).rows for term in row if term]
        if len(counts) != 1 or not counts[0].isdecimal():
            raise ServiceError(
                f"The endpoint {self.url} cannot count rows, so its answers cannot be checked."
            )
        return int(counts[0])

    def fetch(self, query: str, dataset: Pairs, accept: str, read: Callable[[httpx.Response], Read]) -> Read:
        def read_if_whole(response: httpx.Response) -> Read:
            if response.headers.get("x-sql-state") == "S1TAT":
                raise failures.Failure("ran out of time, and sent a partial answer. Raise its time limit")
            return read(response)

        fields = [*dataset, *(self._server.always if self._server else ())]
        post, form = self._takes_post, self._takes_forms
        content: bytes | None = None
        headers = {"Accept": accept}
        if not post:
            fields.insert(0, ("query", query))
        elif form:
            text = query.replace("%", "%25") if self._decodes_twice else query
            content, fields, headers = urlencode([("query", text), *fields]).encode(), [], headers | _FORM
        else:
            content, headers = query.encode(), headers | {"Content-Type": "application/sparql-query"}
        try:
            return self._queries.request(
                "POST" if post else "GET",
                read_if_whole,
                repeatable=True,
                parameters=fields,
                content=content,
                headers=headers,
            )
        except RequestFailed as error:
            if error.status == 405 and post:  # some gateways keep an endpoint read-only this way
                self._takes_post = False
                return self.fetch(query, dataset, accept, read)
            is_first = query == query_text("store/any-answer")
            if error.status == 400 and is_first and form and self._queries.url.query:
                self._takes_forms = False  # QLever takes none at a URL with a query string
                return self.fetch(query, dataset, accept, read)
            if (error.status == 400 and self._server) or UNKNOWN_FUNCTION.search(str(error)):
                raise InputError(f"The query was refused. {error}") from None
            raise

    def update(self, text: str, *, repeatable: bool = False) -> None:
        """It may be sent again after a 429, so a second run must not undo the first."""
        refuses_form = (self.server is servers.QLEVER or not self._takes_forms) and self._updates.url.query
        if self.server.one_transaction or refuses_form:  # the former's are long, and a form would double them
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
            if failures.is_html(response.text) and not failures.reports_success(response.text):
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
