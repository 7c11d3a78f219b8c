import json

import pytest

import storematch
from tests.networks import fill, iri, short, stored, words
from tests.support import turtle

BARE = dict.fromkeys("abc", "")
LOOP = "a:A = b:A 0.9, b:A = c:A 0.6, a:B = c:A 0.8, a:C = b:C 0.4, a:C < c:C 0.9, b:C = c:B 0.9 rejected"
GRAPH = "urn:example:clusters"


def test_a_group_with_two_terms_of_one_ontology_is_flagged_with_its_weakest_link(cli, tmp_path, any_store):
    store = stored(tmp_path, BARE, LOOP, any_store)
    first, second = json.loads(cli("clusters", "--all", "--json", "--graph", GRAPH, *store).out)["clusters"]
    assert [*map(short, first["members"])] == ["a:A", "a:B", "b:A", "c:A"]
    assert ([*map(short, second["members"])], second["flagged"]) == (["a:C", "b:C"], False)
    [clash] = first["clashes"]
    assert (clash["ontology"], clash["terms"]) == ("a", [iri("a:A"), iri("a:B")])
    assert (clash["weakest_link"]["alignment"], clash["weakest_link"]["confidence"]) == ("bc", 0.6)
    assert first["replaced_by"] == {iri("b:A"): iri("a:A"), iri("c:A"): iri("a:B")}
    merged = cli("merge", "--all", "--fast", "--collapse", GRAPH, "-o", tmp_path / "m.nt", "--json", *store)
    assert json.loads(merged.out)["collapsed"] == 3
    assert cli("store", "verify", *store).status == 0


def test_the_weakest_link_lies_on_the_strongest_chain_and_is_not_accepted(tmp_path):
    pairs = "a:A = b:A 0.2 accepted, b:A = c:A 0.7, a:A = c:A 0.1, a:B = c:A 0.8"
    with storematch.open() as kb:
        [cluster] = fill(kb, tmp_path, BARE, pairs).clusters(all=True)
    assert [clash.weakest_link.confidence for clash in cluster.clashes] == [0.7]


def test_exact_matches_make_chains(tmp_path):
    with storematch.open() as kb:
        concepts = dict.fromkeys("abc", ":cat a skos:Concept .")
        fill(kb, tmp_path, concepts, "a:cat = b:cat 0.9, b:cat = c:cat 0.9")
        [cluster] = kb.clusters(all=True, prefer="c")
    assert [*map(short, cluster.members)] == ["c:cat", "a:cat", "b:cat"]


def test_a_graph_of_clusters_replaces_nothing_else_and_is_not_used_when_outdated(tmp_path):
    with storematch.open() as kb:
        fill(kb, tmp_path, BARE, LOOP)
        (tmp_path / "data.ttl").write_text(turtle(":i a :A ."))
        kb.load(tmp_path / "data.ttl", graph="urn:example:data")
        for taken in ("urn:example:data", "urn:storematch:ontology:a", "groups"):
            with pytest.raises(storematch.InputError, match=r"other statements|IRI of your own"):
                kb.clusters(all=True, graph=taken)
        kb.clusters(all=True, graph=GRAPH)
        kb.reject("ab", iri("a:C"), iri("b:C"))
        with pytest.raises(storematch.InputError, match="have changed"):
            kb.merge(path=tmp_path / "m.nt", all=True, collapse=GRAPH, fast=True)
        kb.clusters(all=True, graph=GRAPH)
        assert kb.merge(path=tmp_path / "m.nt", all=True, collapse=GRAPH, fast=True).collapsed == 2


def test_a_gap_is_offered_once_and_never_against_a_verdict(tmp_path):
    chains = [f"a:{term} = b:{term} 0.9, b:{term} = c:{term} 0.5" for term in "ABC"]
    with storematch.open() as kb:
        fill(kb, tmp_path, BARE, ",".join([*chains, "c:B = a:B 0.9 rejected"]))
        kb.no_match("ca", iri("a:C"))
        [gap] = kb.gaps(all=True)
        assert (gap.alignment, gap.via, gap.pair.confidence) == ("ca", (iri("b:A"),), 0.45)
        assert not len(kb.alignment("ca"))
        kb.gaps(all=True, offer=True)
        assert words(kb.alignment("ca")) == {"c:A = a:A"}
        assert kb.gaps(all=True) == [] and kb.verify() == []
