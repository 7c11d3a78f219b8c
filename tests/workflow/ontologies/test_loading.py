import pyoxigraph
import pytest
import rdflib
from pyoxigraph import RdfFormat

from storematch.model import InputError
from storematch.store.schema.catalog import read_catalog
from storematch.workflow.ontologies.loading import load
from tests.store.helpers import G, canonical, content, opened, put
from tests.support import SHOP, WORKSHOP, turtle


def catalog_of(location):
    with opened(location) as store:
        return read_catalog(store)


def ontology(name, *imports):
    return turtle(f"<urn:x:{name}> a owl:Ontology {''.join(f'; owl:imports <urn:x:{i}>' for i in imports)} .")


@pytest.mark.parametrize("ending", ["rdf", "ttl", "nt", "nq", "trig", "jsonld"])
def test_each_syntax_gives_the_same_graph(tmp_path, ending):
    path = tmp_path / f"copy.{ending}"
    pyoxigraph.serialize(pyoxigraph.parse(path=WORKSHOP), path, RdfFormat.from_extension(ending))
    with opened(None) as store:
        entries = load(store, [WORKSHOP, path])
        first, second = (canonical(pyoxigraph.Quad(*t) for t in store.triples(e.graph)) for e in entries)
    assert [entry.name for entry in entries] == ["workshop", "copy"] and first == second != set()


def test_a_name_joins_files_stores_and_rdflib_graphs(tmp_path):
    (tmp_path / "data.ttl").write_text(turtle("_:b :p 1 ."))
    theirs = pyoxigraph.Store()
    theirs.load(turtle("_:b :p 1 ."), RdfFormat.TURTLE)
    sources = [
        tmp_path / "data.ttl",
        tmp_path / "data.ttl",
        theirs,
        rdflib.Graph().parse(tmp_path / "data.ttl"),
    ]
    with opened(None) as store:
        [entry] = load(store, sources, name="all")
        assert len(set(store.triples(entry.graph))) == 4


def test_one_bad_file_leaves_the_store_as_it_was(cli, kb, tmp_path):
    before = content(kb)
    (tmp_path / "shop.ttl").write_text(turtle(":a :p 1 .\n:b :p ."))
    (tmp_path / "good.ttl").write_text(turtle(":a :p 1 ."))
    outcome = cli("load", tmp_path / "good.ttl", tmp_path / "shop.ttl", "--store", kb)
    assert outcome.status == 2 and "shop.ttl" in outcome.err and "line" in outcome.err
    assert content(kb) == before


def test_a_new_version_replaces_the_old_and_makes_its_alignments_stale(cli, any_store, tmp_path):
    assert (
        cli("match", WORKSHOP, SHOP, "--store", any_store, "--name", "m", "--method", "documents").status == 0
    )
    cli("load", WORKSHOP, "--store", any_store)
    assert not catalog_of(any_store).alignments["m"].stale
    (tmp_path / "workshop.ttl").write_text(turtle(":Only a owl:Class ."))
    cli("load", tmp_path / "workshop.ttl", "--store", any_store)
    assert catalog_of(any_store).alignments["m"].stale
    with opened(any_store) as store:
        assert store.sizes()["urn:storematch:ontology:workshop"] == 1


def test_a_graph_that_others_loaded_is_replaced_only_when_told():
    with opened(None) as store:
        put(store, G, ":theirs :p 1 .")
        with pytest.raises(InputError, match="--overwrite"):
            load(store, [WORKSHOP], graph=G)
        load(store, [WORKSHOP], graph=G, overwrite=True)
        for options, cause in (
            ({"graph": G, "name": "other"}, "holds 'workshop'"),
            ({}, "is in the graph"),
            ({"graph": "urn:storematch:catalog", "name": "c"}, "storematch's own"),
            ({"graph": "no iri", "name": "c"}, "not a valid absolute IRI"),
        ):
            with pytest.raises(InputError, match=cause):
                load(store, [WORKSHOP], **options)


def test_imports_come_from_the_same_command_the_store_or_files_nearby(cli, any_store, tmp_path):
    (tmp_path / "elsewhere").mkdir()
    (tmp_path / "elsewhere" / "held.ttl").write_text(ontology("held"))
    (tmp_path / "top.ttl").write_text(ontology("top", "given", "held", "near", "absent"))
    (tmp_path / "given.ttl").write_text(ontology("given", "top"))
    (tmp_path / "top.n3").write_text(ontology("near", "further"))
    (tmp_path / "further.ttl").write_text(ontology("further"))
    cli("load", tmp_path / "elsewhere" / "held.ttl", "--store", any_store)
    outcome = cli("load", tmp_path / "top.ttl", tmp_path / "given.ttl", "--store", any_store)
    assert outcome.status == 0 and "without the import of urn:x:absent." in outcome.err
    assert set(catalog_of(any_store).ontologies) == {"held", "top", "given", "top-2", "further"}


def test_a_users_own_store_on_disk_keeps_its_data_and_stays_open(tmp_path):
    theirs = pyoxigraph.Store(tmp_path / "kb")
    theirs.load(turtle(":mine :p 1 ."), RdfFormat.TURTLE)
    with opened(theirs) as store:
        load(store, [WORKSHOP])
    graphs = {graph.value for graph in theirs.named_graphs()}
    assert graphs == {"urn:storematch:catalog", "urn:storematch:ontology:workshop"}
    assert theirs.query("ASK { ?s ?p 1 }")
