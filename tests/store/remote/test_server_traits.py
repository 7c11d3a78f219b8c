"""What servers really do, through the commands: Jena and rdflib-endpoint are real, the others are mocks."""

import json

import httpx
import pyoxigraph
import pytest
from pyoxigraph import DefaultGraph, NamedNode, Quad, RdfFormat

from storematch.model import ServiceError, StorematchWarning
from storematch.model.scope import DEFAULT_GRAPH
from storematch.model.vocabulary import ontology_graph, records_graph
from storematch.store.protocol import Change
from storematch.store.remote import connection
from tests import mocks
from tests.proxy import Reply, failing, proxy
from tests.servers import put_graph, rdflib_server
from tests.store.helpers import G, H, canonical, content, filler, numbered, opened, put, quad
from tests.support import SHOP, WORKSHOP, A, turtle

SUBJECTS = f"SELECT ?s WHERE {{ ?s <{A}p> ?o }}"
ODD = "http://example.org/graphs/a%20b"


@pytest.fixture(autouse=True)
def short_pauses(monkeypatch):
    monkeypatch.setattr(connection, "FIRST_PAUSE", 0.001)


@pytest.fixture
def on(cli):
    def run(url, *arguments):
        outcome = cli(*arguments, "--store", url)
        assert outcome.status == 0, outcome.err
        return outcome.out

    return run


def listed(on, url):
    return json.loads(on(url, "store", "list", "--json"))


def subjects(on, url, *flags, query=SUBJECTS):
    return "".join(line[-1] for line in on(url, "query", query, "--format", "csv", *flags).split()[1:])


def pairs(text):
    return [line.split("\t")[:4] for line in text.splitlines() if not line.startswith("#")]


def fill(data):
    data.load(path=WORKSHOP, to_graph=NamedNode(G))
    data.load(path=SHOP, format=RdfFormat.RDF_XML, to_graph=NamedNode(ODD))
    for graph, body in ((DefaultGraph(), ":d :p 1 ."), (NamedNode(H), ":h :p 1 .")):
        data.load(turtle(body), RdfFormat.TURTLE, to_graph=graph)
    return data


def check_reading(on, cli, url, data, tmp_path):
    """Against what the same data gives without a server."""
    with opened(data) as store:
        sizes = {graph.replace(DEFAULT_GRAPH, "default"): size for graph, size in store.sizes().items()}
    assert {entry["graph"]: entry["statements"] for entry in listed(on, url)["graphs"]} == sizes
    assert (subjects(on, url), subjects(on, url, "--graph", H)) == ("dh", "h")
    assert subjects(on, url, query=SUBJECTS.replace("WHERE", f"FROM <{H}>")) == "h"
    assert subjects(on, url, "--graph", G, query=f"SELECT ?s {{ GRAPH <{H}> {{ ?s ?p ?o }} }}") == "h"
    found, expected, saved = (tmp_path / name for name in ("found.tsv", "expected.tsv", "saved.nq"))
    on(url, "match", G, ODD, "-o", found)
    assert cli("match", WORKSHOP, SHOP, "-o", expected).status == 0
    assert pairs(found.read_text()) == pairs(expected.read_text()) and len(pairs(found.read_text())) > 5
    on(url, "store", "backup", saved)
    quads = list(pyoxigraph.parse(path=saved))
    assert len(quads) == len(data) and canonical(quads) == canonical(data)


def test_tdb2_loses_statements_in_a_move(jena_url):
    """The trait itself. Without it, the next test would show nothing."""
    for graph in (G, H):
        put_graph(jena_url, graph, turtle(numbered(557)))
    httpx.post(
        jena_url.replace("/query", "/update"), data={"update": f"MOVE <{H}> TO <{G}>"}
    ).raise_for_status()
    with opened(jena_url) as store:
        assert 0 < store.sizes()[G] < 557


def test_loading_and_matching_again_on_tdb2_keeps_everything(on, jena_url, tmp_path):
    edited = tmp_path / "workshop.ttl"
    edited.write_text(WORKSHOP.read_text() + "\n<urn:x:a> <urn:x:p> 1 .")
    for place in (jena_url, tmp_path / "kb"):
        for file in (WORKSHOP, edited):
            on(place, "load", file, SHOP)
            on(place, "match", "workshop", "shop", "--name", "m")
    with opened(jena_url) as store, opened(tmp_path / "kb") as folder:
        assert store.sizes() == folder.sizes()
    on(jena_url, "store", "verify")


def test_jena_is_read_whole_though_its_default_graph_is_no_union(on, cli, jena_url, tmp_path):
    data = fill(pyoxigraph.Store())
    for graph in (G, H, ODD, None):
        triples = data.dump(
            format=RdfFormat.N_TRIPLES, from_graph=NamedNode(graph) if graph else DefaultGraph()
        )
        put_graph(jena_url, graph, triples)
    check_reading(on, cli, jena_url, data, tmp_path)


def test_rdflib_endpoint_is_read_rightly_and_refuses_writes(on, cli, tmp_path):
    data = fill(pyoxigraph.Store())
    data.dump(tmp_path / "data.trig", RdfFormat.TRIG)
    with rdflib_server(tmp_path / "data.trig") as url:
        check_reading(on, cli, url, data, tmp_path)
        before = listed(on, url)
        refused = cli("load", WORKSHOP, "--store", url)
        assert refused.status == 3 and "ignores the dataset" in refused.err and listed(on, url) == before


def test_an_empty_rdflib_endpoint_shows_its_trait_before_anything_is_switched(on, cli):
    with rdflib_server() as url:
        refused = cli("load", WORKSHOP, "--store", url)
        assert refused.status == 3 and "ignores the dataset" in refused.err
        assert not any(listed(on, url).values())


@pytest.mark.parametrize("kind", [mocks.Plain, mocks.Union, mocks.IgnoresDatasets, mocks.QLever])
def test_each_way_to_treat_graphs_is_read_rightly_and_by_queries_alone(on, cli, kind, tmp_path):
    server = kind()
    with server.running() as url:
        check_reading(on, cli, url, fill(server.data), tmp_path)
    assert all(request.query for request in server.requests)


def test_ignoring_the_dataset_shows_though_the_default_graph_is_empty(on):
    server = mocks.IgnoresDatasets()
    server.data.load(turtle(":h :p 1 ."), RdfFormat.TURTLE, to_graph=NamedNode(H))
    with server.running() as url:
        assert subjects(on, url, "--graph", H) == subjects(on, url) == "h"


def test_a_default_graph_that_repeats_one_graph_is_no_union(on):
    server = mocks.Plain()
    for graph, body in (
        (DefaultGraph(), ":g :p 1 ."),
        (NamedNode(G), ":g :p 1 ."),
        (NamedNode(H), ":h :p 1 ."),
    ):
        server.data.load(turtle(body), RdfFormat.TURTLE, to_graph=graph)
    with server.running() as url:
        assert set(subjects(on, url)) == {"g", "h"} and content(url) == canonical(server.data)
        server.data.remove_graph(NamedNode(H))
        with pytest.warns(StorematchWarning, match="taken for their union"):
            content(url)


@pytest.mark.parametrize("kind", [mocks.Plain, mocks.QLever, mocks.Blazegraph])
def test_a_backup_is_restored_and_comes_back_the_same(on, kind, kb, tmp_path):
    server, saved = kind(), tmp_path / "saved.nq"
    with opened(kb) as store:
        put(store, DEFAULT_GRAPH, ":d :p 1 .")
    on(kb, "store", "backup", saved)
    with server.running() as url:
        on(url, "store", "restore", saved)
        assert canonical(server.data) == content(kb) == content(url)
    assert kind is mocks.Plain or {request.path.partition("?")[0] for request in server.requests} == {
        kind.path
    }


@pytest.mark.parametrize("has_meta", [True, False])
def test_qlever_is_recognised_and_so_its_own_default_graph_is_told_apart(has_meta):
    server = mocks.QLever()
    server.has_meta = has_meta
    shared = quad("s", 1)
    server.data.extend([shared, Quad(*shared.triple), quad("only-named", 2)])
    with server.running() as url:
        assert content(url) == set(server.data)


def test_qlever_takes_a_token_in_the_url(on):
    server = mocks.QLever()
    with server.running() as url:
        on(f"{url}?access-token=abcdefg", "load", WORKSHOP)
        assert [entry["name"] for entry in listed(on, url)["ontologies"]] == ["workshop"]


def test_a_switch_that_times_out_after_any_step_is_finished_by_the_next_try():
    def change(body):
        replace = {G: filler(body), records_graph("m"): filler(body + "[] :q 1 .")}
        return Change(drop=[H], replace=replace, insert=[quad("s", 1, "urn:storematch:catalog")])

    with opened(None) as memory:
        memory.write(change(numbered(3)))
        expected = canonical(memory.quads())
    for steps in range(1, 11):
        server = mocks.QLever()
        with server.running() as url, opened(url) as store:
            store.write(change(":old :p 1 ."))
            server.time_outs = [steps]
            store.write(change(numbered(3)))
        assert not server.time_outs and canonical(server.data) == expected


def test_verdicts_outlast_a_switch_that_keeps_timing_out(on, cli):
    server = mocks.QLever()
    with server.running() as url:
        on(url, "match", WORKSHOP, SHOP, "--name", "m")
        on(url, "accept", "m", "http://example.org/workshop#Tandem", "http://example.org/shop#C0107")
        server.time_outs = [5] * 5  # just after the records were dropped
        failed = cli("match", "workshop", "shop", "--name", "m", "--store", url)
        assert failed.status == 3 and "only in part" in failed.err and "Nothing was changed" not in failed.err
        on(url, "load", WORKSHOP, "--name", "other")
        on(url, "store", "optimize")
        verified = cli("store", "verify", "--store", url)
        assert verified.status == 1 and f"holds what {records_graph('m')} lacks" in verified.out
        again = cli("match", "workshop", "shop", "--name", "m", "--store", url)
        assert again.status == 3 and "verdicts could be lost" in again.err
        server.data.update(again.err.partition("puts it back: ")[2])
        on(url, "match", "workshop", "shop", "--name", "m")
        assert "Tandem" in on(url, "query", "verdicts", "--param", "alignment=m")
        assert not listed(on, url)["leftovers"]


def test_a_loss_in_the_switch_is_counted_and_the_staged_copy_stays(cli, on):
    class Losing(mocks.Plain):
        def update(self, text):
            reply = super().update(text)
            if "switchBegan" in text:
                self.data.remove(next(self.data.quads_for_pattern(None, None, None, NamedNode(graph))))
            return reply

    graph, size = ontology_graph("workshop"), len(set(pyoxigraph.parse(path=WORKSHOP)))
    with Losing().running() as url:
        failed = cli("load", WORKSHOP, "--store", url)
        assert failed.status == 3 and f"has {size - 1} statements and should have {size}" in failed.err
        on(url, "store", "optimize")
        with opened(url) as store:
            assert size in store.sizes().values()
        on(url, "store", "optimize", "--force")
        assert not listed(on, url)["leftovers"]


@pytest.mark.parametrize(
    "change",
    [
        Change(insert=[quad("new", "a")]),
        Change(insert=[quad("new", 1)]),
        Change(delete=[quad("s", "a")]),
        Change(forget=[(G, "urn:x:s")]),
        Change(forget=[(G, "urn:x:s")], insert=[quad("s", "b")]),
        Change(drop=[G]),
        Change(replace={G: filler(":same :size 1 .")}),
        Change(replace={records_graph("m"): filler(":a :p 1 .")}),
    ],
)
def test_an_ok_for_a_write_that_was_not_made_is_not_believed(oxigraph_url, change):
    with opened(oxigraph_url) as store:
        store.write(Change(insert=[quad("s", "a")]))
    is_staged = G in change.replace
    handle = failing(lambda r: Reply(204), 1, lambda r: "switchBegan" in r.update if is_staged else r.update)
    with (
        proxy(oxigraph_url, handle) as front,
        opened(front.url) as store,
        pytest.raises(ServiceError, match="accepted the change, but"),
    ):
        store.write(change)


def test_a_switch_whose_staged_graphs_were_swept_away_harms_nothing(on, oxigraph_url):
    def swept(request):
        with opened(oxigraph_url) as other:
            other.write(Change(drop=[graph for graph in other.sizes() if graph != G]))
        return request.forward()

    put_graph(oxigraph_url, G, turtle(":old :p 1 ."))
    with proxy(oxigraph_url, failing(swept, 1, lambda r: "switchBegan" in r.update)) as front:
        with opened(front.url) as store, pytest.raises(ServiceError, match="Nothing was changed"):
            put(store, G, numbered(2))
        assert subjects(on, front.url) == "d"


def test_blazegraph_in_triples_mode_is_read_and_refuses_writes(on, cli, tmp_path):
    server, out = mocks.BlazegraphOfTriples(), tmp_path / "out.tsv"
    server.data.load(path=WORKSHOP)
    with server.running() as url:
        [graph] = listed(on, url)["graphs"]
        assert (graph["graph"], graph["statements"]) == ("default", len(server.data))
        on(url, "match", "default", SHOP, "-o", out)
        assert len(pairs(out.read_text())) > 5 and content(url) == canonical(server.data)
        assert "has nothing in the graph" in cli("match", G, SHOP, "--store", url).err
        refused = cli("load", SHOP, "--store", url)
    assert refused.status == 3 and "triples mode" in refused.err
    assert not any(request.update for request in server.requests)
