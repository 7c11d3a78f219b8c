"""A thesaurus against other kinds, and ontologies that come in several files."""

import pytest

import storematch
from storematch.model.entity import local_name
from storematch.model.vocabulary import OWL, RDF
from tests.support import A, B, turtle

WORDS = ("kiln", "glaze", "slip")


def terms(kind, words=WORDS):
    return " ".join(f":{word} a {kind} ; rdfs:label '{word}' ." for word in words)


@pytest.fixture
def write(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def written(name, body, namespace=A):
        (tmp_path / name).write_text(turtle(body, namespace))
        return name

    return written


def paired(*sides, **options):
    return {local_name(pair.source.iri) for pair in storematch.match(*sides, **options)}


@pytest.mark.parametrize("kind", ["owl:Class", "owl:NamedIndividual", "owl:DatatypeProperty"])
def test_a_thesaurus_is_mapped_to_any_kind_by_skos(cli, write, kind):
    sides = write("a.ttl", terms("skos:Concept")), write("b.ttl", terms(kind), B)
    assert paired(*sides[::-1]) == set(WORDS)
    assert cli("match", *sides, "--store", "kb", "--name", "m").status == 0
    assert cli("accept", "m", "kiln", "glaze", "--relation", "narrower", "--store", "kb").status == 0
    assert cli("export", "m", "-o", "m.nt", "--store", "kb").status == 0
    with open("m.nt") as file:
        axioms = file.read()
    assert f"<{A}slip> <http://www.w3.org/2004/02/skos/core#exactMatch> <{B}slip>" in axioms
    assert f"<{A}kiln> <http://www.w3.org/2004/02/skos/core#broadMatch> <{B}glaze>" in axioms
    assert not any(word in axioms for word in ("equivalent", "sameAs", "subClassOf"))
    assert len(storematch.read_alignment("m.nt")) == 4
    assert cli("check", "m", "--store", "kb").status == cli("store", "verify", "--store", "kb").status == 0


def test_two_thesauri_do_not_pair_a_concept_with_a_stray_class(write):
    many = (*WORDS, "bisque", "wheel")
    source = write("a.ttl", terms("skos:Concept", (*many, "place")))
    target = write("b.ttl", terms("skos:Concept", many) + terms("owl:Class", ["place"]), B)
    assert paired(source, target) == set(many)


def test_a_term_that_is_class_and_concept_is_equivalent_to_a_class(write):
    source, target = write("a.ttl", terms("owl:Class , skos:Concept")), write("b.ttl", terms("owl:Class"), B)
    assert [pair.source.kind for pair in storematch.match(source, target)] == ["class"] * 3


def test_files_joined_by_commas_are_one_side(cli, write):
    write("one.ttl", terms("owl:Class", WORDS[:2]))
    write("two.ttl", terms("owl:Class", WORDS[2:]))
    target = write("b,c.ttl", terms("owl:Class"), B)
    assert paired("one.ttl,two.ttl", target) == set(WORDS)
    assert cli("match", "one.ttl, two.ttl", target, "--store", "kb", "--name", "m").status == 0
    assert cli("store", "verify", "--store", "kb").status == 0
    assert "no file 'tow.ttl'" in cli("match", "one.ttl,tow.ttl", target).err
    assert "Load two.ttl first" in cli("match", "one,two.ttl", target, "--store", "kb").err


@pytest.mark.parametrize(
    ("own", "expected"),
    [
        ("", {"kiln", "glaze"}),
        ("<http://example.org/top> :creator :ann . :ann a :Person .", {"kiln", "glaze"}),
        (":wheel rdfs:subClassOf :kiln .", {"wheel"}),
    ],
)
def test_a_top_file_that_only_imports_stands_for_its_modules(write, own, expected):
    modules = "http://example.org/kiln", "http://example.org/glaze", "http://example.com/slip"
    for word, module in zip(WORDS, modules, strict=True):
        write(f"{word}.ttl", f"<{module}> a owl:Ontology . {terms('owl:Class', [word])}")
    imports = " , ".join(f"<{module}>" for module in modules)
    top = write("top.ttl", f"<http://example.org/top> a owl:Ontology ; owl:imports {imports} . {own}")
    assert paired(top, write("b.ttl", terms("owl:Class", (*WORDS, "wheel")), B)) == expected


@pytest.mark.parametrize(
    ("fields", "nameless"),
    [(":wort '{}'", 0), (":fullName '{}' ; :near 'x {}'", 0), (":name 'no {}s'@de ; :near '{}'", 3)],
)
def test_records_are_named_by_the_field_that_holds_the_other_sides_names(write, fields, nameless):
    records = " ".join(f":r{n}00 a :Item ; {fields.replace('{}', word)} ." for n, word in enumerate(WORDS))
    summaries = []
    sides = write("a.ttl", records), write("b.ttl", terms("owl:NamedIndividual"), B)
    found = storematch.match(*sides, kinds="individual", on_summary=summaries.append)
    assert (len(found), summaries[0].source.nameless) == (3, nameless)


def test_a_merged_thesaurus_and_ontology_keep_their_mappings_as_annotations(write):
    with storematch.open() as kb:
        kb.match(write("a.ttl", terms("skos:Concept")), write("b.ttl", terms("owl:Class"), B), "m")
        kb.merge("m", "merged.nt")
    with open("merged.nt") as file:
        assert f"#exactMatch> <{RDF}type> <{OWL}AnnotationProperty>" in file.read()
