"""A write to an endpoint leaves the old state or the new, wherever it is broken off."""

import itertools
import json
import os
import subprocess
import sys
import threading
import time

import pyoxigraph
import pytest

from storematch.model import ServiceError, StorematchWarning
from storematch.model.vocabulary import alignment_graph
from storematch.store.protocol import Change, graph_of
from storematch.store.remote import connection, uploading
from storematch.store.staging import STAGING
from tests.proxy import HTML, Reply, failing, proxy
from tests.servers import oxigraph_server, put_graph
from tests.store.helpers import G, H, canonical, content, filler, numbered, opened, put, quad
from tests.support import SHOP, WORKSHOP, turtle

NEW = numbered(5) + ":a :list (1 2 3 4) ."


@pytest.fixture(autouse=True)
def short_pauses(monkeypatch):
    monkeypatch.setattr(connection, "FIRST_PAUSE", 0.001)


def change(body=NEW):
    return Change(replace={G: filler(body), alignment_graph("a"): filler(body)}, insert=[quad("s", 1, H)])


def seen(store):
    return canonical(q for q in store.quads() if not graph_of(q).startswith(STAGING))


def expected():
    with opened(None) as store:
        store.write(change())
        return seen(store)


def is_switch(request):
    return "switchBegan" in request.update


def breaking_after(writes):
    """Nothing gets through once so many requests have written."""
    done = []

    def handle(request):
        if len(done) >= writes and (done or not request.query):
            return None
        done.extend([] if request.query else [request])
        return request.forward()

    return handle


def test_a_write_that_is_broken_off_at_any_request(endpoint, monkeypatch):
    monkeypatch.setenv("STOREMATCH_RETRIES", "0")
    monkeypatch.setattr(uploading, "STATEMENTS_PER_UPLOAD", 10)
    left_something = False
    with opened(endpoint) as direct:
        put(direct, G, ":old :p 1 .")
        old = seen(direct)
        for last in itertools.count():
            with proxy(endpoint, breaking_after(last)) as front, opened(front.url) as store:
                try:
                    store.write(change())
                    break
                except ServiceError:
                    pass
            is_switched = any(map(is_switch, [r for r in front.requests if not r.query][:last]))
            assert seen(direct) == (expected() if is_switched else old)
            left_something |= any(graph.startswith(STAGING) for graph in direct.sizes())
        assert left_something and seen(direct) == expected()
        direct.write(Change())
    assert content(endpoint) == expected()


def test_a_killed_write_is_found_and_cleared(cli, oxigraph_url):
    reached = threading.Event()
    with proxy(oxigraph_url, failing(lambda request: reached.set() or time.sleep(30), 1, is_switch)) as front:
        command = [sys.executable, "-m", "storematch", "load", WORKSHOP, "--store", front.url]
        with subprocess.Popen(command) as loading:
            assert reached.wait(60)
            assert cli("load", SHOP, "--store", oxigraph_url).status == 0
            running = json.loads(cli("store", "optimize", "--store", oxigraph_url, "--json").out)
            loading.kill()
    assert running["kept"] and not running["cleared"]
    verified = cli("store", "verify", "--store", oxigraph_url)
    assert verified.status == 1 and "leftover" in verified.out
    assert "workshop" not in cli("store", "list", "--store", oxigraph_url).out
    assert "Cleared 2" in cli("store", "optimize", "--store", oxigraph_url).out
    assert cli("store", "verify", "--store", oxigraph_url).status == 0


def test_another_machines_write_is_cleared_when_old_or_by_force(cli, oxigraph_url):
    fresh, old = (f"{STAGING}{int(started)}-elsewhere-{os.getpid()}-0:0" for started in (time.time(), 1))
    for graph in (fresh, old):
        put_graph(oxigraph_url, graph, turtle(":a :p 1 ."))
    for flags, cleared in (((), old), (("--force",), fresh)):
        assert json.loads(cli("store", "optimize", "--store", oxigraph_url, "--json", *flags).out)[
            "cleared"
        ] == [cleared]


@pytest.mark.parametrize(
    ("fault", "message"),
    [
        (lambda request: None, "may or may not have been made"),
        (lambda request: Reply(503), "may or may not have been made"),
        (lambda request: Reply(200, HTML), "an HTML page"),
        (lambda request: Reply(403), "Nothing was changed"),
    ],
)
def test_the_switch_is_not_repeated(oxigraph_url, fault, message):
    with proxy(oxigraph_url, failing(fault, 1, is_switch)) as front, opened(front.url) as store:
        with pytest.raises(ServiceError, match=message):
            store.write(change())
        assert not seen(store) and sum(map(is_switch, front.requests)) == 1


@pytest.mark.parametrize(
    "fault",
    [
        lambda request: Reply(429),
        lambda request: Reply(503, headers={"Retry-After": "0"}),
        lambda request: request.forward() and None,
    ],
)
def test_a_switch_that_was_put_off_or_lost_its_answer_succeeds(oxigraph_url, fault):
    with proxy(oxigraph_url, failing(fault, 1, is_switch)) as front, opened(front.url) as store:
        store.write(change())
    assert content(oxigraph_url) == expected()


def test_an_upload_that_vanishes_is_noticed(oxigraph_url):
    handle = failing(lambda request: Reply(204), 1, lambda request: request.method == "PUT")
    with proxy(oxigraph_url, handle) as front, opened(front.url) as store:
        with pytest.raises(ServiceError, match="shows 0 of the 14 statements"):
            store.write(change())
        assert store.sizes() == {}


def test_without_a_graph_store_updates_carry_each_structure_whole(endpoint, monkeypatch):
    monkeypatch.setattr(uploading, "STATEMENTS_PER_UPDATE", 3)
    handle = failing(lambda request: Reply(404), 99, lambda request: "graph=" in request.path)
    with proxy(endpoint, handle) as front, opened(front.url) as store:
        store.write(change())
    assert content(endpoint) == expected()


def test_the_urls_for_writing_can_be_given(cli, oxigraph_url):
    read_only = failing(lambda request: Reply(404), 99, lambda request: not request.query)
    with proxy(oxigraph_url, read_only) as front:
        refused = cli("load", WORKSHOP, "--store", front.url)
        home = oxigraph_url.removesuffix("query")
        urls = "--update-url", home + "update", "--graph-store-url", home + "store"
        assert cli("load", WORKSHOP, "--store", front.url, *urls).status == 0
    assert refused.status == 3 and "--update-url" in refused.err


def test_values_that_virtuoso_merges_are_told(virtuoso_url):
    with opened(virtuoso_url) as store, pytest.warns(StorematchWarning, match="1 were merged"):
        put(store, G, ":a :p 1, true .")


def test_a_default_graph_that_is_the_union_is_not_read_twice():
    with oxigraph_server("--union-default-graph") as url, opened(url) as store:
        put(store, G, ":a :p 1 . :b :p 2 .")
        assert store.sizes() == {G: 2}
        put_graph(url, None, turtle(":a :p 1 ."))
        assert sorted(store.sizes().values()) == [1, 2] and len(set(store.quads())) == 3


def test_a_server_without_move_gets_the_same_graphs(cli, oxigraph_url):
    base = oxigraph_url.removesuffix("/query")
    flags = (
        "--store",
        oxigraph_url,
        "--server",
        "qlever",
        "--update-url",
        f"{base}/update",
        "--graph-store-url",
        f"{base}/store",
    )
    for file in (SHOP, WORKSHOP):
        assert cli("load", file, "--name", "plain", *flags).status == 0
    with opened(oxigraph_url) as store:
        assert len(list(store.triples("urn:storematch:ontology:plain"))) == len(
            list(pyoxigraph.parse(path=WORKSHOP))
        )
    assert not json.loads(cli("store", "list", "--store", oxigraph_url, "--json").out)["leftovers"]
