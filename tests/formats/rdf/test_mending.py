"""Ordinary faults give the triples that the author meant, and one warning."""

import json

import pytest

from storematch.formats.rdf.load import read_quads
from storematch.model.iris import mend_iri
from storematch.model.reading import ReadOptions

DESCRIBE = '<rdf:Description rdf:about="http://e/a">{}</rdf:Description>'.format
RDF = "http://www.w3.org/1999/02/22-rdf-syntax-ns#"


@pytest.mark.parametrize(
    ("body", "meant", "warning"),
    [
        (
            '<e:A rdf:ID="a"/>\n<e:B rdf:ID="a"/>',
            "<http://e/#a> a e:A, e:B .",
            "repeated rdf:ID (first on line 3)",
        ),
        ('<e:A rdf:ID="1st"/>', "<http://e/#1st> a e:A .", None),
        (
            '<e:A rdf:about=" http://e/a b|100% "/>',
            "<http://e/a%20b%7C100%25> a e:A .",
            "IRIs (first on line 2)",
        ),
        ('<e:A rdf:about="#a#b[1]"/>', "<http://e/#a%23b%5B1%5D> a e:A .", "IRIs"),
        ('<e:A about="a"><e:p resource="b"/></e:A>', "e:a a e:A ; e:p e:b .", None),
        (DESCRIBE('<e:p xml:lang="en_GB">x</e:p>'), 'e:a e:p "x"@en-GB .', "language"),
        (DESCRIBE('<e:p xml:lang="?">x</e:p>'), 'e:a e:p "x" .', "language"),
        (
            '<e:A rdf:about="a" xml:lang="en" e:q="z"><e:p>x</e:p></e:A><e:A rdf:about="a" xml:lang="en">'
            '<e:p xml:lang="">y</e:p></e:A>',
            'e:a a e:A ; e:q "z"@en ; e:p "x"@en, "y" .',
            None,
        ),
        (DESCRIBE("<e:p>a<!-- c -->b<![CDATA[<c>]]></e:p>"), 'e:a e:p "ab<c>" .', None),
        (DESCRIBE("<e:p>\n<![CDATA[a]]> </e:p>"), 'e:a e:p "\\na " .', None),
        (DESCRIBE("<e:p>a\x0bb</e:p>"), 'e:a e:p "a b" .', "control characters"),
        (DESCRIBE("\n> <e:p>x</e:p>"), 'e:a e:p "x" .', "stray text between elements (first on line 3)"),
        (DESCRIBE(f'<e:p rdf:datatype="{RDF}langString">x</e:p>'), 'e:a e:p "x" .', "langString"),
        (DESCRIBE(f'<e:p rdf:datatype="{RDF}langString" xml:lang="en">x</e:p>'), 'e:a e:p "x"@en .', None),
        (
            DESCRIBE('<e:p rdf:datatype="http://www.w3.org/2001/XMLSchema#int">many</e:p>'),
            'e:a e:p "many"^^xsd:int .',
            None,
        ),
        (
            '<e:A xml:base="" rdf:ID="a"/><e:A xml:base="o" rdf:ID="a"/>',
            "<http://e/#a> a e:A . <http://e/o#a> a e:A .",
            None,
        ),
        ('<A xmlns="#" rdf:about="a"/>', "e:a a <http://e/#A> .", None),
        (DESCRIBE('<e:p rdf:parseType="daml:collection"><e:B/></e:p>'), "e:a e:p ([a e:B]) .", None),
        ('<e:A rdf:nodeID="1 ."><e:p rdf:nodeID="1 ."/></e:A>', "_:x a e:A ; e:p _:x .", None),
    ],
)
def test_rdfxml(read, body, meant, warning):
    assert read(read.xml(body, root='xml:base="http://e/"')) == read.triples(meant)
    assert [warning in message for message in read.warnings] == ([True] if warning else [])


@pytest.mark.parametrize(
    "doctype",
    [
        "[<!ENTITY e 'http://e/'>]",
        '[<!ENTITY h "http:"> <!ENTITY e "&h;//e/">]',
        '[<!ENTITY e "&h;//e/"> <!ENTITY h "http:">]',
        '[<!ENTITY e "http://e/"> <!ENTITY e "http://ignored/">]',
        '[<!-- <!ENTITY e "http://old/"> --> <!ENTITY e "http://e&#47;">]',
        'SYSTEM "unread.dtd" [<!ENTITY e "http://e/"> <!ENTITY unused SYSTEM "unread.xml">]',
    ],
)
def test_entities(read, doctype):
    text = read.xml('<e:A rdf:about="&e;a"/>', f"<!DOCTYPE rdf:RDF {doctype}>")
    assert read(text) == read.triples("e:a a e:A .")


def test_rewriting_rdfxml_changes_no_triple(read):
    body = """<e:A rdf:about="http://e/a" e:q="&lt;&quot;" xml:lang="en" xml:base="http://e/b/">
      <e:list rdf:parseType="Collection"><e:B rdf:ID="b"/><rdf:Description rdf:about="../c"/></e:list>
      <e:p rdf:parseType="Resource"><e:q rdf:ID="said">x</e:q><rdf:li>one</rdf:li><rdf:li/></e:p>
      <e:p e:q="y" rdf:resource="d"/> <e:p> </e:p> <e:p rdf:datatype="http://e/type">1</e:p>
      <e:p><e:B xmlns:e="http://f/"><e:q xml:lang="de">z</e:q></e:B></e:p>
      <e:p rdf:parseType="Literal">a <e:b c="d">&amp;</e:b></e:p>
    </e:A>"""
    assert read(read.xml(body, "<!DOCTYPE x [<!ENTITY forces 'rewriting'>]>")) == read(read.xml(body))


@pytest.mark.parametrize(
    ("body", "meant", "warning"),
    [
        ('<http://e/a b> e:p "<c d>" . # <x y', '<http://e/a%20b> e:p "<c d>" .', "IRIs (first on line 2)"),
        ("e:a e:p <http://e/\\u00e9\\u0020b> .", "e:a e:p <http://e/é%20b> .", "IRIs"),
        ('e:a e:p "x"@en_GB, "y"@ar--rtl .', 'e:a e:p "x"@en-GB, "y"@ar--rtl .', "language"),
        ('e:a e:p "x"^^rdf:langString .', 'e:a e:p "x" .', "langString"),
        ("e:a e:p e:b .\n\ufeffe:a e:p e:c .", "e:a e:p e:b, e:c .", None),
        ('e:a e:p "soon"^^xsd:date .', 'e:a e:p "soon"^^xsd:date .', None),
        ('e:a = e:b . e:c is e:p of e:a . e:a e:p "yes"^^xsd:boolean .',
         'e:a owl:sameAs e:b ; e:p e:c, "yes"^^xsd:boolean .', None),
        ("e:a e:p [ e:q 'x' ] .\n{ ?x e:p ?y } => { ?y e:p ?x } .", "e:a e:p [ e:q 'x' ] .", "N3"),
    ],
)  # fmt: skip
def test_turtle_and_n3(read, body, meant, warning):
    assert read(read.turtle(body)) == read.triples(meant)
    assert [warning in message for message in read.warnings] == ([True] if warning else [])


def test_jsonld_loses_nothing_to_an_invalid_term(read):
    content = {"@id": "http://e/a b", "http://e/p": {"@value": "x", "@language": "en_GB"}}
    assert read(json.dumps(content)) == read.triples('<http://e/a%20b> e:p "x"@en-GB .')
    assert len(read.warnings) == 1


def test_functional_syntax_is_mended_alike(read):
    assert read('Ontology(AnnotationAssertion(<http://e/p> <http://e/a b> "x"@en_GB))') == read.triples(
        '<http://e/a%20b> e:p "x"@en-GB .'
    )
    assert len(read.warnings) == 1


def test_an_empty_base_is_a_missing_one(read):
    assert read(read.xml('<e:A rdf:ID="a"/>', root='xml:base=""')) == read(read.xml('<e:A rdf:ID="a"/>'))


def test_a_missing_base_follows_from_the_statements_alone(read):
    text = read.xml('<owl:Class rdf:ID="A"><e:p><e:B/></e:p></owl:Class>')
    triples = read(text, "here/o.owl")
    assert "--base" in read.warnings[0]
    assert read(text.encode("utf-16"), "there/other.rdf") == triples
    assert read(read.turtle("<#A> e:p [ a e:B ] ; a owl:Class .")) == triples
    other = read(text.replace("e:B", "e:C"), "here/o.owl")
    assert not {triple for triple in triples & other if "#A>" in triple}


@pytest.mark.parametrize(
    "text",
    [
        "<#A> a <http://www.w3.org/2002/07/owl#Class> .",
        '{"@id": "#A", "@type": "http://www.w3.org/2002/07/owl#Class"}',
        "Ontology(Declaration(Class(<#A>)))",
        "Class: A",
        '<Ontology xmlns="http://www.w3.org/2002/07/owl#">'
        '<Declaration><Class IRI="#A"/></Declaration></Ontology>',
    ],
)
def test_the_base_is_the_same_in_every_syntax(read, text):
    assert read(text, base="http://e/o") == read.triples("<http://e/o#A> a owl:Class .")
    assert not read.warnings
    assert read(text) == read(read.xml('<owl:Class rdf:ID="A"/>'))


@pytest.mark.parametrize(
    ("body", "root"),
    [('<owl:Ontology rdf:about="http://e/o"/>', ""), ('<owl:Ontology rdf:about=""/>', 'xmlns="http://e/o#"')],
)
def test_a_file_that_names_itself_gives_its_own_base(read, body, root):
    assert read(read.xml(body + '<owl:Class rdf:ID="A"/>', root=root)) == read.triples(
        "e:o a owl:Ontology . <http://e/o#A> a owl:Class ."
    )


@pytest.mark.parametrize("namespace", ["http://e/schema#", "http://www.w3.org/2002/07/owl#"])
def test_data_does_not_move_into_the_namespace_of_its_vocabulary(read, namespace):
    (triple,) = read(read.xml('<Thing rdf:ID="first"/>', root=f'xmlns="{namespace}"'))
    assert f"{namespace}first" not in triple


@pytest.mark.parametrize(
    "text", ['<http://e/a> <http://e/p> "a\0b" .', "<http://e/a> <http://e/p> 'a\0b' . #\0"]
)
def test_a_nul_in_a_literal_is_text(tmp_path, text):
    (tmp_path / "nul.ttl").write_text(text)
    assert [quad.object.value for quad in read_quads(tmp_path / "nul.ttl", ReadOptions())] == ["a\0b"]


@pytest.mark.parametrize(
    ("written", "mended"),
    [
        *((wrap.format("http://x.org/a"), "http://x.org/a") for wrap in ('"{}"', "<{}>", "[{}]", "( {} )")),
        ("see also: x", "see%20also%3A%20x"),
        ("http://x.org:port/a", "http://x.org%3Aport/a"),
        ("http://[x.org]/a", "http://%5Bx.org%5D/a"),
        ("../a:b#c", "../a:b#c"),
    ],
)
def test_a_junk_link_is_mended(written, mended):
    assert mend_iri(written) == mended
