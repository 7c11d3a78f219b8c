"""Broken files and files past a limit are refused with the place and the cause."""

import gzip
import json
import re
import tracemalloc
from pathlib import Path

import pytest

from storematch.model import InputError
from storematch.model.reading import Limits

FOLDER = Path(__file__).parents[3] / "fixtures" / "syntaxes"
OWL = "http://www.w3.org/2002/07/owl#"


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "empty"),
        ("\ufeff \r\n", "empty"),
        (gzip.compress(b"", mtime=0), "empty"),
        ("# nothing\n@prefix a: <a:> .", "no RDF statements"),
        ('{"message": "Not Found"}', "no RDF statements"),
        ("error: no such file\n", "no RDF statements"),
        ("<!doctype html><p>Gone", "HTML"),
        ("\n<html>\n<head><title>502</title>", "HTML"),
        ('<?xml version="1.0"?><!-- x --><html xmlns="http://www.w3.org/1999/xhtml"/>', "HTML"),
        ("<Error><Code>AccessDenied</Code></Error>", "its root, <Error>"),
        ("version https://git-lfs.github.com/spec/v1\noid sha256:0\nsize 1\n", "git lfs pull"),
        (b"%PDF-1.7\n\xe2\xe3", "not a text file"),
        ("404: Not Found", "line 1"),
        ("<e:a> <e:p> <e:o> .\n<e:a> x:p <e:o> .\n<e:a> <e:p> <e:o> .", "line 2"),
        ('{"@id": "e:a",\n"e:p" 1}', "line 2"),
        ("Ontology(\nDeclaration(Class(x:A))\n)", "line 2: not valid OWL: undefined prefix in 'x:A'"),
        ("Ontology: <e:o>\nClass: A\n  SubKlassOf: B\nClass: B", "line 3"),
        (f'<Ontology xmlns="{OWL}">\n\n<Unknown/>\n</Ontology>', "line 3"),
        ("[Term]\nid: X:1\nis_a X:2\n", "line 3"),
        ("[Term]\nid: X:1\n\n[Term]\nname: x\n", "line 4"),
        ('[Term]\nid: X:1\ndef: "cut sho', "line 3"),
        pytest.param('[Term]\nid: X:1\ndef: "' + '" [' * 20_000, "line 3", id="no backtracking"),
    ],
)
def test_what_is_no_ontology(read, content, cause):
    assert cause in read.refusal(content)


@pytest.mark.parametrize(
    ("fault", "cause"),
    [
        ("<e:p>a & b</e:p>", "&amp;"),
        ("<e:p>&nbsp;</e:p>", "&nbsp; is not declared"),
        ("<e:p>a</e:q>", "mismatched tag"),
        ("<f:p>a</f:p>", "prefix"),
        ("<e:p><e:B/><e:C/></e:p>", "not valid RDF/XML"),
    ],
)
def test_a_fault_in_rdfxml_has_its_line(read, fault, cause):
    message = read.refusal(read.xml(f'<!-- a\nb -->\n<e:A\nrdf:about="e:a">\n{fault}\n\n<e:p/></e:A>'))
    assert "line 6:" in message and cause in message


@pytest.mark.parametrize(("syntax", "step"), [("rdf", 3), ("jsonld", 5), ("owx", 7), ("ofn", 60)])
def test_a_file_cut_anywhere_is_refused(read, syntax, step):
    whole = (FOLDER / f"kilns.{syntax}").read_bytes().rstrip()
    for end in range(0, len(whole), step):
        message = read.refusal(whole[:end])
        assert end < 150 or "truncated" in message, whole[:end]


def test_turtle_cut_inside_a_statement_is_refused(read):
    whole = (FOLDER / "kilns.ttl").read_bytes().rstrip()
    for end in range(whole.index(b":Kiln") + 1, len(whole)):
        assert re.search("line (9|1[0-2]):", read.refusal(whole[:end]))


def test_a_missing_file_and_a_folder(read, tmp_path):
    for path in (tmp_path / "absent.owl", tmp_path):
        with pytest.raises(InputError, match=f"{path.name}: cannot be read"):
            read.load(path)


def nested(read, syntax, depth):
    """Closing brackets in strings and comments must not hide the depth."""
    inner = depth - 2
    element = '<e:p rdf:parseType="Resource"><!-- </e:p> -->'
    node = '[ e:q "]", """\\"]"]""", <e:#> ; # ]\n e:p '
    return {
        "rdfxml": read.xml(f"<e:A>{element * inner}{'</e:p>' * inner}</e:A>"),
        "turtle": read.turtle(f"e:a e:p {node * depth} 1 {']' * depth} ."),
        "triple terms": read.turtle(f"e:a e:p {'<< <e:a> <e:p> ' * depth} 1 {' >>' * depth} ."),
        "jsonld": '{"e:q": "\\"}", "e:p": ' * depth + "1" + "}" * depth,
        "functional": f"Ontology(SubClassOf(<e:a> {'ObjectComplementOf(' * inner} <e:b> {')' * depth}",
    }[syntax]


@pytest.mark.parametrize("syntax", ["rdfxml", "turtle", "triple terms", "jsonld", "functional"])
def test_nesting_depth(read, syntax):
    assert read(nested(read, syntax, 12), limits=["nesting_depth=12"])
    assert "--limit nesting_depth" in read.refusal(nested(read, syntax, 13), limits=["nesting_depth=12"])
    assert "nesting_depth" in read.refusal(nested(read, syntax, 20_000))


def test_jsonld_is_refused_before_it_overflows_the_parser(read):
    assert "Flatten it" in read.refusal(nested(read, "jsonld", 4900))


def with_literal(read, syntax, text):
    return {
        "rdfxml": read.xml(f"<e:A><e:p>{text}</e:p></e:A>"),
        "cdata": read.xml(f"<e:A><e:p><![CDATA[{text.replace('x', '<')}]]></e:p></e:A>"),
        "attribute": read.xml(f'<e:A e:p="{text}"/>'),
        "turtle": read.turtle(f'e:a e:p """{text}""" .'),
        "jsonld": json.dumps({"e:p": text}),
        "functional": f'Ontology(AnnotationAssertion(<e:p> <e:a> "{text}"))',
        "obo": f"[Term]\nid: X:1\nname: {text}\n",
    }[syntax]


@pytest.mark.parametrize("length", [100, 1_100_000])
@pytest.mark.parametrize("syntax", ["rdfxml", "cdata", "attribute", "turtle", "jsonld", "functional", "obo"])
def test_literal_length(read, syntax, length):
    text, limits = "x xxxxxxxx" * (length // 10), [f"literal_length={length}"]
    assert read(with_literal(read, syntax, text), limits=limits)
    assert "--limit literal_length" in read.refusal(with_literal(read, syntax, text + "x"), limits=limits)


@pytest.mark.parametrize("syntax", ["rdfxml", "attribute", "turtle", "jsonld", "obo"])
def test_a_huge_literal_is_refused_without_being_held(read, syntax):
    path = read.save(with_literal(read, syntax, "x " * 15_000_000))
    tracemalloc.start()
    try:
        with pytest.raises(InputError, match="literal_length"):
            read.load(path, limits=["literal_length=1MB"])
        assert tracemalloc.get_traced_memory()[1] < 15_000_000
    finally:
        tracemalloc.stop()


def test_unpacked_size(read):
    text = read.turtle("e:a e:p e:b .\n" * 1000).encode()
    for content in (text, gzip.compress(text)):
        assert read(content, limits=[f"unpacked_bytes={len(text)}"])
        assert "--limit unpacked_bytes" in read.refusal(content, limits=["unpacked_bytes=10kB"])


def test_a_bomb_is_refused_long_before_its_end(read):
    assert "--limit unpacking_ratio" in read.refusal(gzip.compress(b" " * 10**7) * 1000)


@pytest.mark.parametrize("use", ["", "<e:A><e:p>&e9;</e:p></e:A>", '<e:A e:p="&e9;"/>'])
def test_entities_that_multiply(read, use):
    entities = "".join(f'<!ENTITY e{n + 1} "{f"&e{n};" * 10}">' for n in range(9))
    text = read.xml(use, f'<!DOCTYPE rdf:RDF [<!ENTITY e0 "ha">{entities}]>')
    assert "--limit entity_expansion" in read.refusal(text)


def test_one_long_entity_used_often(read):
    text = read.xml("<e:A><e:p>&e;</e:p></e:A>" * 300, f'<!DOCTYPE rdf:RDF [<!ENTITY e "{"x" * 10_000}">]>')
    assert "--limit entity_expansion" in read.refusal(text)
    assert read(text.replace("<e:A>", '<e:A rdf:about="e:a">'), limits=["entity_expansion=40"])


def test_nothing_outside_is_read_for_xml(read, web):
    secret = read.save("secret", "secret.txt")
    for place in (secret.as_uri(), f"{web.url}/entity"):
        doctype = f'<!DOCTYPE rdf:RDF SYSTEM "{web.url}/dtd" [<!ENTITY x SYSTEM "{place}">]>'
        assert "&x; is external" in read.refusal(read.xml("<e:A><e:p>&x;</e:p></e:A>", doctype))
        assert "&y; is not declared" in read.refusal(read.xml('<e:A rdf:about="e:&y;"/>', doctype))
    assert not web.asked


def test_a_remote_context_is_read_only_on_request(read, web):
    web.pages["/a"] = b'{"@context": ["b", {"q": "e:q"}]}'
    web.pages["/b"] = b'{"@context": {"@import": "c"}}'
    web.pages["/c"] = b'{"@context": {"p": "e:p"}}'
    text = json.dumps({"@context": f"{web.url}/a", "@id": "e:a", "p": "1", "q": "2"})
    assert "--fetch-contexts" in read.refusal(text)
    assert not web.asked
    assert read(text, fetch_contexts=True) == {'<e:a> <e:p> "1"', '<e:a> <e:q> "2"'}


def test_a_context_beside_the_file_is_not_for_the_web_to_name(read, web):
    context = read.save('{"@context": {"p": "e:p"}}', "context.json")
    assert read('{"@context": "context.json", "@id": "e:a", "p": "1"}', fetch_contexts=True)
    web.pages["/local"] = json.dumps({"@context": context.as_uri()}).encode()
    web.pages["/circle"] = b'{"@context": "circle"}'
    for page, cause in (("local", "neither a URL nor"), ("circle", "circle")):
        assert cause in read.refusal(json.dumps({"@context": f"{web.url}/{page}"}), fetch_contexts=True)


def test_limits_are_given_with_units():
    limits = Limits.parse(["unpacked_bytes=1.5GB", "literal-length = 2 KiB", "nesting_depth=10_000"])
    assert (limits.unpacked_bytes, limits.literal_length, limits.nesting_depth) == (
        1_500_000_000,
        2048,
        10_000,
    )


@pytest.mark.parametrize("assignment", ["depth=1", "nesting_depth", "nesting_depth=0", "nesting_depth=-1"])
def test_a_bad_limit_is_refused(assignment):
    with pytest.raises(InputError, match="--limit"):
        Limits.parse([assignment])
