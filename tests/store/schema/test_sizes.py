"""The catalog keeps the size of what was written, so `verify` notices a loss, and nothing else as one."""

import warnings
from contextlib import contextmanager
from unittest.mock import patch

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pyoxigraph import BlankNode, Literal, NamedNode, Quad

from storematch.api.workspace import Workspace
from storematch.model import InputError, StorematchWarning
from storematch.model.vocabulary import CATALOG_GRAPH, SM, alignment_graph, records_graph
from storematch.store.opening import open_store
from storematch.store.protocol import Change, filled_with
from storematch.store.schema.catalog import Sizes, read_catalog
from storematch.store.schema.record_sizes import measure, record_rows
from tests.reviewing import aligned, declared, pair, put
from tests.support import SHOP, WORKSHOP

SOURCE = declared("Class", "Cat Dog Plant") + ":Cat owl:disjointWith :Plant ."
TARGET = declared("Class", "Feline Hound Flora") + ":Flora rdfs:subClassOf :Feline ."
PAIRS = (pair("Cat", "Feline"), pair("Dog", "Hound"), pair("Plant", "Flora", confidence=0.5))
RECORDS = records_graph("ab")
STEPS = {
    "accept": lambda kb: kb.accept("ab", "Dog", "Hound", who="kim"),
    "accept as part": lambda kb: kb.accept("ab", "Dog", "Hound", relation="part-of", who="kim"),
    "reject": lambda kb: kb.reject("ab", "Dog", "Hound", who="kim", comment="No."),
    "undo": lambda kb: kb.undo("ab", "Dog", "Hound"),
    "add": lambda kb: kb.accept("ab", "Dog", "Flora", relation="related", who="kim"),
    "take back": lambda kb: kb.undo("ab", "Dog", "Flora"),
    "overrule repair": lambda kb: kb.accept("ab", "Plant", "Flora", who="kim"),
    "repair": lambda kb: kb.repair("ab", fast=True, weaken=True),
    "rename": lambda kb: (kb.rename("ab", "other"), kb.rename("other", "ab")),
    "import": lambda kb: kb.import_alignment(kb.alignment("ab"), "ab", source="a", target="b"),
}


def take(store, step):
    try:
        STEPS[step](Workspace(store))
    except InputError as error:
        assert "has no verdict" in str(error)


@contextmanager
def as_the_first_release():
    """It gives verdicts and repairs in the same way, but leaves the catalog alone."""
    with patch("storematch.store.schema.sizes.put_sizes"):
        yield


def lost(store):
    return [finding.subject for finding in Workspace(store).verify() if finding.kind == "statements-lost"]


def lose(store, graph, which):
    kept = [triple for triple in store.triples(graph) if not which(triple)]
    assert 0 < len(kept) < store.sizes()[graph]
    store.write(Change(replace={graph: filled_with(lambda: kept)}))


def assert_exact(store):
    catalog, sizes = read_catalog(store), store.sizes()
    for entry in (*catalog.ontologies.values(), *catalog.alignments.values(), *catalog.blocks.values()):
        assert entry.sizes.statements == sizes.get(entry.graph, 0)
    for name, entry in catalog.alignments.items():
        assert entry.sizes.records == measure(record_rows(store, records_graph(name)))
        assert entry.sizes.records.statements == sizes[records_graph(name)]


@pytest.mark.filterwarnings("ignore::storematch.StorematchWarning")
def test_every_write_keeps_the_sizes_right(any_store, tmp_path, request):
    store = aligned(SOURCE, TARGET, PAIRS, open_store(any_store, create=True))
    request.addfinalizer(store.close)
    kb = Workspace(store)
    for step in STEPS:
        take(store, step)
        assert_exact(store)
    kb.match(WORKSHOP, SHOP, "files", method="strings")
    kb.blocks("a", "b", 2, "topics")
    kb.rename("topics", "themes")
    kb.rename("a", "c")
    put(store, "b", TARGET + ":Lynx a owl:Class .")  # marks results stale
    kb.backup(tmp_path / "saved.nq")
    kb.restore(tmp_path / "saved.nq", overwrite=True)
    assert_exact(store)
    assert lost(store) == []


@pytest.mark.filterwarnings("ignore::storematch.StorematchWarning")
@settings(max_examples=30)
@given(st.lists(st.tuples(st.sampled_from(sorted(STEPS)), st.booleans()), max_size=7))
def test_writes_of_a_release_without_sizes_are_no_loss_and_hide_none(steps):
    store = aligned(SOURCE, TARGET, PAIRS)
    for step, is_old in steps:
        if is_old and step not in ("rename", "import"):
            with as_the_first_release():
                take(store, step)
        else:
            take(store, step)
        assert Workspace(store).verify() == []
    lose(store, RECORDS, lambda triple: triple.predicate.value.endswith("confidence"))
    assert lost(store) == ["ab"]


def test_any_one_lost_statement_is_noticed():
    store = aligned(SOURCE, TARGET, PAIRS)
    take(store, "reject")
    take(store, "add")
    Workspace(store).blocks("a", "b", 2, "topics")
    for quad in [q for q in store.quads() if q.graph_name.value != CATALOG_GRAPH]:
        store.oxigraph.remove(quad)
        with warnings.catch_warnings(record=True) as doubts:
            warnings.simplefilter("always", StorematchWarning)
            noticed = lost(store)
        if quad.predicate.value in (SM + "reviewedAt", SM + "overruled"):
            assert "Either verdicts were lost" in str(doubts[0].message)
        else:
            assert len(noticed) == 1, quad
        store.oxigraph.add(quad)


def test_a_lost_part_of_an_axiom_that_looks_like_another_is_noticed():
    store = aligned(SOURCE, TARGET, [pair("Cat", "Feline", "part-of"), pair("Dog", "Hound", "part-of")])
    parts = (t for t in store.triples(alignment_graph("ab")) if t.predicate.value.endswith("onProperty"))
    part = next(triple for triple in parts if isinstance(triple.subject, BlankNode))
    lose(store, alignment_graph("ab"), part.__eq__)
    assert [finding.kind for finding in Workspace(store).verify()] == ["statements-lost"]


def test_a_loss_outlasts_verdicts_renaming_and_backups_and_is_told_before_a_rewrite(tmp_path):
    store, copy = aligned(SOURCE, TARGET, PAIRS), open_store(None)
    kb = Workspace(store)
    lose(store, RECORDS, lambda triple: triple.predicate.value.endswith("confidence"))
    lose(store, "urn:storematch:ontology:b", lambda triple: triple.predicate.value.endswith("subClassOf"))
    take(store, "reject")
    kb.rename("ab", "cd")
    kb.rename("b", "d")
    kb.backup(tmp_path / "saved.nq")
    Workspace(copy).restore(tmp_path / "saved.nq")
    assert lost(store) == lost(copy) == ["d", "cd"]
    with pytest.warns(StorematchWarning) as told:
        kb.match("a", "d", "cd")
    assert any("'cd' is written anew from what is left" in str(warning.message) for warning in told)


def test_values_that_a_server_merges_are_no_loss(endpoint, tmp_path):
    body = SOURCE + ':Cat :legs 4, 4.0, "4"^^xsd:double, "4"^^xsd:int, "4"^^xsd:float .'
    local = open_store(None)
    put(local, "a", body)
    Workspace(local).backup(tmp_path / "saved.nq")
    with warnings.catch_warnings(action="ignore"), Workspace(store := open_store(endpoint)) as kb:
        kb.restore(tmp_path / "saved.nq")
        put(store, "b", body)
        assert_exact(store)
        assert kb.verify() == []


def test_a_loss_during_a_write_is_not_taken_for_merging(oxigraph_url):
    with Workspace(store := open_store(oxigraph_url)):
        write = store.write

        def write_and_lose(change):
            write(change)
            store.write = write
            lose(store, "urn:storematch:ontology:a", lambda triple: triple.predicate.value.endswith("type"))

        store.write = write_and_lose
        put(store, "a", SOURCE + ":Cat :legs 4, 4.0 .")
        assert lost(store) == ["a"]


def test_two_verdicts_at_one_moment_void_the_sizes():
    store, catalog = aligned(SOURCE, TARGET, PAIRS), NamedNode(CATALOG_GRAPH)
    other = Quad(NamedNode(alignment_graph("ab")), NamedNode(SM + "recordsSize"), Literal(999), catalog)
    store.write(Change(insert=[other]))
    take(store, "accept")
    assert read_catalog(store).alignment("ab").sizes == Sizes() and lost(store) == []


def test_the_command_fails_on_a_loss(cli, kb):
    with Workspace(store := open_store(kb)):
        whole = store.sizes()["urn:storematch:ontology:shop"]
        lose(
            store,
            "urn:storematch:ontology:shop",
            lambda triple: triple.object == Literal("price", language="en"),
        )
    outcome = cli("store", "verify", "--store", kb)
    assert outcome.status == 1 and f"has {whole - 1} of the {whole} statements" in outcome.out
    assert cli("load", SHOP, "--store", kb).status == cli("store", "verify", "--store", kb).status == 0
