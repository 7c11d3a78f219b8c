import pytest

from tests.support import FIXTURES

KILNS = (FIXTURES / "obographs.json").read_text()


def test_a_graph_becomes_the_owl_that_it_stands_for(read):
    assert read(KILNS) == read.triples("""
        @prefix oio: <http://www.geneontology.org/formats/oboInOwl#> .
        @prefix obo: <http://purl.obolibrary.org/obo/> .
        e:kilns a owl:Ontology .  e:note a owl:AnnotationProperty .
        e:in a owl:ObjectProperty ; rdfs:domain e:tool .
        e:kiln a owl:Class ; rdfs:label "kiln" ; obo:IAO_0000115 "An oven." ; e:note "hot" ;
            oio:hasExactSynonym "furnace" ; oio:hasBroadSynonym "oven" ; oio:hasDbXref "POT:0000001" ;
            rdfs:subClassOf e:tool ,
                [ a owl:Restriction ; owl:onProperty e:in ; owl:someValuesFrom e:studio ] .
        obo:POT_0000002 a owl:Class ; owl:deprecated true .
        e:ours a owl:NamedIndividual , e:kiln ; e:in e:shed .
        e:shelf owl:equivalentClass [ a owl:Class ; owl:intersectionOf
            ( e:tool [ a owl:Restriction ; owl:onProperty e:in ; owl:someValuesFrom e:kiln ] ) ] .
        e:cone rdfs:subClassOf e:tool .
    """)


@pytest.mark.parametrize(
    ("content", "limits", "cause"),
    [
        (KILNS[:-20], (), "truncated"),
        (KILNS.replace('"obj"', '"object"'), (), "lacks its 'obj'"),
        (KILNS.replace('"lbl": "kiln"', '"lbl": ["kiln"]'), (), "wrong type"),
        (KILNS.replace("CLASS", "KLASS"), (), "unknown type 'KLASS'"),
        (KILNS, ("nesting_depth=4",), "nesting_depth"),
        (KILNS, ("literal_length=9",), "literal_length"),
    ],
    ids=range(6),
)
def test_refusals(read, content, limits, cause):
    assert cause in read.refusal(content, limits=limits)


def test_json_ld_that_speaks_of_graphs_is_json_ld(read):
    content = '{"@context": {"@vocab": "http://e/"}, "@id": "http://e/a", "graphs": ["b"], "nodes": "c"}'
    assert read(content) == read.triples('e:a e:graphs "b" ; e:nodes "c" .')
