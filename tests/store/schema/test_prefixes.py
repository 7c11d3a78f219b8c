import pytest
import rdflib

import storematch
from storematch import InputError

CARS, BIKES, OTHER = "http://example.org/c/", "http://example.org/b#", "http://example.org/other#"
OWL = "http://www.w3.org/2002/07/owl#"
RDF = "http://www.w3.org/1999/02/22-rdf-syntax-ns#"
FILES = {
    "ttl": f"@prefix car: <{CARS}> . car:Wheel a <{OWL}Class> .",
    "rdf": f'<rdf:RDF xmlns:rdf="{RDF}" xmlns="{OWL}" xmlns:car="{CARS}">'
    f'<Class rdf:about="{CARS}Wheel"/></rdf:RDF>',
    "jsonld": f'{{"@context": {{"car": "{CARS}"}}, "@id": "car:Wheel", "@type": "{OWL}Class"}}',
    "ofn": f"Prefix(car:=<{CARS}>)\nOntology(<{CARS}> Declaration(Class(car:Wheel)))",
    "omn": f"Prefix: car: <{CARS}>\nOntology: <{CARS}>\nClass: car:Wheel\n",
    "owx": f'<Ontology xmlns="{OWL}" ontologyIRI="{CARS}"><Prefix name="car" IRI="{CARS}"/>'
    '<Declaration><Class abbreviatedIRI="car:Wheel"/></Declaration></Ontology>',
    "obo": f"ontology: cars\nidspace: car {CARS}\n\n[Term]\nid: car:Wheel\nname: wheel\n",
}


@pytest.fixture
def kb(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "cars.ttl").write_text(FILES["ttl"])
    (tmp_path / "bikes.ttl").write_text(
        f"@prefix : <{BIKES}> . @prefix o: <{OTHER}> . :Wheel a <{OWL}Class> .\n"
        f":Hub a <{OWL}Class> . o:Hub a <{OWL}Class> ."
    )
    with storematch.open() as kb:
        yield kb


@pytest.mark.parametrize("extension", FILES)
def test_a_query_may_use_the_prefixes_of_a_file_in_any_syntax(kb, tmp_path, extension):
    (tmp_path / f"x.{extension}").write_text(FILES[extension])
    kb.load(f"x.{extension}")
    assert kb.query("ASK { car:Wheel a owl:Class }")


def test_an_rdflib_graph_brings_its_own_prefixes(kb):
    kb.load(rdflib.Graph().parse(data=FILES["ttl"]), name="cars")
    assert kb.prefixes() == {"car": CARS}


def test_a_query_goes_by_its_own_declaration_and_never_guesses(kb, tmp_path):
    kb.load("cars.ttl")
    assert not kb.query(f"PREFIX car: <{OTHER}> ASK {{ car:Wheel a owl:Class }}")
    (tmp_path / "trains.ttl").write_text(FILES["ttl"].replace(CARS, OTHER))
    kb.load("trains.ttl")
    with pytest.raises(InputError, match="'car:' is not declared"):
        kb.query("ASK { car:Wheel a owl:Class }")


def test_the_files_of_a_match_keep_their_prefixes_for_exports_and_verdicts(kb, tmp_path):
    kb.match("cars.ttl", "bikes.ttl", "ab", method="strings")
    kb.export("ab", "ab.sssom.tsv")
    kb.export("ab", "ab.ttl")
    assert "car:Wheel\t" in (table := (tmp_path / "ab.sssom.tsv").read_text()) and "bikes:Wheel\t" in table
    assert OTHER not in table and "car:Wheel a owl:Class" in (tmp_path / "ab.ttl").read_text()
    kb.accept("ab", "car:Wheel", "o:Hub")
    assert (CARS + "Wheel", OTHER + "Hub") in kb.alignment("ab").pairs()


def test_prefixes_follow_a_rename_and_a_new_version(kb, tmp_path):
    kb.load("bikes.ttl")
    kb.rename("bikes", "cycles")
    assert kb.prefixes() == {"cycles": BIKES, "o": OTHER}
    kb.load("cars.ttl", name="cycles")
    assert kb.prefixes() == {"car": CARS}


def test_a_terminals_tables_have_curies_and_a_pipes_have_iris(kb, cli, monkeypatch):
    match = "match", "cars.ttl", "bikes.ttl", "--name", "ab", "--method", "strings"
    commands = match, ("show", "ab"), ("query", "SELECT ?c { ?c a owl:Class }")
    for command in commands:
        assert CARS + "Wheel" in cli(*command, "--store", "kb").out
    monkeypatch.setattr("sys.stdout.isatty", lambda: True)
    for command in commands:
        assert "car:Wheel" in cli(*command, "--store", "kb").out
