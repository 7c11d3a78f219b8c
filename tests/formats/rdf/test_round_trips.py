"""Any graph, written in any syntax and saved in any way, reads back as itself."""

import gzip

import pyoxigraph as ox
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from storematch.formats.rdf import document
from storematch.model.iris import is_valid, mend_iri

SEEDED = settings(derandomize=True, database=None, deadline=None, suppress_health_check=list(HealthCheck))
FORMATS = [ox.RdfFormat.from_extension(name) for name in ("rdf", "ttl", "nt", "nq", "trig", "jsonld")]

awkward = st.sampled_from(
    ['"', "'", '"""', "\\", "<!--", "-->", "]]>", "/>", "</", "&amp;", "#", "\n", "[", "}", "@"]
)
letters = st.text(st.characters(exclude_categories=["Cs", "Cc", "Cn"]), max_size=4)
texts = st.lists(awkward | letters, max_size=6).map("".join)
iris = st.from_regex(r"http://e/[a-cé'(#]?[a-c]", fullmatch=True).map(ox.NamedNode)
nodes = iris | st.sampled_from("xy").map(ox.BlankNode)
literals = st.builds(ox.Literal, texts, language=st.sampled_from([None, "en", "zh-hant"]))
graphs = st.lists(st.builds(ox.Triple, nodes, iris, nodes | literals), min_size=1, max_size=5)
savings = st.sampled_from(
    [
        str.encode,
        lambda text: text.replace("\n", "\r\n").encode("utf-8-sig"),
        lambda text: text.replace("\n", "\r").encode("utf-16"),
        lambda text: gzip.compress(text.encode("utf-16-be")),
    ]
)


@pytest.mark.parametrize("syntax", FORMATS, ids=str)
@settings(SEEDED, max_examples=50)
@given(graph=graphs, save=savings, limits=st.sampled_from([[], ["literal_length=200", "nesting_depth=5"]]))
def test_round_trip(read, syntax, graph, save, limits):
    text = ox.serialize(graph, format=syntax).decode()
    assert read(save(text), limits=limits) == read.canonical(
        ox.serialize(graph, format=ox.RdfFormat.N_TRIPLES)
    )
    assert not read.warnings


@pytest.mark.parametrize("syntax", [ox.RdfFormat.RDF_XML, ox.RdfFormat.TURTLE], ids=str)
@settings(SEEDED, max_examples=40)
@given(graph=graphs, save=savings, size=st.integers(400, 440))
def test_mending_does_not_depend_on_where_chunks_end(read, monkeypatch, syntax, graph, save, size):
    monkeypatch.setattr(document, "CHUNK", size)
    graph = [*graph * 4, ox.Triple(*map(ox.NamedNode, ["http://e/a%20b", "http://e/p", "http://e/o"]))]
    text = ox.serialize(graph, format=syntax).decode().replace("a%20b", "a b")
    assert read(save(text)) == read.canonical(ox.serialize(graph, format=ox.RdfFormat.N_TRIPLES))


@SEEDED
@given(st.text(st.characters(exclude_categories=["Cs"]) | st.sampled_from("%#[] \U0001ffff")))
def test_any_path_becomes_a_valid_iri_and_stays_so(path):
    iri = mend_iri("http://e/" + path)
    assert is_valid(iri) and mend_iri(iri) == iri
