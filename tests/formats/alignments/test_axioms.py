import owlready2
import pytest

from storematch.formats.alignments.io import read_alignment
from storematch.model import InputError, Kind, Relation
from tests.formats.alignments.helpers import claims, pair
from tests.support import WORKSHOP, A, B, turtle

pytestmark = pytest.mark.filterwarnings("ignore::storematch.model.StorematchWarning")


def test_owlready2_loads_our_owl(written):
    records = [
        pair("same", confidence=0.5),
        pair("wide", "narrow", Relation.BROADER),
        pair("wheel", "cart", Relation.PART_OF),
        pair("meets", "met", Relation.OVERLAPPING),
        pair("p", "q", Relation.NARROWER, Kind.DATA_PROPERTY),
    ]
    world = owlready2.World()
    world.get_ontology(written(records, ".owl", annotate=True).as_uri()).load()
    assert world[A + "same"].equivalent_to == [world[B + "y"]]
    assert world[A + "wide"] in world[B + "narrow"].is_a
    assert [part.value for part in world[A + "wheel"].is_a if part is not owlready2.Thing] == [
        world[B + "cart"]
    ]
    assert len(set(world[A + "meets"].instances()) & set(world[B + "met"].instances())) == 1
    assert world[B + "q"] in world[A + "p"].is_a


def test_confidences_are_annotations_only_on_request(written):
    assert "owl:Axiom" not in written([pair(confidence=0.25)], ".ttl").read_text()
    assert "0.25" in written([pair(confidence=0.25)], ".ttl", annotate=True).read_text()


def test_another_tools_axioms(read):
    text = turtle(f":x owl:equivalentClass <{B}y> . :z skos:narrowMatch <{B}q> . :x rdfs:label 'ex' .")
    alignment = read(text)
    assert claims(alignment) == [("x", Relation.EQUIVALENT, "y"), ("z", Relation.BROADER, "q")]
    assert (alignment.records[0].source.kind, alignment.records[0].source.label) == (Kind.CLASS, "ex")


def test_a_deleted_axiom_is_gone_though_its_annotation_stays(read, written):
    lines = (
        written([pair(), pair("z", relation=Relation.BROADER)], ".nt").read_text().splitlines(keepends=True)
    )
    assert claims(read("".join(line for line in lines if "subClassOf" not in line))) == claims([pair()])


def test_an_ontology_is_no_alignment():
    with pytest.raises(InputError, match="holds no alignment"):
        read_alignment(WORKSHOP)


def test_rdf_xml_is_not_written_with_a_property_that_it_cannot_name(written):
    with pytest.raises(InputError, match=r"Write a \.ttl file"):
        written([pair("12", "34", Relation.OVERLAPPING, Kind.OBJECT_PROPERTY)], ".owl")
