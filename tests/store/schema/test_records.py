"""The catalog and the records come back as they were written."""

from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pyoxigraph import Literal, NamedNode, Quad

from storematch.model import (
    Alignment,
    Candidate,
    Correspondence,
    Entity,
    Evidence,
    InputError,
    Kind,
    Relation,
    Scope,
    ServiceError,
    Verdict,
)
from storematch.model.vocabulary import CATALOG_GRAPH, SM, alignment_graph
from storematch.store.protocol import Change
from storematch.store.schema import catalog
from storematch.store.schema.catalog import (
    AlignmentEntry,
    BlocksEntry,
    Catalog,
    OntologyEntry,
    Run,
    read_catalog,
)
from storematch.store.schema.records import put_records, read_records
from tests.store.helpers import G, H, opened

TIME = "2026-01-02T03:04:05Z"
ENTRY = AlignmentEntry("m", Scope((G,)), Scope((H,)), Run("default", TIME, TIME))

texts = st.text(min_size=1, max_size=8)
maybe = st.none() | texts
pairs = st.lists(st.tuples(texts, texts), max_size=2).map(tuple)
scores = st.floats(0, 1)
entities = st.builds(
    Entity, st.sampled_from(["urn:x:a", "urn:x:b,c", "urn:x:é"]), st.none() | st.sampled_from(Kind), maybe
)
relations = st.sampled_from(Relation)
correspondences = st.builds(
    Correspondence,
    entities,
    entities,
    relations,
    scores,
    st.sampled_from([None, "urn:x:why", "not an IRI"]),
    st.lists(st.builds(Evidence, texts, scores, maybe, maybe), max_size=2).map(tuple),
    st.lists(st.builds(Candidate, texts, texts, scores), max_size=2).map(tuple),
    st.none() | st.builds(Verdict, st.booleans(), maybe, maybe, maybe, st.none() | relations),
    maybe,
    st.booleans(),
    maybe,
    pairs,
)


def written(store, alignment):
    change = Change()
    put_records(change, "m", alignment)
    catalog.put_alignment(change, ENTRY)
    store.write(change)
    return read_records(store, "m")


@given(st.builds(Alignment, st.lists(correspondences, max_size=5).map(tuple), maybe, maybe, pairs))
def test_any_alignment_comes_back(alignment):
    with opened(None) as store:
        assert written(store, alignment) == alignment


def test_an_alignment_comes_back_from_every_store_and_only_what_holds_is_an_axiom(any_store):
    a, b, c = (Entity(f"urn:x:{name}", Kind.CLASS, f'"{name}"\n😀') for name in "abc")
    records = (
        Correspondence(a, b, confidence=0.123456789012, evidence=(Evidence("names", 0.5, "a\\", "b"),)),
        Correspondence(a, c, verdict=Verdict(False, "ann", TIME), confidence_stated=False),
        Correspondence(b, c, Relation.NARROWER, 1e-7, removed="a conflict"),
    )
    alignment = Alignment(records, "urn:x:first", None, (("key", "1"), ("key", "2")))
    with opened(any_store) as store:
        assert written(store, alignment) == alignment
        assert [(s.value, o.value) for s, _, o in store.triples(alignment_graph("m"))] == [(a.iri, b.iri)]
        assert written(store, Alignment()) == Alignment() and not list(store.triples(alignment_graph("m")))


def test_the_catalog_comes_back_and_has_a_version_from_the_first_write(any_store):
    ontology = OntologyEntry("é.1", G, TIME, "a file", "abc", "urn:x:imported")
    scope = Scope((G, H), prefix="urn:x:", root="urn:x:r", store="http://example.org/sparql")
    alignment = replace(ENTRY, source=scope, run=Run("r", TIME, TIME, '[a]\nb = "\\n"', "{}"), stale=True)
    blocks, change = BlocksEntry("m", ENTRY.target, ENTRY.source, ENTRY.run), Change()
    catalog.put_ontology(change, ontology)
    for entry in (ENTRY, alignment, blocks):
        catalog.put_alignment(change, entry)
    with opened(any_store) as store:
        assert read_catalog(store) == Catalog()
        store.write(change)
        assert read_catalog(store) == Catalog(1, {"é.1": ontology}, {"m": alignment}, {"m": blocks})
        with pytest.raises(InputError, match="no alignment named 'n'"):
            read_records(store, "n")


@pytest.mark.parametrize("version", [2, "1.5"])
def test_a_newer_format_is_refused_with_both_versions(any_store, version):
    graph = NamedNode(CATALOG_GRAPH)
    stated = Quad(graph, NamedNode(SM + "formatVersion"), Literal(version), graph)
    with opened(any_store) as store:
        store.write(Change(insert=[stated]))
    with pytest.raises(ServiceError, match=f"has format {version}, and this storematch reads up to format 1"):
        opened(any_store)


@pytest.mark.parametrize("name", ["", "-a", "a b", "a:b", "a/b", "a>", "a\n"])
def test_a_name_must_fit_in_an_iri(name):
    with pytest.raises(InputError, match="cannot be a name"):
        catalog.check_name(name)
