import pytest
from hypothesis import given
from hypothesis import strategies as st
from pyoxigraph import BlankNode

from storematch.formats.bridge import bridge_triples, predicate_of
from storematch.model import Correspondence, Entity, Kind, Relation, Verdict
from storematch.model.entity import local_name
from storematch.model.vocabulary import OWL, RDFS, SKOS
from tests.formats.alignments.helpers import pair
from tests.support import A, B


def axioms(correspondence):
    def short(term):
        fresh = isinstance(term, BlankNode) or term.value.startswith("urn:storematch:witness:")
        return "_" if fresh else local_name(term.value)

    return [" ".join(map(short, triple)) for triple in bridge_triples(correspondence)]


FIVE = [Relation.EQUIVALENT, Relation.NARROWER, Relation.BROADER, Relation.DISJOINT, Relation.OVERLAPPING]
OF_PROPERTIES = [
    "x equivalentProperty y",
    "x subPropertyOf y",
    "y subPropertyOf x",
    "x propertyDisjointWith y",
]
MAIN_AXIOMS = {
    Kind.CLASS: ["x equivalentClass y", "x subClassOf y", "y subClassOf x", "x disjointWith y", "_ type x"],
    Kind.OBJECT_PROPERTY: [*OF_PROPERTIES, "_ x _"],
    Kind.DATA_PROPERTY: [*OF_PROPERTIES, "_ subPropertyOf x"],
    Kind.INDIVIDUAL: ["x sameAs y", "x sameAs y", "x sameAs y", "x differentFrom y", "x sameAs y"],
    Kind.CONCEPT: [
        "x exactMatch y",
        "x broadMatch y",
        "x narrowMatch y",
        "x differentFrom y",
        "x relatedMatch y",
    ],
}


@pytest.mark.parametrize("kind", Kind)
def test_the_five_relations(kind):
    assert [axioms(pair(relation=relation, kind=kind))[0] for relation in FIVE] == MAIN_AXIOMS[kind]
    assert len(axioms(pair(kind=kind))) == 1


def test_an_overlap_has_one_witness_of_its_own():
    first, second, _ = bridge_triples(pair(relation=Relation.OVERLAPPING))
    assert (first.subject, first.object.value, second.object.value) == (second.subject, A + "x", B + "y")
    assert first.subject != bridge_triples(pair("z", relation=Relation.OVERLAPPING))[0].subject


def test_a_part_has_some_whole():
    assert axioms(pair(relation=Relation.HAS_MEMBER)) == [
        "y subClassOf _",
        "_ type Restriction",
        "_ onProperty memberOf",
        "_ someValuesFrom x",
        "memberOf type ObjectProperty",
    ]


def test_an_instance():
    ends = Entity(A + "x", Kind.CLASS), Entity(B + "y", Kind.INDIVIDUAL)
    assert axioms(Correspondence(*ends, Relation.HAS_INSTANCE)) == ["y type x"]


@pytest.mark.parametrize(
    "record",
    [
        pair(kind=None),
        pair(negated=True),
        pair(removed="a conflict"),
        pair(verdict=Verdict(False)),
        pair(relation=Relation.OTHER),
        Correspondence(Entity(A + "x", Kind.OBJECT_PROPERTY), Entity(B + "y", Kind.DATA_PROPERTY)),
    ],
)
def test_records_without_an_axiom(record):
    assert bridge_triples(record) == []


@given(st.sampled_from(Relation), st.sampled_from(Kind))
def test_nodes_have_the_same_names_each_time(relation, kind):
    assert bridge_triples(pair(relation=relation, kind=kind)) == bridge_triples(
        pair("x", "y", relation, kind)
    )


def test_predicates():
    assert predicate_of(pair()) == OWL + "equivalentClass"
    assert predicate_of(pair(relation=Relation.NARROWER)) == RDFS + "subClassOf"
    assert predicate_of(pair(relation=Relation.NARROWER, kind=None)) == SKOS + "broadMatch"
    assert predicate_of(pair(relation=Relation.OTHER)) is None
