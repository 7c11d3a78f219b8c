import pytest
import rdflib

from storematch.model import Entity, InputError, Kind, Relation, StorematchWarning
from tests.formats.alignments.helpers import HEAD, cell, claims, pair, xml
from tests.support import A, B

ONE = [("x", Relation.EQUIVALENT, "y")]


@pytest.mark.parametrize(
    ("spelling", "relation"),
    [
        ("\n = \n", Relation.EQUIVALENT),
        ("", Relation.EQUIVALENT),
        ("Equivalence", Relation.EQUIVALENT),
        ("fr.inrialpes.exmo.align.impl.rel.EquivRelation", Relation.EQUIVALENT),
        ("http://www.w3.org/2004/02/skos/core#exactmatch", Relation.EQUIVALENT),
        ("&lt;", Relation.NARROWER),
        ("<![CDATA[<]]>", Relation.NARROWER),
        ("skos:broadMatch", Relation.NARROWER),
        (">", Relation.BROADER),
        ("%", Relation.DISJOINT),
        ("InstanceOf", Relation.INSTANCE_OF),
        ("?", Relation.OTHER),
    ],
)
def test_relations(read, spelling, relation):
    assert claims(read(xml(cell(relation=spelling)))) == [("x", relation, "y")]


def test_unescaped_characters_are_text(read):
    with pytest.warns(StorematchWarning, match="unescaped"):
        alignment = read(xml(cell(A + "R&D&amp;more&co;", relation="<")))
    assert claims(alignment) == [("R&D&more&co;", Relation.NARROWER, "y")]


@pytest.mark.parametrize(
    "text",
    [
        xml(cell()).replace("alignment#", "alignment"),
        xml(cell()).replace("rdf:resource", "resource"),
        "\n\n<?xml version='1.0' encoding='utf-16'?>" + xml(cell()),
        f"<!DOCTYPE rdf:RDF [<!ENTITY a '{A}'>]>" + xml(cell("&a;x")),
        xml(cell("#x")).replace("<Alignment>", f'<Alignment xml:base="{A[:-1]}">'),
        xml(f"<map><Cell><entity1>{A}x</entity1><entity2>{B}y</entity2></Cell></map>"),
        xml(cell(), "<!-- R&D", cell(A + "gone"), "-->"),
    ],
)
def test_dialects(read, text):
    assert claims(read(text)) == ONE


@pytest.mark.parametrize("syntax", ["turtle", "xml", "json-ld", "nt"])
def test_the_vocabulary_in_another_syntax(read, syntax):
    graph = rdflib.Graph().parse(data=xml(cell(more="<measure>0.5</measure>")), format="xml")
    alignment = read(graph.serialize(format=syntax))
    assert (claims(alignment), alignment.records[0].confidence) == (ONE, 0.5)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-16-le", "iso-8859-15"])
def test_encodings(read, encoding):
    text = f'<?xml version="1.0" encoding="{encoding}"?>' + xml(cell(A + "œuf"))
    assert claims(read(text.replace("\n", "\r\n").encode(encoding))) == [("œuf", Relation.EQUIVALENT, "y")]


def test_edoal_gives_kinds_and_its_expressions_are_left_out(read):
    named = f'<entity1><Class rdf:about="{A}x"/></entity1><entity2><Class rdf:about="{B}y"/></entity2>'
    built = f'<entity1><Class><and/></Class></entity1><entity2><Class rdf:about="{B}y"/></entity2>'
    with pytest.warns(StorematchWarning, match="left out 1 cells .* line 4"):
        alignment = read(xml(f"<map><Cell>{named}</Cell></map>\n<map><Cell>{built}</Cell></map>"))
    assert [c.source for c in alignment] == [Entity(A + "x", Kind.CLASS)]


@pytest.mark.parametrize("extension", [".sssom.tsv", ".sssom.json", ".sssom.ttl"])
def test_extension_fields_and_ontologies_survive_sssom(read, round_trip, extension):
    field = '<e:seenBy xmlns:e="http://example.org/ext#">{}</e:seenBy>'
    onto = (
        '<onto1><Ontology rdf:about="http://example.org/a"><location>file:a.owl</location></Ontology></onto1>'
    )
    original = read(xml(field.format("set"), onto, cell(more=field.format("cell"))))
    back = round_trip(round_trip(original, extension), ".rdf")
    assert back.records[0].extras == (("http://example.org/ext#seenBy", "cell"),)
    assert (back.metadata, back.source) == (original.metadata, "http://example.org/a")
    assert {value for _, value in back.metadata} == {"set", "file:a.owl"}


def test_no_confidence_is_invented(read, written):
    text = written(read(xml(cell(relation="%"))), ".rdf").read_text()
    assert ">1.0</measure>" in text  # without one, the Alignment API reads an equivalence
    assert [(c.confidence_stated, c.extras) for c in read(text)] == [(False, ())]
    assert [(c.confidence_stated, c.confidence) for c in read(text.replace(">1.0<", ">0.5<"))] == [
        (True, 0.5)
    ]
    assert "confidence" not in written(read(xml(cell())), ".sssom.tsv").read_text()


def test_our_xml_is_valid_rdf(written):
    graph = rdflib.Graph().parse(written([pair(extras=(("2 notes", "<&>"),))], ".rdf"), format="xml")
    assert {rdflib.URIRef(A + "x"), rdflib.Literal("<&>")} <= set(graph.objects())


def test_a_space_in_an_iri_is_encoded(read):
    with pytest.warns(StorematchWarning, match="percent-encoded"):
        assert claims(read(xml(cell(A + "two words"))))[0][0] == "two%20words"


def test_control_characters_do_not_break_the_xml(round_trip):
    with pytest.warns(StorematchWarning, match="control characters"):
        assert round_trip([pair(extras=(("note", "a\x07b"),))], ".rdf").records[0].extras[0][1] == "a\ufffdb"


LAUGHS = "".join(f'<!ENTITY e{n + 1} "{f"&e{n};" * 10}">' for n in range(12))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (xml(cell(), cell())[:-60], "line 4: .*cut short"),
        (xml(cell(more="<measure>1.5</measure>")), "line 3: the confidence '1.5'"),
        (xml(cell(more="<measure>high</measure>")), "line 3: the confidence 'high'"),
        (xml(cell("x")), "line 3: 'x' is not an IRI"),
        (xml(cell("&undeclared;x")), "line 3: .*undefined entity"),
        (xml("<map><Cell/></map>"), "line 3: the source entity is missing"),
        (f"{HEAD}<Alignment/><Alignment/></rdf:RDF>", "2 alignments"),
        (xml("<a>" * 20_000), "nested"),
        (f'<!DOCTYPE r [<!ENTITY e0 "ha">{LAUGHS}]>' + xml("&e12;"), "expand|amplification"),
        ('<!DOCTYPE r [<!ENTITY e SYSTEM "beside.txt">]>' + xml("&e;"), "external entity"),
        ("<!DOCTYPE html><html><body>Not found</body></html>", "web page"),
        ("version https://git-lfs.github.com/spec/v1\n", "Git LFS"),
        (" \n", "empty"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "binary"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 40 else "",
)
def test_refusals(read, content, message):
    with pytest.raises(InputError, match=f"input.*({message})"):
        read(content)
