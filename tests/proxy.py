"""A small proxy on loopback that puts faults between storematch and a real server."""

import json
import sys
import threading
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from http.client import HTTPConnection
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qs, urlsplit

HTML = b"<!DOCTYPE html><html><head><title>Down for maintenance</title></head><body>Soon.</body></html>"
_OF_ONE_HOP = ("connection", "content-length", "transfer-encoding", "host", "accept-encoding", "date")


@dataclass
class Reply:
    status: int = 200
    body: bytes = b""
    headers: dict = field(default_factory=dict)
    length: int | None = None  # to promise more than is sent


@dataclass
class Request:
    method: str
    path: str
    headers: dict
    body: bytes
    upstream: str

    @property
    def fields(self):
        form = self.body.decode() if "form" in self.headers.get("content-type", "") else ""
        return parse_qs(f"{urlsplit(self.path).query}&{form}", keep_blank_values=True)

    @property
    def query(self):
        is_direct = self.headers.get("content-type") == "application/sparql-query"
        return self.body.decode() if is_direct else self.fields.get("query", [""])[0]

    @property
    def update(self):
        is_direct = self.headers.get("content-type") == "application/sparql-update"
        return self.body.decode() if is_direct else self.fields.get("update", [""])[0]

    def forward(self):
        connection = HTTPConnection(self.upstream, timeout=60)
        try:
            headers = {k: v for k, v in self.headers.items() if k not in (*_OF_ONE_HOP, "authorization")}
            connection.request(self.method, self.path, self.body, headers)
            answer = connection.getresponse()
            kept = {k.lower(): v for k, v in answer.getheaders() if k.lower() not in _OF_ONE_HOP}
            return Reply(answer.status, answer.read(), kept)
        finally:
            connection.close()


@dataclass
class Proxy:
    url: str
    requests: list


class _Server(ThreadingHTTPServer):
    def handle_error(self, request, client_address):
        if not isinstance(sys.exception(), OSError):  # a client that has gone is what the tests are about
            super().handle_error(request, client_address)


@contextmanager
def proxy(url, handle=Request.forward, tls=None):
    """`handle` turns a Request into a Reply, or into None to drop the connection."""
    upstream, requests = urlsplit(url), []

    class Handler(BaseHTTPRequestHandler):
        def answer(self):
            body = self.rfile.read(int(self.headers.get("content-length", 0)))
            headers = {key.lower(): value for key, value in self.headers.items()}
            requests.append(request := Request(self.command, self.path, headers, body, upstream.netloc))
            if reply := handle(request):
                self.send_response_only(reply.status)
                for key, value in {
                    **reply.headers,
                    "content-length": reply.length or len(reply.body),
                }.items():
                    self.send_header(key, value)
                self.end_headers()
                self.wfile.write(reply.body)

        do_GET = do_POST = do_PUT = answer

    with _Server(("127.0.0.1", 0), Handler) as server:
        if tls:
            server.socket = tls.wrap_socket(server.socket, server_side=True)
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        try:
            yield Proxy(f"http{'s' * bool(tls)}://127.0.0.1:{server.server_port}{upstream.path}", requests)
        finally:
            server.shutdown()


def failing(fault, times=1, when=lambda request: True):
    """The first requests that `when` picks meet the fault; all others go through."""
    left = iter(range(times))
    return lambda request: (
        fault(request) if when(request) and next(left, None) is not None else request.forward()
    )


def capped(rows, name=None, change=lambda request, bindings: bindings):
    """A server that stops at so many rows and says nothing."""

    def handle(request):
        reply = request.forward()
        reply.headers["server"] = name or "unheard-of"
        with suppress(ValueError, KeyError):
            document = json.loads(reply.body)
            document["results"]["bindings"] = change(request, document["results"]["bindings"][:rows])
            reply.body = json.dumps(document).encode()
        return reply

    return handle
