import pytest

from storematch.matchers.falcon.gmo.graph import Category, bipartite_graph
from storematch.model.entity import local_name
from storematch.store.name_properties import name_properties
from tests.support import A, ontology_of


def statements_of(body, **view):
    """By local names; an anonymous node is its category in brackets."""
    graph = bipartite_graph(ontology_of(body, **view))
    names = {node: local_name(term) for term, node in sorted(graph.nodes.items(), reverse=True)}
    return sorted(
        " ".join(names.get(node, f"[{Category(graph.categories[node]).name.lower()}]") for node in row)
        for row in graph.statements.tolist()
    )


def test_the_header_declarations_and_annotations_are_discarded():
    body = """
        <http://example.org/a> a owl:Ontology ; owl:versionInfo "1" ; :author "someone" .
        :author a owl:DatatypeProperty . :note a owl:AnnotationProperty .
        :Saw a owl:Class ; rdfs:subClassOf :Tool ; rdfs:label "saw" ; rdfs:comment "cuts" ; :author "me" .
        :Tool rdfs:subClassOf owl:Thing ; oio:hasExactSynonym [ rdfs:label "implement" ] .
        [] a owl:Axiom ; owl:annotatedSource :Saw ; :author "me" .
        :mine a :Saw, owl:NamedIndividual ; :note "rusty" ; :teeth 40 .
        :teeth a owl:DatatypeProperty, owl:FunctionalProperty .
    """
    assert statements_of(body) == [
        "Saw subClassOf Tool",
        'mine teeth "40',
        "mine type Saw",
        "teeth type FunctionalProperty",
    ]


def test_no_property_that_gives_names_is_taken_for_data():
    said = " ; ".join(f'<{iri}> "Ann"' for iri in [*name_properties(), A + "nick"])
    assert statements_of(f":ann a :Person ; {said} .", name_properties=(A + "nick",)) == ["ann type Person"]


def test_equivalent_entities_are_merged():
    body = """
        :Auto a owl:Class ; owl:equivalentClass :Car . :Car rdfs:subClassOf :Vehicle, :Auto .
        :Taxi rdfs:subClassOf :Auto .
        :Vehicle owl:equivalentClass [ owl:onProperty :wheels ; owl:minCardinality 1 ] .
    """
    assert statements_of(body) == [
        "Auto subClassOf Vehicle",
        "Taxi subClassOf Auto",
        'Vehicle minCardinality "1',
        "Vehicle onProperty wheels",
    ]


def test_an_inverse_gives_only_the_ends_that_are_not_stated():
    body = """
        :owns a owl:ObjectProperty ; owl:inverseOf :ownedBy ; rdfs:domain :Person ; rdfs:range :Tool .
        :ownedBy a owl:ObjectProperty ; rdfs:domain :Saw .
    """
    assert [row for row in statements_of(body) if row.startswith("ownedBy")] == [
        "ownedBy domain Saw",
        "ownedBy inverseOf owns",
        "ownedBy range Person",
    ]


def test_narrower_is_broader_turned_round():
    assert statements_of(":tool skos:narrower :saw .") == statements_of(":saw skos:broader :tool .")


@pytest.mark.parametrize("members", ["(:Saw :Drill :File)", "(:File :Saw :Drill)"])
def test_a_list_has_members_in_no_order(members):
    assert statements_of(f":Tool a owl:Class ; rdfs:subClassOf [ owl:unionOf {members} ] .") == [
        "Tool subClassOf [anonymous_class]",
        "[anonymous_class] unionOf [list]",
        *(f"[list] member {name}" for name in ("Drill", "File", "Saw")),
    ]


def test_a_list_that_runs_in_a_circle_ends():
    body = """:Tool a owl:Class ; owl:unionOf _:one .
        _:one rdf:first :Saw ; rdf:rest _:two . _:two rdf:first :File ; rdf:rest _:one ."""
    assert statements_of(body) == ["Tool unionOf [list]", "[list] member File", "[list] member Saw"]


def test_an_anonymous_individual_is_an_instance():
    declared = ":lives a owl:ObjectProperty . :city a owl:DatatypeProperty . "
    assert statements_of(declared + ':ann a :Person ; :lives [ :city "Ulm" ] .') == [
        '[instance] city "Ulm',
        "ann lives [instance]",
        "ann type Person",
    ]
