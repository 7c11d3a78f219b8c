"""HTTP requests to one URL: credentials, redirects, time-outs and retries."""

import logging
import ssl
import time
from collections.abc import Callable, Generator, Mapping, Sequence
from functools import cached_property
from typing import TypeVar
from urllib.parse import parse_qsl, quote, quote_plus, unquote, urlencode, urlsplit

import httpx

from storematch.model import InputError, ServiceError
from storematch.store.remote import failures
from storematch.store.remote.credentials import Credentials
from storematch.store.remote.failures import Failure
from storematch.store.settings import StoreSettings

Answer = TypeVar("Answer")

FIRST_PAUSE = 0.25  # seconds; each retry doubles it
LONGEST_PAUSE = 30.0
CONNECT_TIMEOUT = 10.0
WRITE_PATIENCE = 5  # times the time-out: a server is silent while it moves a large graph
REDIRECTS = 5
SHORTEST_KEY = 6  # a shorter value in a URL's query is a switch, not a secret


class RequestFailed(ServiceError):
    def __init__(self, message: str, failure: Failure, untouched: bool) -> None:
        super().__init__(message)
        self.failure, self.status = failure, failure.status
        self.untouched = untouched  # by every try


class _NoQueryInLogs(logging.Filter):
    """httpx logs each URL, and a URL's query may hold a key."""

    def filter(self, record: logging.LogRecord) -> bool:
        if isinstance(record.args, tuple):
            record.args = tuple(
                a.copy_with(query=None) if isinstance(a, httpx.URL) else a for a in record.args
            )
        return True


logging.getLogger("httpx").addFilter(_NoQueryInLogs())


class Connection:
    def __init__(self, url: str, credentials: Credentials, settings: StoreSettings) -> None:
        try:
            self.url = httpx.URL(url).copy_with(userinfo=b"", fragment=None)
        except httpx.InvalidURL:
            raise InputError("A store's URL has a character that a URL cannot have.") from None
        self.shown = str(self.url.copy_with(query=None))
        if self.url.scheme not in ("http", "https"):
            raise InputError(f"{self.shown} is no endpoint's URL: it must start with http:// or https://.")
        self.credentials, self._settings = credentials, settings
        self._keys = [value for _, value in parse_qsl(urlsplit(url).query) if len(value) >= SHORTEST_KEY]
        # Basic shows the password to the network, so without TLS we wait to see if Digest is on offer.
        self._auth: httpx.Auth | None = None
        if self.url.scheme == "https" and credentials.user and not credentials.token:
            self._auth = httpx.BasicAuth(credentials.user, credentials.password)
        self._plain = httpx.Client(verify=ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT))

    @cached_property
    def _secure(self) -> httpx.Client:
        """Made late, as reading the authorities' certificates takes longer than a query."""
        context = httpx.create_ssl_context()
        if ca_file := self._settings.ca_file:
            try:
                context.load_verify_locations(ca_file)
            except OSError as error:
                raise InputError(f"Cannot read --ca-file {ca_file} as PEM: {error.strerror}.") from None
        return httpx.Client(verify=context)

    def close(self) -> None:
        self._plain.close()
        if "_secure" in vars(self):
            self._secure.close()

    def request(
        self,
        method: str,
        read: Callable[[httpx.Response], Answer],
        *,
        repeatable: bool,
        parameters: Sequence[tuple[str, str]] = (),
        content: bytes | None = None,
        headers: Mapping[str, str] | None = None,
        writes: bool = False,
    ) -> Answer:
        """`read` may raise a Failure. What is not `repeatable` is sent again only once a try is over."""
        query = b"&".join(filter(None, (self.url.query, urlencode(parameters).encode())))
        timeout = self._settings.http_timeout * (WRITE_PATIENCE if writes else 1)
        request = httpx.Request(
            method,
            self.url.copy_with(query=query or None),
            content=content,
            headers={"User-Agent": "storematch", "Accept-Encoding": "gzip", **(headers or {})},
            extensions={"timeout": httpx.Timeout(timeout, connect=min(timeout, CONNECT_TIMEOUT)).as_dict()},
        )
        tries, untouched = 0, True
        while True:
            tries += 1
            try:
                return read(self._answer(request, may_leave_host=not writes))
            except httpx.HTTPError as error:
                failure = failures.of_transport(error, timeout)
            except Failure as error:
                failure = error
            untouched &= failure.untouched
            cause = self.without_secrets(str(failure))
            if failure.wait > timeout:
                cause += f". It asks to wait {failure.wait:,.0f} s; try again then"
            elif failure.passing and (repeatable or failure.is_over) and tries <= self._settings.retries:
                time.sleep(max(failure.wait, min(FIRST_PAUSE * 2 ** (tries - 1), LONGEST_PAUSE)))
                continue
            tried = f" Tried {tries} times." if tries > 1 else ""
            raise RequestFailed(f"The endpoint {self.shown} {cause}.{tried}", failure, untouched)

    def without_secrets(self, text: str) -> str:
        for secret in (*self.credentials.secrets, *self._keys):
            for form in (secret, quote(secret, safe=""), quote_plus(secret)):
                text = text.replace(form, "***")
        return text

    def _answer(self, request: httpx.Request, may_leave_host: bool) -> httpx.Response:
        at_home = True
        for _ in range(REDIRECTS + 1):
            response = self._send_with_credentials(request) if at_home else self._send(request, None)
            if not response.has_redirect_location:
                break
            target = request.url.join(response.headers["location"]).copy_with(userinfo=b"")
            at_home = at_home and same_host(request.url, target)
            if not at_home and not (may_leave_host and self._is_harmless(target)):
                place = target.copy_with(query=None)
                raise Failure(f"redirects to {place}. If you trust that host, give its URL", untouched=True)
            request = _redirected(request, target, response.status_code)
        else:
            raise Failure("redirects in a circle", untouched=True)
        if response.is_success:
            return response
        if not at_home and response.status_code in (401, 403):
            place = request.url.copy_with(query=None)
            raise Failure(f"redirects to {place}, which wants credentials. They do not follow a redirect")
        raise failures.of_status(response, self.without_secrets(response.text), bool(self.credentials))

    def _is_harmless(self, target: httpx.URL) -> bool:
        place = unquote(str(target))
        return target.scheme in ("https", self.url.scheme) and self.without_secrets(place) == place

    def _send_with_credentials(self, request: httpx.Request) -> httpx.Response:
        credentials, tried = self.credentials, self._auth
        if credentials.token:
            return self._send(request, _Bearer(credentials.token))
        response = self._send(request, tried)
        if response.status_code not in (401, 403) or not credentials.user:
            return response
        offered = response.headers.get_list("www-authenticate")
        scheme = (
            httpx.DigestAuth if any(o.lower().startswith("digest ") for o in offered) else httpx.BasicAuth
        )
        if isinstance(tried, scheme | httpx.DigestAuth):
            return response
        self._auth = scheme(credentials.user, credentials.password)
        return self._send(request, self._auth)

    def _send(self, request: httpx.Request, auth: httpx.Auth | None) -> httpx.Response:
        client = self._secure if request.url.scheme == "https" else self._plain
        return client.send(_redirected(request, request.url), auth=auth)  # a copy: `auth` adds its header


class _Bearer(httpx.Auth):
    def __init__(self, token: str) -> None:
        self._token = token

    def auth_flow(self, request: httpx.Request) -> Generator[httpx.Request, httpx.Response, None]:
        request.headers["Authorization"] = f"Bearer {self._token}"
        yield request


def same_host(first: httpx.URL, second: httpx.URL) -> bool:
    """The same scheme, host and port, or the usual step from http to https."""
    is_upgrade = (first.scheme, second.scheme, first.port) == ("http", "https", None)
    return (first.host, first.port) == (second.host, second.port) and (
        first.scheme == second.scheme or is_upgrade
    )


def _redirected(request: httpx.Request, url: httpx.URL, status: int = 307) -> httpx.Request:
    headers = {key: value for key, value in request.headers.items() if key not in ("host", "content-length")}
    method, content = ("GET", None) if status == 303 else (request.method, request.content)
    return httpx.Request(method, url, content=content, headers=headers, extensions=request.extensions)
