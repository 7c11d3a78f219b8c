import csv
import io
import json
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest
from pyoxigraph import QueryResultsFormat, RdfFormat, parse, parse_query_results

BIKES = "SELECT ?bike ?kg { ?bike <http://example.org/workshop#weight> ?kg }"
BIKE = "http://example.org/workshop#bike104"


@pytest.fixture
def query(cli, kb):
    return lambda *arguments: cli("query", *arguments, "--store", kb)


@pytest.fixture
def other_server(monkeypatch):
    """An endpoint on this machine that counts its requests."""
    requests = []

    class Handler(BaseHTTPRequestHandler):
        def do_POST(self):
            requests.append(self.rfile.read(int(self.headers["Content-Length"])))
            body = b'?x\n"from afar"\n'
            self.send_response(200 if self.path == "/" else 500)
            self.send_header("Content-Type", "text/tab-separated-values")
            self.send_header("Content-Length", str(len(body)))
            self.end_headers()
            self.wfile.write(body)

        def log_message(self, *_):
            pass

    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}/", requests
        server.shutdown()


def test_every_format_has_the_same_rows(query):
    rows = [[BIKE + "1", "8.4"], [BIKE + "2", "19.5"], [BIKE + "3", "11.2"]]
    assert [line.split() for line in query(BIKES).out.splitlines()] == [["bike", "kg"], *rows]
    assert list(csv.reader(io.StringIO(query(BIKES, "--format", "csv").out))) == [["bike", "kg"], *rows]
    for name in ("tsv", "json", "xml"):
        read = parse_query_results(
            query(BIKES, "--format", name).out, QueryResultsFormat.from_extension(name)
        )
        assert [[term.value for term in row] for row in read] == rows


def test_the_querys_own_order_stands(query):
    assert query(BIKES + " ORDER BY DESC(?kg)").out.split()[3::2] == ["19.5", "11.2", "8.4"]


@pytest.mark.parametrize("pattern", ["{ }", "{ ?s ?p 12345 }", "{ VALUES ?s { UNDEF UNDEF } }"])
def test_empty_rows_and_answers_survive(query, pattern):
    rows = json.loads(query(f"SELECT ?s {pattern}", "--format", "json").out)["results"]["bindings"]
    assert rows == [{}] * {"{ }": 1, "{ ?s ?p 12345 }": 0}.get(pattern, 2)


def test_ask(query):
    assert query("ASK { ?s a owl:Class }")[:2] == (0, "true\n")
    assert json.loads(query("ASK { ?s a owl:Nothing }", "--format", "json").out)["boolean"] is False


def test_construct(query, tmp_path):
    text = "CONSTRUCT WHERE { ?bike <http://example.org/workshop#weight> ?kg }"
    assert len(list(parse(query(text).out, RdfFormat.TURTLE))) == 3
    assert len(json.loads(query(text, "--format", "json").out)["results"]["bindings"]) == 3
    assert query(text, "-o", tmp_path / "out.nt").status == 0
    assert len(list(parse(path=tmp_path / "out.nt"))) == 3


def test_graph_chooses_the_default_graph(query):
    text = "SELECT ?o { ?o a owl:Ontology }"
    assert len(query(text).out.split()) == 3
    assert query(text, "--graph", "shop").out.split() == ["o", "http://example.org/shop"]


def test_from_chooses_the_default_graph(query):
    text = "SELECT ?o FROM <urn:storematch:ontology:shop> { ?o a owl:Ontology }"
    assert query(text).out.split() == ["o", "http://example.org/shop"]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_file_as_editors_save_it(query, tmp_path, encoding):
    (tmp_path / "q.rq").write_bytes('# façade\r\nSELECT ("é" AS ?x) { }\r\n'.encode(encoding))
    assert query(tmp_path / "q.rq").out == "x\né\n"


def test_text_stays_text(query):
    text = r'SELECT ("=1+1" AS ?x) ("a\u001B[2Jb" AS ?y) (-1 AS ?z) { }'
    assert query(text, "--format", "csv").out.splitlines()[1].split(",")[::2] == ["'=1+1", "-1"]
    tsv = query(text, "--format", "tsv").out
    assert "=" not in tsv
    assert next(parse_query_results(tsv, QueryResultsFormat.TSV))["x"].value == "=1+1"
    assert "\x1b" not in query(text).out


def test_parameters_are_values_and_never_code(query):
    awkward = '" } VALUES ?b { 1 } #'
    text = "SELECT ?a ?b ?c { VALUES ?a { } VALUES ?b { } VALUES ?c { } }"
    out = query(
        text, "--param", f"a={awkward}", "--param", "b=urn:x", "--param", "c=7", "--format", "json"
    ).out
    [row] = json.loads(out)["results"]["bindings"]
    assert (row["a"]["value"], row["b"]["type"], row["c"]["datatype"][-7:]) == (awkward, "uri", "integer")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["DROP ALL"], "update"),
        (["missing.rq"], "neither a query, a file nor a saved query"),
        (["unmached"], "Did you mean 'unmatched'"),
        (["unmatched"], "needs --param alignment="),
        (["unmatched", "--param", "alignment=none"], "no alignment named 'none'"),
        (["unmatched", "--param", "alignmnet=x"], "Did you mean 'alignment'"),
        ([BIKES, "--format", "turtle"], "Only CONSTRUCT"),
        ([BIKES, "--format", "jsno"], "Did you mean 'json'"),
        ([BIKES, "--graph", "shpo"], "Did you mean 'shop'"),
        ([BIKES, "--param", "x=1"], "no VALUES block"),
    ],
)
def test_bad_input(query, arguments, message):
    status, out, err = query(*arguments)
    assert (status, out) == (2, "")
    assert message in err


@pytest.mark.parametrize(
    "text",
    [
        "SELECT ?x { SERVICE <URL> { ?x ?p ?o } }",
        "ASK{service silent<URL>{?x ?p ?o}}",
        "ASK { FILTER NOT EXISTS { { SELECT ?x { SERVICE <URL> { ?x ?p ?o } } } } }",
        "PREFIX : <URL> CONSTRUCT { ?x ?x ?x } { SERVICE: { ?x ?p ?o } } ORDER BY ?x",
        '# \\u000A """\nASK { SERVICE <URL> { ?x ?p ?o } } # """',
    ],
)
def test_service_is_refused_before_any_request(query, other_server, text):
    url, requests = other_server
    status, _, err = query(text.replace("URL", url))
    assert (status, requests) == (2, [])
    assert "--allow-service" in err


def test_service_on_request(query, other_server):
    url, requests = other_server
    assert query(f"SELECT ?x {{ SERVICE <{url}> {{ ?x ?p ?o }} }}", "--allow-service").out == "x\nfrom afar\n"
    assert len(requests) == 1
    assert query(f"SELECT ?x {{ SERVICE <{url}broken> {{ ?x ?p ?o }} }}", "--allow-service")[:2] == (3, "")
