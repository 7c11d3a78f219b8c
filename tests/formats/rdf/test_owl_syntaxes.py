"""OBO, OWL/XML and Manchester syntax, beyond what they share with the others."""

import pyhornedowl
import pytest

TERM = "<http://purl.obolibrary.org/obo/X_1>"


@pytest.mark.parametrize(
    ("clause", "ending"),
    [
        ("name: 5' {cap} site!  ! a comment", '#label> "5\' {cap} site!"'),
        ('name: kiln {source="me"} ! a comment', '#label> "kiln"'),
        ("name: a\\{b\\}", '#label> "a{b}"'),
        ('synonym: "oven" []', '#hasRelatedSynonym> "oven"'),
        ('synonym: "oven" exact [A:1 "x, y", B:a b, ]', '#hasExactSynonym> "oven"'),
        ('synonym: "oven! {hot}" NARROW plural [] {a=b} ! c', '#hasNarrowSynonym> "oven! {hot}"'),
        ('broad_synonym: "oven" []', '#hasBroadSynonym> "oven"'),
        ('def: "a "hot" place" [http://e/a[1]]', 'IAO_0000115> "a \\"hot\\" place"'),
        ('xref: Book:The kiln, 2nd ed. "why"', '#hasDbXref> "Book:The kiln, 2nd ed."'),
        ("xref: http://e/a,b[1]", '#hasDbXref> "http://e/a,b[1]"'),
        ("is_a: X:2 {inferred=true} ! oven", "#subClassOf> <http://purl.obolibrary.org/obo/X_2>"),
        ("is_a: X:2! oven", "#subClassOf> <http://purl.obolibrary.org/obo/X_2>"),
        ("is_obsolete: True", '#deprecated> "true"^^<http://www.w3.org/2001/XMLSchema#boolean>'),
        ('property_value: note "hot ! very"', '> "hot ! very"'),
    ],
)
def test_obo_as_people_write_it(read, clause, ending):
    triples = read(f"date: 2020-01-31\nremark: {{x}}\n\n[Term]\n{clause}\nid: X:1\n\n[Other]\nid: y")
    assert any(triple.startswith(TERM) and triple.endswith(ending) for triple in triples)


def test_obo_imports_are_those_of_the_library(read):
    triples = read("ontology: x\nimport: uberon\nimport: parts.obo\n")
    assert {triple.rpartition("/obo/")[2] for triple in triples if "#imports>" in triple} == {
        "uberon.owl>",
        "parts.obo>",
    }


def test_owlxml_says_what_functional_syntax_says(read):
    functional = """Prefix(:=<http://e/>) Ontology(<http://e/o> <http://e/o/1> Import(<http://e/i>)
        Annotation(:note "n"@en) Declaration(Annotation(:note "d") Datatype(:T))
        Declaration(NamedIndividual(:i))
        HasKey(:A (:p ObjectInverseOf(:q)) (:d)) HasKey(:B () (:d)) HasKey(:C (:p) ())
        SubClassOf(Annotation(Annotation(:note :x) :note "y") :A ObjectMinCardinality(2 :p :B))
        SubClassOf(:A DataExactCardinality(1 :d)) SubClassOf(:A ObjectHasSelf(:p))
        EquivalentClasses(:A ObjectUnionOf(:B ObjectOneOf(:i :j))) DisjointUnion(:A :B :C)
        SubObjectPropertyOf(ObjectPropertyChain(:p :q) :p) AnnotationPropertyRange(:note :A)
        DataPropertyRange(:d DatatypeRestriction(:T <http://www.w3.org/2001/XMLSchema#minInclusive> "1"^^:T))
        ClassAssertion(:A _:x) NegativeDataPropertyAssertion(:d :i "\\\\")
        DLSafeRule(Body(ClassAtom(:A Variable(:v)) BuiltInAtom(:f Variable(:v) "1"))
            Head(ClassAtom(:B Variable(:v))))
    )"""
    owlxml = pyhornedowl.open_ontology_from_string(functional, "ofn").save_to_string("owx")
    assert read(owlxml) == read(functional)


@pytest.mark.parametrize(
    ("base", "reference"), [("http://e/o/", "A"), ("http://e/o", "/A"), ("http://e/o/file", "A")]
)
def test_owlxml_iris_are_relative_to_the_base(read, base, reference):
    text = (
        f'<o:Ontology xmlns:o="http://www.w3.org/2002/07/owl#" xml:base="{base}">'
        f'<o:Declaration><o:Class IRI="{reference}"/></o:Declaration></o:Ontology>'
    )
    assert read(text) == read.triples("<http://e/o/A> a owl:Class .")


def test_manchester_datatypes_and_facets(read):
    short = "Prefix: : <http://e/>\nDataProperty: d Range: integer[< 5, > 1]\nClass: string"
    long = short.replace("integer", "<http://www.w3.org/2001/XMLSchema#integer>")
    assert read(short) == read(long) >= read.triples("e:string a owl:Class .")


def test_manchester_that_means_and(read):
    text = "Prefix: : <http://e/>\nClass: A EquivalentTo: B that p some C"
    assert read(text) == read(text.replace("that", "and"))


@pytest.mark.parametrize(
    "text",
    [
        "Prefix(:=<http://e/>) Ontology(DisjointClasses(:A :B :C))",
        "Prefix: : <http://e/> DisjointClasses: A, B, C",
    ],
)
def test_every_pair_of_a_disjoint_group_stays_disjoint(read, text):
    assert read(text) == read.triples("[] a owl:AllDisjointClasses ; owl:members (e:A e:B e:C) .")


def test_an_ontology_without_a_name_keeps_its_imports(read):
    assert read("Ontology(Import(<http://e/i>))") == read.triples("[] a owl:Ontology ; owl:imports e:i .")


def test_anonymous_individuals(read):
    text = 'Ontology(ObjectPropertyAssertion(<e:p> _:a _:b) DataPropertyAssertion(<e:d> _:b " _:_:"))'
    assert read(text) == read.triples('[] <e:p> [ <e:d> " _:_:" ] .')
