import pyoxigraph
import pytest
import rdflib

import storematch
from tests.support import REFERENCE, SHOP, WORKSHOP

SPANNER = "http://example.org/workshop#Spanner"


def test_every_exported_name_exists():
    assert all(getattr(storematch, name) for name in storematch.__all__)
    assert not hasattr(storematch, "align")


def test_files_stores_and_graphs_give_one_alignment():
    store = pyoxigraph.Store()
    store.load(path=WORKSHOP)
    size = len(store)
    assert storematch.match(store, rdflib.Graph().parse(SHOP, format="xml")) == storematch.match(
        str(WORKSHOP), SHOP
    )
    assert len(store) == size


def test_the_alignment_appears_in_a_users_own_store():
    store, graph = pyoxigraph.Store(), "http://example.org/graphs/workshop"
    store.load(path=WORKSHOP, to_graph=pyoxigraph.NamedNode(graph))
    with storematch.open(store) as kb:
        alignment = kb.match(graph, kb.load(SHOP), name="ws", kinds="class")
    written = store.quads_for_pattern(None, None, None, pyoxigraph.NamedNode("urn:storematch:alignment:ws"))
    assert {(quad.subject.value, quad.object.value) for quad in written} == alignment.pairs()


def test_a_workspace_mirrors_the_commands(tmp_path):
    with storematch.open(tmp_path / "kb") as kb:
        kb.load(WORKSHOP, name="w")
        kb.load(SHOP, name="s")
        alignment = kb.match("w", "s", name="ws")
        assert kb.alignment("ws") == alignment
        assert not kb.check("ws", fast=True).unsatisfiable
        assert not kb.repair("ws", fast=True).removed
        assert "wrench" in str(kb.explain("ws", SPANNER).to_json())
        assert len(kb.blocks("w", "s", 3).blocks) == 3
        kb.export("ws", tmp_path / "before.sssom.tsv")
        kb.reject("ws", SPANNER, "wrench")
        assert len(kb.diff(tmp_path / "before.sssom.tsv", "ws")) == 1
        kb.undo("ws", SPANNER, "wrench")
        kb.accept("ws", SPANNER, "wrench", comment="the same tool")
        assert [c.source.iri for c in kb.alignment("ws") if c.accepted] == [SPANNER]
        tandems = "SELECT ?x { ?x a <http://example.org/workshop#Tandem> }"
        assert [row["x"].value for row in kb.query(tandems, graphs=["s"], through="ws")] == [
            "http://example.org/workshop#bike1042"
        ]
        assert list(kb.query("unmatched", {"alignment": "ws"}))
        kb.translate("ws", WORKSHOP, tmp_path / "translated.ttl")
        kb.merge("ws", tmp_path / "merged.owl")
        kb.import_alignment(REFERENCE, "reference", source="w", target="s")
        kb.rename("reference", "gold")
        kb.drop("ws")
        assert kb.verify() == []
        kb.backup(tmp_path / "kb.nq")
    assert "shop#" in (tmp_path / "translated.ttl").read_text()
    with storematch.open() as kb:
        kb.restore(tmp_path / "kb.nq")
        assert [entry.name for entry in kb.contents().alignments] == ["gold"]


def test_alignments_are_written_read_and_composed(tmp_path):
    reference = storematch.read_alignment(REFERENCE)
    storematch.write_alignment(reference.reversed(), tmp_path / "back.rdf")
    assert storematch.evaluate(tmp_path / "back.rdf", reference).f1 == 1
    assert "default" in storematch.methods()


def test_errors_name_the_cause():
    with pytest.raises(TypeError, match="Did you mean 'threshold'"):
        storematch.match(WORKSHOP, SHOP, treshold=0.9)
    with pytest.raises(storematch.InputError, match="not a int"):
        storematch.match(WORKSHOP, 5)
