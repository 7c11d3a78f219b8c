import warnings

import pyoxigraph as ox
import pytest

from storematch.formats.rdf.load import load_rdf
from storematch.model import InputError, StorematchWarning
from storematch.model.reading import Limits, ReadOptions

GRAPH = ox.NamedNode("urn:test:graph")


class Reader:
    """Loads content through a real file into a real store, beside a graph that must stay as it is."""

    def __init__(self, folder):
        self.folder = folder
        self.warnings = []

    def save(self, content, name="input.owl"):
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    def load(self, source, limits=(), **options):
        store = ox.Store()
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", StorematchWarning)
            load_rdf(source, store, GRAPH, ReadOptions(Limits.parse(limits), **options))
        self.warnings = [str(warning.message) for warning in caught if warning.category is StorematchWarning]
        assert {quad.graph_name for quad in store} == {GRAPH}
        return self.canonical(store.dump(format=ox.RdfFormat.N_TRIPLES, from_graph=GRAPH))

    def __call__(self, content, name="input.owl", **options):
        return self.load(self.save(content, name), **options)

    def refusal(self, content, **options):
        with pytest.raises(InputError) as caught:
            self(content, **options)
        assert "input.owl" in str(caught.value)
        return str(caught.value)

    @staticmethod
    def canonical(turtle):
        """Parsed strictly, so an invalid term in the store fails the test."""
        dataset = ox.Dataset(ox.parse(turtle, ox.RdfFormat.TURTLE))
        dataset.canonicalize(ox.CanonicalizationAlgorithm.UNSTABLE)
        return {str(quad) for quad in dataset}

    def triples(self, turtle):
        return self.canonical(self.turtle(turtle))

    @staticmethod
    def turtle(body):
        """The body begins on line 2."""
        return (
            "@prefix e: <http://e/> . @prefix owl: <http://www.w3.org/2002/07/owl#> . "
            "@prefix rdf: <http://www.w3.org/1999/02/22-rdf-syntax-ns#> . "
            "@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> . "
            f"@prefix xsd: <http://www.w3.org/2001/XMLSchema#> .\n{body}\n"
        )

    @staticmethod
    def xml(body, prolog="", root=""):
        """The body begins on line 2."""
        return (
            f'{prolog}<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns:e="http://e/" '
            f'xmlns:owl="http://www.w3.org/2002/07/owl#" {root}>\n{body}\n</rdf:RDF>\n'
        )


@pytest.fixture
def read(tmp_path):
    return Reader(tmp_path)


@pytest.fixture
def web():
    """A local server. `pages` holds bodies, or a redirect's target as a str; `asked` lists requests."""
    import threading
    from http.server import BaseHTTPRequestHandler, HTTPServer

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            server.asked.append(self.path)
            page = server.pages.get(self.path.partition("?")[0])
            self.send_response(404 if page is None else 302 if isinstance(page, str) else 200)
            if isinstance(page, str):
                self.send_header("Location", page)
            self.end_headers()
            self.wfile.write(page if isinstance(page, bytes) else b"")

        def log_message(self, *_):
            pass

    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        server.pages, server.asked, server.url = {}, [], f"http://127.0.0.1:{server.server_port}"
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield server
        server.shutdown()
