import time
from concurrent.futures import ThreadPoolExecutor

import pytest
from pyoxigraph import QueryResultsFormat, RdfFormat, parse, parse_query_results

from storematch.model.vocabulary import ontology_graph
from storematch.runtime import subprocesses as apart
from storematch.workflow.review.limited_queries import QueryLimits
from tests.serving import pets
from tests.support import A, B

PARTNERS = "SELECT ?a ?b { ?a owl:equivalentClass ?b } ORDER BY DESC(?a)"
ENDLESS = "SELECT (COUNT(*) AS ?n) {" + " ".join(f"?s{i} ?p{i} ?o{i} ." for i in range(8)) + "}"


def ask(client, query, accept="*/*", **parameters):
    return client.get("/sparql", params={"query": query, **parameters}, headers={"Accept": accept})


def column(answer, variable):
    return [row[variable]["value"] for row in answer.json()["results"]["bindings"]]


def test_the_protocols_three_ways_agree(client):
    answers = (
        ask(client, PARTNERS),
        client.post("/sparql", data={"query": PARTNERS}),
        client.post(
            "/sparql", content=PARTNERS, headers={"Content-Type": "application/sparql-query; charset=utf-8"}
        ),
    )
    for answer in answers:
        assert answer.headers["content-type"] == "application/sparql-results+json"
        assert column(answer, "a") == [A + name for name in ("Tag", "Dog", "Cat", "Animal")]


@pytest.mark.parametrize("media_type", ["application/sparql-results+xml", "text/tab-separated-values"])
def test_terms_come_through_whole(client, media_type):
    query = r'SELECT ?text ?none ?number { VALUES (?text ?none ?number) { ("a\tb\n\"é"@fr UNDEF -1.5) } }'
    answer = ask(client, query, f"application/sparql-results+json;q=0.2, {media_type}")
    [(text, none, number)] = parse_query_results(
        answer.content, QueryResultsFormat.from_media_type(media_type)
    )
    assert (text.value, text.language, none, number.value) == ('a\tb\n"é', "fr", None, "-1.5")


def test_each_form_has_its_formats(client):
    assert ask(client, "ASK { ?s a owl:Class }").json()["boolean"] is True
    assert ask(client, "SELECT * {}").json()["results"]["bindings"] == [{}]
    assert ask(client, PARTNERS, "text/csv").text.startswith(f"a,b\r\n{A}Tag,{B}Label\r\n")
    graph = ask(client, "CONSTRUCT WHERE { ?a owl:equivalentClass ?b }", "application/rdf+xml")
    assert len(list(parse(graph.content, RdfFormat.RDF_XML))) == 4
    assert ask(client, f"DESCRIBE <{A}Cat>").headers["content-type"].startswith("text/turtle")
    assert ask(client, PARTNERS, "image/png").status_code == 406


def test_the_request_can_choose_the_dataset(client):
    dataset = {"default-graph-uri": ontology_graph("b")}
    assert {iri[: len(B)] for iri in column(ask(client, "SELECT ?c { ?c a owl:Class }", **dataset), "c")} == {
        B
    }
    dataset = {"named-graph-uri": ontology_graph("a")}
    named = ask(client, "SELECT DISTINCT ?g { GRAPH ?g { ?s ?p ?o } }", **dataset)
    assert column(named, "g") == [ontology_graph("a")]


def test_updates_and_service_are_refused(client):
    assert client.post("/sparql", data={"update": "DROP ALL"}).status_code == 403
    headers = {"Content-Type": "application/sparql-update"}
    assert client.post("/sparql", content="DROP ALL", headers=headers).status_code == 403
    update = ask(client, "DROP ALL")
    assert update.status_code == 400 and "update" in update.text
    service = f"SELECT * {{ SERVICE <{client.base_url}sparql> {{ ?s ?p ?o }} }}"
    for answer in (ask(client, service), client.post("/api/query", json={"query": service, "through": "ab"})):
        assert answer.status_code == 400 and "SERVICE" in answer.text
    assert len(column(ask(client, PARTNERS), "a")) == 4


def test_malformed_requests_are_told_why(client):
    assert "exactly one" in client.get("/sparql").text
    assert "exactly one" in client.get("/sparql?query=ASK{}&query=ASK{}").text
    assert "UTF-8" in client.get("/sparql?query=%FF").text
    assert "line 1" in ask(client, "SELECT ?x {").text
    assert client.post("/sparql", json={}).status_code == 415


def test_too_many_rows_are_refused_and_the_console_shows_the_first(serve, unchanging_store):
    client = serve(unchanging_store, queries=QueryLimits(rows=4))
    assert ask(client, PARTNERS).status_code == 200
    for query in ("SELECT * { ?s ?p ?o . ?t ?q ?u . ?v ?r ?w }", "CONSTRUCT WHERE { ?s ?p ?o }"):
        answer = ask(client, query)
        assert answer.status_code == 400 and "more than 4 rows" in answer.text
    shown = client.post("/api/query", json={"query": "SELECT * { ?s ?p ?o }"}).json()
    assert len(shown["rows"]) == 4 and shown["more"]


def test_a_long_query_keeps_nobody_waiting_and_really_stops(serve, store, cli):
    client = serve(store, queries=QueryLimits(seconds=3))
    with ThreadPoolExecutor(1) as pool:
        pending = pool.submit(ask, client, ENDLESS)
        while not (workers := list(apart._running)):
            assert not pending.done()
            time.sleep(0.01)
        assert cli("accept", "ab", "Cat", "Feline", "--store", store, "--lock-wait", 2).status == 0
        answer = pending.result()
    assert answer.status_code == 503 and "time limit of 3 s" in answer.text
    assert workers[0].poll() is not None
    assert not list(store.glob("*/snapshots/*"))


def test_a_query_that_needs_too_much_memory_ends_alone(serve, unchanging_store):
    client = serve(unchanging_store, queries=QueryLimits(memory=400 * 2**20))
    doubling = " ".join(f"BIND (CONCAT(?t{i}, ?t{i}) AS ?t{i + 1})" for i in range(28))
    answer = ask(
        client,
        f"SELECT ?t28 {{ ?s a ?type BIND (SUBSTR(STR(?s), 1, 2) AS ?t0) {doubling} }} LIMIT 1",
    )
    assert answer.status_code == 503 and "memory" in answer.text
    assert client.get("/api/contents").status_code == 200


def test_the_store_may_be_an_endpoint(serve, oxigraph_url):
    assert len(column(ask(serve(pets(oxigraph_url)), PARTNERS), "a")) == 4
