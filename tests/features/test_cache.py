import shutil
import subprocess
import sys
import warnings

import numpy as np
import pyoxigraph
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import sparse

import storematch
from storematch.features import cache, code_digest
from storematch.features.names import names
from storematch.features.packing import Unpackable, pack, unpack
from storematch.owl.terms import THING
from storematch.store.embedded.store import EmbeddedStore
from storematch.workflow.match.matching import ontology_of
from storematch.workflow.match.options import MatchOptions
from storematch.workflow.ontologies.sides import Part, open_side
from storematch.workflow.ontologies.stores import opened
from tests.support import SHOP, WORKSHOP, turtle
from tests.support import ontology_of as in_memory


@pytest.fixture
def queries(monkeypatch):
    """The texts that extract features, as they reach the store."""
    asked, select = [], EmbeddedStore.select

    def listening(store, query, graphs=None):
        if sys._getframe(1).f_globals["__name__"] == "storematch.features.ontology":
            asked.append(query)
        return select(store, query, graphs)

    monkeypatch.setattr(EmbeddedStore, "select", listening)
    return asked


def match(kb, source="workshop", target="shop", **options):
    with storematch.open(kb) as workspace:
        return workspace.match(source, target, **options)


def entries(kb):
    return sorted((kb / "storematch-cache" / "features").glob("*/*"))


def test_the_second_match_extracts_nothing(kb, queries):
    plain = match(kb, cache=False)
    assert entries(kb) == []
    assert match(kb, name="kept") == plain
    assert queries
    queries.clear()
    assert match(kb) == plain
    assert queries == []


def test_normalised_names_are_kept_too(kb):
    match(kb)
    with opened(kb) as store:
        assert "normalised" in vars(names(ontology_of(open_side(store, "shop"), MatchOptions())))


def test_the_command_can_do_without(cli, kb):
    assert cli("match", "workshop", "shop", "--store", kb, "--no-cache").status == 0
    assert entries(kb) == []
    assert cli("match", "workshop", "shop", "--store", kb).status == 0
    assert entries(kb)


def test_no_view_part_or_method_gets_the_features_of_another(kb):
    changes = [
        {},
        {"kinds": "class"},
        {"languages": "de"},
        {"include_deprecated": True},
        {"name_properties": "http://www.w3.org/2000/01/rdf-schema#comment"},
        {"source": Part("workshop", prefix="http://example.org/workshop#S")},
        *({"method": method} for method in ("falcon", "gem", "elh", "constraints", "neighbours")),
    ]
    with storematch.open(kb) as workspace, warnings.catch_warnings(action="ignore"):
        for change in changes:
            options = {"source": "workshop", "target": "shop"} | change
            plain = workspace.match(**options, cache=False)
            assert [workspace.match(**options), workspace.match(**options)] == [plain, plain], change


def load(kb, name, body):
    file = kb.parent / f"{name}.ttl"
    file.write_text(turtle(body, f"http://example.org/{name}#"))
    with storematch.open(kb) as workspace:
        workspace.load(file)


def sources(kb, **options):
    return {c.source.name for c in match(kb, "mine", **options)}


def test_a_new_version_is_seen_and_the_old_ones_entries_go(kb):
    load(kb, "mine", ":Bicycle a owl:Class .")
    assert sources(kb) == {"Bicycle"}
    before = {entry.parent for entry in entries(kb)}
    load(kb, "mine", ":Wrench a owl:Class .")
    assert sources(kb) == {"Wrench"}
    after = {entry.parent for entry in entries(kb)}
    assert (len(before), len(after), len(before & after)) == (2, 2, 1)


def test_a_change_to_an_import_is_seen(kb):
    load(kb, "base", "<http://example.org/base> a owl:Ontology . :Bicycle a owl:Class .")
    load(kb, "mine", "<http://example.org/mine> a owl:Ontology ; owl:imports <http://example.org/base> .")
    assert sources(kb, include_imported=True) == {"Bicycle"}
    load(kb, "base", "<http://example.org/base> a owl:Ontology . :Wrench a owl:Class .")
    assert sources(kb, include_imported=True) == {"Wrench"}


def test_another_programs_write_is_seen(kb):
    load(kb, "mine", ":Bicycle a owl:Class .")
    assert sources(kb) == {"Bicycle"}
    graph = pyoxigraph.NamedNode("urn:storematch:ontology:mine")
    pyoxigraph.Store(kb).load(turtle(":Wrench a owl:Class ."), pyoxigraph.RdfFormat.TURTLE, to_graph=graph)
    assert sources(kb) == {"Bicycle", "Wrench"}


def test_other_code_extracts_anew(kb, queries, monkeypatch):
    match(kb)
    first = len(queries)
    monkeypatch.setattr(cache, "code_digest", lambda: "the next release")
    match(kb)
    assert len(queries) == 2 * first


def test_the_codes_digest_covers_sources_and_queries(tmp_path, monkeypatch):
    monkeypatch.setattr(code_digest, "_PACKAGE", tmp_path)
    monkeypatch.setattr(code_digest.queries, "FOLDER", tmp_path)
    digests = set()
    for name, text in [("a.py", "1"), ("a.py", "2"), ("a.rq", "1"), ("a.rq", "2")]:
        (tmp_path / name).write_text(text)
        digests.add(code_digest.code_digest.__wrapped__())
    assert len(digests) == 4


def test_a_users_query_is_always_asked(kb, queries):
    query = "SELECT ?entity ?value { ?entity ?p ?value }"
    recipe = kb.parent / "own.toml"
    recipe.write_text(f"[matchers.query]\nquery = '{query}'")
    match(kb, method=recipe)
    queries.clear()
    match(kb, method=recipe)
    assert queries == [query, query]


@pytest.mark.parametrize(
    "damage",
    [
        lambda content: b"",
        lambda content: content[: len(content) // 2],
        lambda content: content[:-1] + bytes([content[-1] ^ 1]),
        lambda content: content.replace(b"example", b"elpmaxe"),
    ],
)
def test_damaged_entries_are_made_again(kb, queries, damage):
    expected = match(kb)
    for entry in entries(kb):
        entry.write_bytes(damage(entry.read_bytes()))
    assert match(kb) == expected
    match(kb)  # a folder whose list of graphs was damaged is dropped first
    queries.clear()
    assert (match(kb), queries) == (expected, [])


def test_it_is_safe_to_delete_in_whole_or_in_part(kb):
    expected = match(kb)
    for entry in entries(kb)[::2]:
        entry.unlink()
    assert match(kb) == expected
    shutil.rmtree(kb / "storematch-cache")
    assert match(kb) == expected


def test_a_cache_that_cannot_be_written_only_warns(kb):
    (kb / "storematch-cache").mkdir(exist_ok=True)
    (kb / "storematch-cache" / "features").write_text("in the way")
    with pytest.warns(storematch.StorematchWarning, match="Going on without the cache"):
        assert match(kb) == match(kb, cache=False)


def test_it_stays_within_its_limit(kb, monkeypatch):
    monkeypatch.setattr(cache, "MOST_BYTES", 20_000)
    assert match(kb) == match(kb)
    assert 0 < sum(entry.stat().st_size for entry in entries(kb) if entry.suffix != ".json") <= 20_000


def test_a_match_of_files_imports_neither_the_cache_nor_dask():
    script = "import storematch, sys; storematch.match(*sys.argv[1:]); print(*sys.modules)"
    modules = subprocess.check_output([sys.executable, "-c", script, WORKSHOP, SHOP], text=True).split()
    assert "storematch.workflow.match.matching" in modules
    assert not {"dask", "distributed", "storematch.features.cache", "storematch.workflow.match.cluster"} & {
        *modules
    }


ATOMS = st.none() | st.booleans() | st.integers() | st.floats(allow_nan=False) | st.text()
VALUES = st.recursive(
    ATOMS | st.lists(st.text() | st.none()) | st.frozensets(st.text()) | st.sets(st.integers()),
    lambda inner: st.lists(inner) | st.tuples(inner, inner) | st.dictionaries(ATOMS, inner),
    max_leaves=8,
)


@given(VALUES)
def test_plain_values_come_back(value):
    back = unpack(pack(value))
    assert (back, type(back)) == (value, type(value))


def test_arrays_and_records_come_back():
    matrix, named = sparse.csr_array(np.eye(2, 3)), names(in_memory(":BigWheel a owl:Class ."))
    empty, matrix_back, named_back = unpack(pack((np.zeros(0, np.int8), matrix, named)))
    assert (empty.shape, empty.dtype) == ((0,), np.int8)
    assert matrix_back.toarray().tolist() == matrix.toarray().tolist()
    assert (named_back.normalised, named_back.owners.tolist()) == (["big wheel"], [0])


@pytest.mark.parametrize("value", [np.array([{}]), THING, len, storematch.Kind.CLASS, [object()]])
def test_what_would_need_a_pickle_is_refused(value):
    with pytest.raises(Unpackable):
        pack(value)
