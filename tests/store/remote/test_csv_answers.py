"""Tables come from Virtuoso as CSV, and say what its JSON says."""

from contextlib import closing

import httpx
import pytest
from pyoxigraph import Literal

from storematch.model.vocabulary import RDFS
from storematch.store.queries import FOLDER, bind, iri
from storematch.store.remote import csv_answers
from storematch.store.remote.endpoint import Endpoint
from storematch.store.remote.outline import outline
from tests.servers import put_graph
from tests.support import WORKSHOP

GRAPH = "urn:x:terms"
TERMS = r"""<urn:x:s> <urn:x:p> "a,\"b\"\r\n\té😀 \\n"@en-GB, "", " ", "nodeID://b1",
    "urn:x:s", <urn:x:s>, [], <http://example.org/é,a>, "x"^^<urn:x:type>, 7, "7",
    "2020-01-01"^^<http://www.w3.org/2001/XMLSchema#date> ."""


def test_every_sort_of_term_arrives_as_in_json(virtuoso_url, monkeypatch):
    put_graph(virtuoso_url, GRAPH, TERMS)
    query = "SELECT ?o ?unbound (LANG(?o) AS ?tag) { ?s ?p ?o OPTIONAL { ?o <urn:x:q> ?unbound } }"
    dataset = [("default-graph-uri", GRAPH)]
    with closing(Endpoint(virtuoso_url, False)) as endpoint:
        expected = endpoint.ask(query, dataset)
        monkeypatch.setattr(endpoint, "ask", None)  # no falling back
        found = csv_answers.ask(endpoint, query, dataset)
    assert len(found.rows) == 12 and set(found.rows) == set(expected.rows)


def test_csv_that_may_be_cut_is_not_believed():
    whole, headers = b'"t","s"\n"a","uri"\n"b","uri"\n', {"Content-Type": "text/csv"}

    def read(content):
        reply = httpx.Response(200, content=content, headers=headers)
        reply.read()
        return csv_answers._read(reply, ["x"])

    assert read(whole).rows == [(("a", "uri"),), (("b", "uri"),)]
    assert [read(whole[:-cut]) for cut in (1, 3, 7)] == [None] * 3
    assert read(iter([whole])) is None  # no stated length


@pytest.mark.parametrize(
    ("query", "columns"),
    [
        ("SELECT DISTINCT ?a (STR(?b) AS ?c) $d { }", ["a", "c", "d"]),
        ("SELECT * { ?a ?b ?c }", []),
        ("SELECT (COUNT(?a) AS ?n) { }", []),
        ("ASK { ?a ?b ?c }", []),
    ],
)
def test_only_plain_columns_go_that_way(query, columns):
    assert outline(query).plain_columns == columns


@pytest.mark.parametrize(
    "path",
    [p for p in sorted(FOLDER.rglob("*.rq")) if csv_answers.LARGE in p.read_text()],
    ids=lambda p: p.stem,
)
def test_each_query_that_goes_that_way_gets_the_answer_of_json(virtuoso_url, monkeypatch, path):
    put_graph(virtuoso_url, GRAPH + "-workshop", WORKSHOP.read_text())
    texts, dataset = [path.read_text()], [("default-graph-uri", GRAPH + "-workshop")]
    if path.stem == "names":  # Virtuoso compiles a table of one row in another way
        texts.append(bind(texts[0], "?property ?role", [(iri(RDFS + "label"), Literal("exact"))]))
    if path.stem == "logic":
        texts.append(bind(texts[0], "?property", [iri("http://example.org/workshop#ownedBy")]))
    with closing(Endpoint(virtuoso_url, False, {"http_timeout": 30})) as endpoint:
        expected = [set(endpoint.ask(text, dataset).rows) for text in texts]
        monkeypatch.setattr(endpoint, "ask", None)
        assert [set(csv_answers.ask(endpoint, text, dataset).rows) for text in texts] == expected
