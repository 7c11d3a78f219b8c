"""Matching what others put in a store."""

import json

import pytest
from pyoxigraph import RdfFormat

from storematch.formats.alignments.io import read_alignment
from storematch.model.scope import DEFAULT_GRAPH
from storematch.store.protocol import graph_of
from tests.proxy import Reply, failing, proxy
from tests.servers import put_graph
from tests.store.helpers import G, H, canonical, content, opened, put
from tests.support import SHOP, WORKSHOP, A, B, turtle

BOATS = """
:Boat a owl:Class ; rdfs:label "boat" . :Canoe rdfs:subClassOf :Boat ; rdfs:label "canoe" .
:Harbour a owl:Class ; rdfs:label "harbour" .
"""
OTHER_BOATS = BOATS.replace(" :", " b:").replace("\n:", "\nb:").join((f"@prefix b: <{B}> .", ""))


@pytest.fixture
def matched(cli, tmp_path):
    def local_names(*arguments):
        outcome = cli("match", *arguments, "-o", tmp_path / "out.rdf")
        assert outcome.status == 0, outcome.err
        pairs = read_alignment(tmp_path / "out.rdf").pairs()
        assert all(source.startswith(A) and target.startswith(B) for source, target in pairs)
        return {source.removeprefix(A) for source, _ in pairs}

    return local_names


def test_a_server_gives_the_bytes_that_the_files_give_and_keeps_its_graphs(cli, endpoint, tmp_path):
    put_graph(endpoint, G, WORKSHOP.read_bytes())
    put_graph(endpoint, H, SHOP.read_bytes(), RdfFormat.RDF_XML)
    before = content(endpoint)
    cli("match", WORKSHOP, SHOP, "-o", tmp_path / "files.rdf")
    assert cli("match", G, H, "--store", endpoint, "--name", "m", "-o", tmp_path / "server.rdf").status == 0
    assert (tmp_path / "server.rdf").read_bytes() == (tmp_path / "files.rdf").read_bytes()
    with opened(endpoint) as store:
        assert canonical(quad for quad in store.quads() if graph_of(quad) in (G, H)) == before
    listed = json.loads(cli("store", "list", "--store", endpoint, "--json").out)
    assert [(graph["graph"], graph["iris"]) for graph in listed["graphs"]] == [
        (G, ["http://example.org/workshop"]),
        (H, ["http://example.org/shop"]),
    ]
    assert listed["alignments"][0]["correspondences"] == len(read_alignment(tmp_path / "files.rdf")) > 20


def test_several_graphs_the_default_graph_a_prefix_and_a_root(matched, any_store):
    first, second = BOATS.strip().split("\n")
    with opened(any_store) as store:
        bodies = {DEFAULT_GRAPH: first, G: second, H: OTHER_BOATS, "urn:x:a,b": BOATS + OTHER_BOATS}
        for graph, body in bodies.items():
            put(store, graph, body)
    place = "--store", any_store
    assert matched("default", H, *place) == {"Boat", "Canoe"}
    assert matched(f"default,{G}", H, *place) == {"Boat", "Canoe", "Harbour"}
    prefixes = "--source-prefix", A, "--target-prefix", B
    assert matched("urn:x:a,b", "urn:x:a,b", *place, *prefixes) == {"Boat", "Canoe", "Harbour"}
    assert matched("urn:x:a,b", H, *place, *prefixes, "--source-root", A + "Boat") == {"Boat", "Canoe"}
    assert matched("urn:x:a,b", H, *place, *prefixes, "--target-root", B + "Harbour") == {"Harbour"}


def test_two_read_only_endpoints_and_a_folder(cli, matched, oxigraph_url, virtuoso_url, tmp_path):
    put_graph(oxigraph_url, G, turtle(BOATS))
    put_graph(virtuoso_url, G, turtle(BOATS, B))
    read_only = failing(lambda request: Reply(403), 99, lambda request: not request.query)
    with proxy(oxigraph_url, read_only) as source, proxy(virtuoso_url, read_only) as target:
        stores = "--source-store", source.url, "--target-store", target.url, "--store", tmp_path / "kb"
        assert len(matched(G, G, *stores, "--name", "m")) == 3
        assert cli("store", "verify", "--store", tmp_path / "kb").status == 0
    assert all(request.query for request in source.requests + target.requests)
    with opened(tmp_path / "kb") as store:
        assert all(graph.endswith((":m", ":catalog")) for graph in store.sizes())


def test_both_sides_in_one_other_folder(cli, matched, tmp_path, monkeypatch):
    monkeypatch.setenv("STOREMATCH_LOCK_WAIT", "0")
    with opened(tmp_path / "theirs") as store:
        put(store, G, BOATS)
        put(store, H, OTHER_BOATS)
    stores = "--source-store", tmp_path / "theirs", "--target-store", tmp_path / "." / "theirs"
    assert len(matched(G, H, *stores, "--store", tmp_path / "kb", "--name", "m")) == 3
    assert cli("store", "verify", "--store", tmp_path / "kb").status == 0
    assert content(tmp_path / "theirs")


def test_matching_again_under_a_name_replaces_the_alignment(cli, kb):
    def after(*options):
        assert cli("match", "workshop", "shop", "--store", kb, "--name", "m", *options).status == 0
        return content(kb)

    first = after("--kinds", "property")
    assert len(after()) > len(first) and after("--kinds", "property") == first


@pytest.mark.parametrize(
    ("source", "cause"),
    [("workshp", "Did you mean 'workshop'"), (G, "nothing in the graph"), ("default", "nothing in")],
)
def test_an_unknown_ontology(cli, kb, source, cause):
    outcome = cli("match", source, "shop", "--store", kb)
    assert outcome.status == 2 and cause in outcome.err
