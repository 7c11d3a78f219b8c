import owlready2
import pyoxigraph
import pytest
import rdflib
from rdflib.namespace import DCTERMS, OWL, RDF, RDFS, SKOS

from tests.reasoning.cases import CLASH, stored
from tests.reasoning.oracle import faults_of
from tests.support import A, B

SOURCE = """<http://example.org/a> a owl:Ontology ; owl:imports <http://example.org/a> ;
    rdfs:comment "free" . :A skos:prefLabel "heart"@en ; rdfs:subClassOf [ on :p minCardinality 2 ] .
    :i a [ owl:unionOf ( :A :B ) ] ."""
TARGET = """<http://example.org/b> a owl:Ontology . :Cor skos:prefLabel "cor"@en , "Herz"@de ;
    rdfs:label "pump" . :Low < :Cor , [ on :p someValuesFrom :Cor ] . :i :p :j ."""
PAIRS = "A = Cor, p = p, B < B"
a, b = rdflib.Namespace(A), rdflib.Namespace(B)


@pytest.fixture
def merge(cli, tmp_path):
    options = stored(tmp_path, SOURCE, TARGET, PAIRS)

    def run(name, *more):
        assert cli("merge", *options, "-o", tmp_path / name, "--fast", *more).status == 0
        return tmp_path / name

    return run


def test_one_ontology_that_owlready2_opens(merge):
    file = merge("merged.owl")
    world = owlready2.World()
    ontology = world.get_ontology(file.as_uri()).load(only_local=True)
    assert not ontology.imported_ontologies
    assert world[A + "A"].equivalent_to == [world[B + "Cor"]]
    assert world[B + "B"] in world[A + "B"].is_a
    graph = rdflib.Graph().parse(file)
    assert len(list(graph.subjects(RDF.type, OWL.Ontology))) == 1
    assert (None, RDFS.comment, rdflib.Literal("free")) in graph


def test_collapsing_keeps_every_name(merge):
    graph = rdflib.Graph().parse(merge("merged.ttl", "--collapse", "source"))
    assert list(graph.triples((None, None, b.Cor))) == [(a.A, DCTERMS.replaces, b.Cor)]
    assert (b.Cor, None, None) not in graph and (None, OWL.equivalentClass, None) not in graph
    assert (b.Low, RDFS.subClassOf, a.A) in graph and (b.i, a.p, b.j) in graph
    assert set(map(str, graph.objects(a.A, SKOS.prefLabel))) == {"heart", "Herz"}
    assert set(map(str, graph.objects(a.A, SKOS.altLabel | RDFS.label))) == {"cor", "Cor", "pump"}


def test_the_same_input_gives_the_same_bytes(cli, merge, tmp_path):
    (tmp_path / "again").mkdir()
    cli("merge", *stored(tmp_path / "again", SOURCE, TARGET, PAIRS), "-o", tmp_path / "again.owl", "--force")
    assert (tmp_path / "again.owl").read_bytes() == merge("merged.owl").read_bytes()


def test_an_incoherent_result_is_refused_unless_forced(cli, tmp_path):
    options, file = stored(tmp_path, *CLASH), tmp_path / "merged.owl"
    outcome = cli("merge", *options, "-o", file)
    assert outcome.status == 1 and "--force" in outcome.err and not file.exists()
    assert cli("merge", *options, "-o", file, "--force").status == 0
    triples = [quad.triple for quad in pyoxigraph.parse(path=file, format=pyoxigraph.RdfFormat.RDF_XML)]
    assert faults_of([triples]) == [{A + "C", A + "Sub", B + "C"}]


@pytest.mark.parametrize(
    ("name", "limit", "status"), [("m.docx", 9, 2), ("no/m.owl", 9, 2), ("m.owl", 0.001, 3)]
)
def test_nothing_is_written_after_a_failure(cli, tmp_path, name, limit, status):
    outcome = cli("merge", *stored(tmp_path, "", "", "A = A"), "-o", tmp_path / name, "--time-limit", limit)
    assert outcome.status == status and not (tmp_path / name).exists()
