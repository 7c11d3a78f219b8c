"""Reading through a proxy that fails in the ways that networks and servers do."""

import json
import time
from dataclasses import replace
from email.utils import formatdate

import pytest

from storematch.model import InputError, ServiceError
from storematch.store.remote import connection
from tests.proxy import HTML, Reply, capped, failing, proxy
from tests.servers import free_port
from tests.store.helpers import ALL, G, numbered, opened, put


def cut(request):
    """With status 200 and a length that fits, as after a server's time-out."""
    reply = request.forward()
    return replace(reply, body=reply.body[: reply.body.rindex(b",{")])


def broken_off(request):
    reply = request.forward()
    return replace(reply, body=reply.body[:50], length=len(reply.body))


PASSING = {
    "429 Too Many Requests": lambda request: Reply(429),
    "503 Service Unavailable": lambda request: Reply(503),
    "an HTML page: Down for maintenance": lambda request: Reply(502, HTML),
    "dropped the connection": lambda request: None,
    "before its answer was complete": broken_off,
    "cut short": cut,
}


def reads_all(request):
    return ALL in request.query


@pytest.fixture
def url(oxigraph_url, monkeypatch):
    monkeypatch.setattr(connection, "FIRST_PAUSE", 0.001)
    with opened(oxigraph_url) as store:
        put(store, G, numbered(23))
    return oxigraph_url


def read_through(url, handle, query=ALL):
    with proxy(url, handle) as front, opened(front.url) as store:
        return store.select(query, [G])


@pytest.mark.parametrize("cause", PASSING)
def test_a_fault_that_passes_is_retried(url, cause):
    assert len(read_through(url, failing(PASSING[cause], 2, reads_all))) == 23


@pytest.mark.parametrize("cause", PASSING)
def test_a_fault_that_stays_is_named(url, cause):
    with pytest.raises(ServiceError, match=f"http://127.0.0.1:.*/query .*{cause}.*Tried 5 times"):
        read_through(url, failing(PASSING[cause], 99, reads_all))


@pytest.mark.parametrize(
    ("reply", "cause"),
    [
        (Reply(401), "401 Unauthorized. Give credentials in .netrc, or set STOREMATCH_USER_127_0_0_1_"),
        (Reply(404, b"no such dataset"), r"404 Not Found \(no such dataset\). Check the URL"),
        (Reply(200, HTML), "sent an HTML page, not SPARQL results"),
        (Reply(200, b'{"status": "ok"}'), "not SPARQL results"),
        (Reply(200, b"{}", {"X-SQL-State": "S1TAT"}), "sent a partial answer"),
        (Reply(429, headers={"Retry-After": "3600"}), "asks to wait 3,600 s"),
        (Reply(307, headers={"Location": "http://127.0.0.1:x/"}), "redirect"),
    ],
)
def test_what_cannot_pass_is_not_retried(url, cli, reply, cause):
    with proxy(url, lambda request: reply) as front:
        outcome = cli("store", "list", "--store", front.url)
    assert (outcome.status, outcome.out, len(front.requests)) == (3, "", 1)
    with pytest.raises(ServiceError, match=cause):
        read_through(url, lambda request: reply)


@pytest.mark.parametrize("as_date", [False, True])
def test_pauses_grow_and_honour_retry_after(url, monkeypatch, as_date):
    pauses = []
    monkeypatch.setattr(connection.time, "sleep", pauses.append)
    wait = formatdate(time.time() + 60, usegmt=True) if as_date else "60"
    replies = iter([Reply(503), Reply(503), Reply(429, headers={"Retry-After": wait})])
    assert len(read_through(url, failing(lambda request: next(replies), 3))) == 23
    assert pauses == [0.001, 0.002, pytest.approx(55, abs=5)]


def test_a_silent_server_times_out(url, cli):
    with proxy(url, lambda request: time.sleep(2)) as front:
        outcome = cli("store", "list", "--store", front.url, "--http-timeout", "0.1")
    assert outcome.status == 3 and "silent for 0.1 s" in outcome.err


def test_a_server_that_has_stopped(cli):
    outcome = cli("store", "list", "--retries=0", "--store", f"http://127.0.0.1:{free_port()}/query")
    assert outcome.status == 3 and "cannot be reached" in outcome.err


def test_a_gateway_that_takes_only_get(url):
    assert len(read_through(url, failing(lambda r: Reply(405), 99, lambda r: r.method == "POST"))) == 23


def test_a_redirect_on_the_same_host_keeps_the_query(url):
    assert (
        len(read_through(url, failing(lambda r: Reply(302, headers={"Location": "/query"}), 1, reads_all)))
        == 23
    )
    with pytest.raises(ServiceError, match="in a circle"):
        read_through(url, lambda request: Reply(302, headers={"Location": "/query"}))


@pytest.mark.parametrize(("limit", "name"), [(7, None), (23, None), (1, None), (10, "Oxigraph/0.5")])
def test_a_silent_row_limit_is_paged_past(url, limit, name):
    assert sorted(read_through(url, capped(limit, name))["o"]) == sorted(f"v{n}" for n in range(23))


def test_paging_keeps_repeated_rows_and_the_querys_own_order_and_limit(url):
    assert len(read_through(url, capped(7), "SELECT ?p WHERE { ?s ?p ?o } # all alike")) == 23
    found = read_through(url, capped(7), "SELECT ?o { ?s ?p ?o } ORDER BY DESC(?o) LIMIT 15 OFFSET 1")
    assert found["o"] == sorted((f"v{n}" for n in range(23)), reverse=True)[1:16]


def test_pages_that_overlap_are_noticed(url):
    def shifting(request, rows):
        return [rows[1], *rows[1:]] if request.query.endswith("OFFSET 7") else rows

    with pytest.raises(ServiceError, match="pages do not add up"):
        read_through(url, capped(7, change=shifting))


def test_a_whole_graph_is_always_counted(url):
    with proxy(url, capped(7, "Oxigraph/0.5")) as front, opened(front.url) as store:
        assert len(set(store.triples(G))) == 23


def test_blank_nodes_are_not_joined_across_pages_of_an_unknown_server(url):
    with opened(url) as store:
        put(store, G, ":a :p " + ", ".join(["[ :q 1 ]"] * 6) + " .")
    with pytest.raises(ServiceError, match="stops at 7 of 12 rows, and the answer has blank nodes"):
        read_through(url, capped(7))
    assert len(read_through(url, capped(12))) == 12


def test_an_unknown_servers_labels_mean_nothing_across_answers(url):
    with proxy(url, capped(99)) as front, opened(front.url) as store:
        put(store, G, "[] :p 1 ; :q 2 .")
        first, second = ({triple.subject for triple in store.triples(G)} for _ in range(2))
    assert len(first) == len(second) == 1 and first != second


def test_a_description_that_is_cut_is_refused(url):
    def halved(request):
        reply = request.forward()
        return replace(reply, body=reply.body[:-12]) if "DESCRIBE" in request.query else reply

    with (
        proxy(url, halved) as front,
        opened(front.url) as store,
        pytest.raises(ServiceError, match="cut short"),
    ):
        store.query("DESCRIBE ?s { ?s ?p ?o }", [G])
    with opened(url) as store, pytest.raises(ServiceError, match="stopped at 101 statements"):
        put(store, G, numbered(101))
        store.query("DESCRIBE ?s { ?s ?p ?o }", [G])


def test_an_invalid_iri_on_a_server_does_not_stop_a_table(url):
    def with_a_space(request, rows):
        return json.loads(json.dumps(rows).replace("#s1", "#s 1"))

    with proxy(url, capped(99, change=with_a_space)) as front, opened(front.url) as store:
        assert "http://example.org/a#s 1" in store.select(ALL, [G])["s"]
        with pytest.raises(ServiceError, match="a term that RDF does not allow"):
            list(store.triples(G))


@pytest.mark.parametrize(
    ("name", "value"), [("RETRIES", "1.5"), ("HTTP_TIMEOUT", "0"), ("SERVER", "virtuos")]
)
def test_a_bad_setting_is_named(url, monkeypatch, name, value):
    monkeypatch.setenv(f"STOREMATCH_{name}", value)
    with pytest.raises(InputError, match=f"--{name.lower().replace('_', '-')}"):
        opened(url)
