"""The traits of servers that cannot be installed, played by an Oxigraph store in this process."""

import json
import re
from contextlib import contextmanager

import pyoxigraph
from pyoxigraph import DefaultGraph, NamedNode, QueryResultsFormat, RdfFormat

from tests.proxy import Reply, proxy


class Plain:
    """Does what the SPARQL protocol says, at one URL, and does not tell its name."""

    path, is_union = "/sparql", False

    def __init__(self):
        self.data = pyoxigraph.Store()

    @contextmanager
    def running(self):
        with proxy(f"http://127.0.0.1{self.path}", self.answer) as front:
            self.requests = front.requests
            yield front.url

    def answer(self, request):
        if request.path.partition("?")[0] != self.path or not (request.query or request.update):
            return Reply(404)
        try:
            return self.update(request.update) if request.update else self.query(request)
        except (SyntaxError, RuntimeError) as error:
            return Reply(400, str(error).encode())

    def query(self, request):
        results = self.data.query(self.understood(request.query), **self.dataset(request))
        if isinstance(results, pyoxigraph.QueryTriples):
            return Reply(200, results.serialize(format=RdfFormat.RDF_XML))
        return Reply(200, results.serialize(format=QueryResultsFormat.JSON))

    def dataset(self, request):
        default, named = (request.fields.get(f"{part}-graph-uri", []) for part in ("default", "named"))
        if default or named:
            return {"default_graph": [*map(self.graph, default)], "named_graphs": [*map(NamedNode, named)]}
        return {"use_default_graph_as_union": self.is_union and "FROM" not in request.query}

    def graph(self, name):
        return NamedNode(name)

    def understood(self, query):
        return query

    def update(self, text):
        """Step by step, with no transaction."""
        for step in text.split(";\n"):
            self.data.update(step)
        return Reply(204)


class Union(Plain):
    """As Neptune: the default graph is the union."""

    is_union = True


class IgnoresDatasets(Plain):
    def dataset(self, request):
        return {}


class QLever(Union):
    path = "/api/kb"
    DEFAULT = "http://qlever.cs.uni-freiburg.de/builtin-functions/default-graph"
    has_meta = True  # since December 2025

    def __init__(self):
        super().__init__()
        self.time_outs = []  # for each coming switch, the number of steps that it gets through

    def answer(self, request):
        if "?" in request.path and "form" in request.headers.get("content-type", ""):
            return Reply(400, b"A form may not be posted to a URL with a query string")
        return super().answer(request)

    def query(self, request):
        reply = super().query(request)
        if self.has_meta and b'"bindings"' in reply.body:
            reply.body = json.dumps({**json.loads(reply.body), "meta": {"query-time-ms": 1}}).encode()
        return reply

    def graph(self, name):
        return DefaultGraph() if name == self.DEFAULT else NamedNode(name)

    def understood(self, query):
        """Enough of its name for the default graph to tell whether that has a statement."""
        named = f"GRAPH <{self.DEFAULT}>"
        has_default = any(self.data.quads_for_pattern(None, None, None, DefaultGraph()))
        return query.replace(named, "") if has_default else query

    def update(self, text):
        if self.time_outs and "urn:storematch:catalog" in text:
            super().update(";\n".join(text.split(";\n")[: self.time_outs.pop(0)]))
            return Reply(429, b'{"exception": "Operation timed out"}')
        return super().update(text)


class Blazegraph(Union):
    path = "/blazegraph/namespace/kb/sparql"

    def update(self, text):
        super().update(text)
        return Reply(
            200, b"<html><body><p>COMMIT: totalElapsed=9ms, commitTime=1, mutationCount=1</p></html>"
        )


class BlazegraphOfTriples(Blazegraph):
    def answer(self, request):
        text = request.query or request.update
        if re.search(r"\bGRAPH\b", re.sub(r"(?m)^#.*", "", text)):
            return Reply(400, f"queryStr={text}{' ' * 4000}QuadsOperationInTriplesModeException".encode())
        return super().answer(request)

    def dataset(self, request):
        return {}
