import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import storematch
from storematch import Alignment, Correspondence, Entity, InputError, Relation, Verdict
from storematch.model import Doubt, NoMatch
from storematch.model.vocabulary import OBO, OIO, SKOS
from tests.support import A, B, turtle

pytestmark = pytest.mark.filterwarnings("ignore::storematch.StorematchWarning")


def pair(number, **fields):
    return Correspondence(Entity(f"{A}s{number}"), Entity(f"{B}t{number}"), **fields)


def of(*records, **fields):
    return Alignment(records, **fields)


@settings(max_examples=15)
@given(st.lists(st.sets(st.integers(0, 9), min_size=1), min_size=2, max_size=3), st.booleans())
def test_predictions_combine_as_sets_whichever_way_they_run(numbers, backwards):
    first, *others = (of(*map(pair, some)) for some in numbers)
    others = [other.reversed() if backwards else other for other in others]
    for operation in ("union", "intersection", "difference"):
        expected = getattr(set, operation)(*numbers)
        assert storematch.combine(operation, first, *others) == of(*map(pair, expected))


@pytest.mark.parametrize("order", [1, -1])
def test_a_verdict_outranks_a_prediction(order):
    changed = pair(3, relation=Relation.NARROWER, verdict=Verdict(True, proposed=Relation.EQUIVALENT))
    judged = pair(1, confidence=0.5, verdict=Verdict(True)), pair(2, verdict=Verdict(False)), changed
    curated = of(*judged, pair(5, confidence=0.6), no_matches=(NoMatch(Entity(A + "s4"), "source"),))
    predicted = of(*(pair(number, confidence=0.9) for number in range(1, 7)))
    both = (curated, predicted)[::order]
    assert storematch.combine("union", *both).records == (*judged, *predicted.records[4:])
    assert storematch.combine("intersection", *both).records == (*judged, predicted.records[4])
    assert storematch.combine("difference", predicted, curated).records == predicted.records[5:]


def test_of_two_verdicts_the_later_counts_and_a_warning_says_so():
    early, late = (pair(1, verdict=Verdict(yes, when=f"202{yes:d}-01-01")) for yes in (False, True))
    with pytest.warns(storematch.StorematchWarning, match="Verdicts disagree"):
        assert storematch.combine("union", of(early), of(late)).records == (late,)


def test_an_unsure_pair_that_does_not_hold_hides_no_prediction():
    withheld, predicted = pair(1, doubt=Doubt("Ann"), removed="Nobody proposed it."), pair(1, confidence=0.6)
    assert storematch.combine("union", of(withheld), of(predicted)).records == (predicted,)


def test_each_row_keeps_the_licence_and_tool_of_its_file():
    def about(tool):
        return (
            ("license", "https://example.org/free"),
            ("mapping_set_id", "urn:x:set"),
            ("mapping_tool", tool),
        )

    union = storematch.combine("union", of(pair(1), metadata=about("x")), of(pair(2), metadata=about("y")))
    assert union.metadata == (("license", "https://example.org/free"),)
    assert [record.extras for record in union] == [(("mapping_tool", "x"),), (("mapping_tool", "y"),)]


def test_one_alignment_or_an_unknown_operation_is_refused():
    for arguments, said in ((("union", of()), "at least two"), (("unoin", of(), of()), "union")):
        with pytest.raises(InputError, match=said):
            storematch.combine(*arguments)


def test_flip_inverts_relations_and_swaps_the_sides(tmp_path):
    narrower = pair(1, relation=Relation.NARROWER, extras=(("subject_category", "pet"),))
    given = of(narrower, source="urn:x:a", target="urn:x:b", metadata=(("subject_source_version", "2"),))
    storematch.convert(given, tmp_path / "out.sssom.tsv", flip=True)
    found = storematch.read_alignment(tmp_path / "out.sssom.tsv")
    assert (found[0].pair, found[0].predicate) == (narrower.pair[::-1], SKOS + "narrowMatch")
    assert (found[0].extras, found.source) == ((("object_category", "pet"),), "urn:x:b")
    assert dict(found.metadata)["object_source_version"] == "2"


def test_convert_extracts_what_an_ontology_states(tmp_path):
    path, output = tmp_path / "a.ttl", tmp_path / "out.sssom.tsv"
    terms = ':Pet a owl:Class . :Cat a owl:Class; rdfs:label "cat"; rdfs:subClassOf :Pet, obo:BFO_1'
    stated = f"""; owl:equivalentClass :Puss, <{B}Cat>; skos:broadMatch <{B}Animal>;
        oio:hasDbXref "NCIT:C1", "b:Feline", "see the atlas" ."""
    path.write_text(f"@prefix b: <{B}> ." + turtle(terms + stated))
    with pytest.warns(storematch.StorematchWarning, match="Left out 1 values"):
        storematch.convert(path, output)
    found = {
        c.target.iri: (c.source.label, c.relation, c.predicate) for c in storematch.read_alignment(output)
    }
    assert found == {
        B + "Cat": ("cat", Relation.EQUIVALENT, None),
        B + "Animal": ("cat", Relation.NARROWER, SKOS + "broadMatch"),
        B + "Feline": ("cat", Relation.OTHER, OIO + "hasDbXref"),
        OBO + "NCIT_C1": ("cat", Relation.OTHER, OIO + "hasDbXref"),
    }
    with pytest.raises(InputError, match="would replace it"):
        storematch.convert(path, path)
    path.write_text(turtle(terms + " ."))
    with pytest.raises(InputError, match="states no mappings"):
        storematch.convert(path, output)
