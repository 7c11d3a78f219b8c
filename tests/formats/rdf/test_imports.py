import gzip
from pathlib import Path

import pytest

from storematch.formats.rdf.imports import locate_import
from storematch.model import StorematchWarning
from storematch.model.reading import ReadOptions

FOLDER = Path(__file__).parents[3] / "fixtures" / "syntaxes"
OFFLINE, ONLINE = ReadOptions(), ReadOptions(fetch_imports=True)
CATALOG = '<catalog xmlns="urn:oasis:names:tc:entity:xmlns:xml:catalog">{}</catalog>'.format


@pytest.fixture
def main(read):
    return read.save(read.turtle("e:main a owl:Ontology ."), "main.owl")


@pytest.mark.parametrize(
    "entry",
    [
        '<uri name="http://e/parts/a" uri="my%20imports/a"/>',
        '<group xml:base=""><uri name="duplicate:http://e/parts/a" uri="my imports\\a"/></group>',
        '<group xml:base="my%20imports/"><uri name="http://e/parts/a" uri="a"/></group>',
        '<uri name="http://e/parts/a" uri="gone"/><uri name="http://e/parts/a" uri="{uri}"/>',
        '<rewriteURI uriStartString="http://e/parts/" rewritePrefix="my imports/"/>',
    ],
)
def test_the_catalog_comes_first(read, main, entry):
    wanted = read.save("", "my imports/a")
    read.save("", "a")
    read.save(CATALOG(entry.format(uri=wanted.as_uri())), "catalog-v001.xml")
    assert locate_import("http://e/parts/a", main, OFFLINE) == wanted


def test_a_broken_catalog_is_a_warning(read, main):
    read.save("<catalog>", "catalog-v001.xml")
    wanted = read.save("", "a.owl")
    with pytest.warns(StorematchWarning, match="catalog-v001.xml"):
        assert locate_import("http://e/a.owl", main, OFFLINE) == wanted


@pytest.mark.parametrize("sample", sorted(FOLDER.iterdir()), ids=lambda path: path.suffix)
def test_a_neighbour_is_known_by_its_ontology_iri(read, main, sample):
    read.save(b"\0\xff<", "damaged.owl")
    read.save(read.turtle("e:other a owl:Ontology ."), "kilns.owl")
    wanted = read.save(sample.read_text("utf-8").encode("utf-16"), "renamed.owl")
    assert locate_import("http://example.org/kilns#", main, OFFLINE) == wanted


def test_a_neighbour_is_known_by_its_version_iri_or_obo_name(read, main):
    version = read.save(read.turtle("e:o a owl:Ontology ; owl:versionIRI e:v2 ."), "x.ttl")
    obo = read.save("format-version: 1.2\nontology: parts\n", "y.obo")
    assert locate_import("http://e/v2", main, OFFLINE) == version
    assert locate_import("http://purl.obolibrary.org/obo/parts.owl", main, OFFLINE) == obo


def test_another_importer_is_not_taken_for_the_import(read, main):
    nested = '<owl:imports><owl:Ontology rdf:about="http://e/wanted"/></owl:imports>'
    read.save(read.xml(f'<owl:Ontology rdf:about="http://e/other">{nested}</owl:Ontology>'), "other.owl")
    assert locate_import("http://e/wanted", main, OFFLINE) is None


@pytest.mark.parametrize(
    "iri", ["http://e/my%20parts.owl", "file:/C:/Users/me/my%20parts.owl", "http://e/my%20parts"]
)
def test_a_neighbour_is_known_by_its_name(read, main, iri):
    wanted = read.save(gzip.compress(b"<e:a> <e:p> <e:o> ."), "my parts.owl.gz")
    assert locate_import(iri, main, OFFLINE) == wanted


def test_neither_the_importer_nor_a_file_elsewhere_is_found(read, main):
    elsewhere = read.save("", "private/notes.ttl")
    assert locate_import("http://other/main.owl", main, OFFLINE) is None
    assert locate_import(elsewhere.as_uri(), main, ONLINE) is None


def test_the_network_needs_the_flag(read, main):
    read.save(CATALOG('<uri name="http://e/a" uri="http://mirror/a"/>'), "catalog-v001.xml")
    assert locate_import("http://e/a", main, OFFLINE) is None
    assert locate_import("http://e/a", main, ONLINE) == "http://mirror/a"
    assert locate_import("http://e/b", None, ONLINE) == "http://e/b"


def test_imports_through_the_command_line(cli, read, web, tmp_path):
    def ontology(name, *imports):
        links = "".join(f"; owl:imports <{iri}>" for iri in imports)
        return read.turtle(
            f'e:{name} a owl:Ontology {links} . e:{name}-class a owl:Class ; rdfs:label "{name}" .'
        )

    remote = f"{web.url}/remote"
    web.pages["/remote"] = ontology("remote").encode()
    main = read.save(ontology("main", "http://e/near", "http://e/broken.owl", remote), "main.ttl")
    read.save(ontology("near", "http://e/main", "http://e/listed"), "renamed.ttl")
    read.save(ontology("listed"), "imports/listed.ttl")
    read.save("<html>", "broken.owl")
    read.save(CATALOG('<uri name="http://e/listed" uri="imports/listed.ttl"/>'), "catalog-v001.xml")

    def loaded(store, *flags):
        outcome = cli("load", main, "--store", tmp_path / store, *flags)
        assert outcome.status == 0 and "broken.owl" in outcome.err
        query = "SELECT ?name { GRAPH ?g { ?c a ?t ; <http://www.w3.org/2000/01/rdf-schema#label> ?name } }"
        names = cli("query", query, "--store", tmp_path / store, "--format", "csv").out.split()[1:]
        return sorted(names), outcome.err

    names, warnings = loaded("offline")
    assert names == ["listed", "main", "near"] and remote in warnings and not web.asked
    assert loaded("online", "--fetch-imports")[0] == ["listed", "main", "near", "remote"]
