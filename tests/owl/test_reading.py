import pytest

from storematch.features.logic import axioms_of, has_constraints, logical_statements
from storematch.reasoning.explain.verbaliser import Verbaliser
from storematch.reasoning.hermit.process import classify
from storematch.reasoning.merged_ontology import MergedOntology
from tests.reasoning.cases import declared
from tests.support import A, ontology_of

READ = {
    ":A < [ on :p cardinality 2 ] .": (
        "'A' is a kind of (('p' at most 2 anything) and ('p' at least 2 anything))"
    ),
    ":A owl:unionOf ( :B :C ) .": "'A' is equivalent to ('B' or 'C')",
    ':A < [ on :d hasValue "x \\"é\\" \\\\"@fr ] .': "'A' is a kind of ('d' some \"x \"é\" \\\")",
    ":A < [ a owl:Restriction ; owl:onProperty [ owl:inverseOf :p ] ; owl:allValuesFrom :B ] .": (
        "'A' is a kind of (inverse 'p' only 'B')"
    ),
    ":A owl:hasKey ( :p :d ) .": "'A' is identified by 'd' and 'p'",
    ":r owl:propertyChainAxiom ( :p :q ) .": "'p' followed by 'q' implies 'r'",
    "[] a owl:AllDifferent ; owl:distinctMembers ( :i :j :k ) .": "'i', 'j' and 'k' are different",
    "[] a owl:AllDisjointProperties ; owl:members ( :p :q ) .": "'p' and 'q' are disjoint",
    ":A % :A .": "'A' and 'A' are disjoint",
    "[] a :A .": "'an unnamed individual' is an instance of 'A'",
    ':i :d "2020-01-01"^^xsd:date .': "'i' has the 'd' \"2020-01-01\"",
    "[] a owl:NegativePropertyAssertion ; owl:sourceIndividual :i ; "
    "owl:assertionProperty :d ; owl:targetValue 1 .": ("'i' does not have the 'd' \"1\""),
    ":age a rdfs:Datatype ; owl:equivalentClass [ owl:onDatatype xsd:integer ; owl:withRestrictions "
    "( [ xsd:minInclusive 0 ] ) ] . :d rdfs:range :age .": (
        "'d' has the range (integer with minInclusive \"0\")"
    ),
}


@pytest.mark.parametrize("body", READ)
def test_an_axiom_is_read_and_put_in_words(body):
    ontology = ontology_of(declared(body))
    found = axioms_of(ontology)
    assert [Verbaliser(MergedOntology([ontology], [])).words(axiom) for axiom in found.axioms] == [READ[body]]
    assert not found.skipped


def test_hermit_takes_every_one_of_them():
    assert all(
        a.consistent for a in classify([axioms_of(ontology_of(declared(body))).axioms for body in READ])
    )


@pytest.mark.parametrize(
    ("body", "reason"),
    [
        (":A < [ a owl:Restriction ; owl:onProperty :p ] .", "incomplete"),
        (":A < _:x . _:x owl:complementOf _:x .", "contains itself"),
        (":A owl:unionOf _:l . _:l rdf:first :B ; rdf:rest _:l .", "contains itself"),
        (":A owl:unionOf [ rdf:first :B ] .", "list is broken"),
        (':A < [ on :p minCardinality "many" ] .', "no number"),
        (':i :d "abc"^^xsd:integer .', "does not fit"),
        (':i :p "text" .', "mixed up"),
        (":d a owl:InverseFunctionalProperty .", "data property stands"),
        ("[] a <http://www.w3.org/2003/11/swrl#Imp> .", "SWRL"),
        (
            ":A < _:n0 . _:n50 owl:complementOf :B ."
            + "".join(f"_:n{n} owl:unionOf ( _:n{n + 1} _:n{n + 1} ) ." for n in range(50)),
            "nested too deeply",
        ),
    ],
    ids=lambda text: text[:30],
)
def test_what_is_no_owl_is_counted_and_the_rest_is_read(body, reason):
    found = axioms_of(ontology_of(declared(body + " :B < :C .")))
    assert len(found.axioms) == 1
    assert [reason in text for text in found.skipped] == [True]


def test_annotations_are_no_part_of_the_logic():
    body = ':A rdfs:label "a" ; :note "n" ; rdfs:subClassOf :B .'
    body += ":note a owl:AnnotationProperty ; rdfs:range xsd:string ."
    ontology = ontology_of(body + ':i :d "x"@en .')
    rows = set(logical_statements(ontology).rows("subject", "object", "datatype"))
    assert {(A + "A", A + "B", ""), (A + "i", "x", "@en")} <= rows
    assert not {"a", "n"} & {value for _, value, _ in rows}
    assert [axiom.op for axiom in axioms_of(ontology).axioms] == ["fact", "subclass"]


def test_a_plain_hierarchy_has_no_constraint():
    hierarchy = ":A rdfs:subClassOf :B , [ owl:onProperty :p ; owl:someValuesFrom :C ] . :p rdfs:range :C ."
    assert not has_constraints(ontology_of(hierarchy))
    for constraint in (
        ":A owl:disjointWith :C .",
        ":A rdfs:subClassOf owl:Nothing .",
        ":d rdfs:range xsd:int .",
    ):
        assert has_constraints(ontology_of(hierarchy + constraint))
