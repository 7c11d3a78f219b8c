import pytest

from storematch.model import Alignment, Relation, StorematchWarning, Verdict
from storematch.store.schema.records import read_records
from storematch.workflow.match.matching import match
from storematch.workflow.match.options import MatchOptions
from storematch.workflow.review.deciding import accept, reject, undo
from storematch.workflow.review.verdicts import carry_verdicts
from tests.reviewing import aligned, declared, pair, put, short
from tests.support import B

NOON = Verdict(True, "Ann", "2030-05-02T12:00:00Z", proposed=Relation.EQUIVALENT)
SOURCE = declared("Class", "Apple Pear Quince")
TARGET = declared("Class", "Apple Pear Cydonia")


def carried(previous, new):
    return carry_verdicts(Alignment(tuple(previous)), Alignment(tuple(new))).records


def test_decided_pairs_keep_their_records_and_undecided_ones_do_not():
    accepted, rejected = pair("a", "x", "narrower", verdict=NOON), pair("b", "y", verdict=Verdict(False))
    new = [pair("a", "x"), pair("b", "y", "close"), pair("d", "w")]
    assert carried([accepted, rejected, pair("c", "z")], new) == (accepted, rejected, pair("d", "w"))


@pytest.mark.parametrize("when", [None, "2030-05-02", NOON.when, "2031-01-01"])
def test_a_files_verdict_wins(when, recwarn):
    [record] = carried([pair("a", "x", verdict=NOON)], [pair("a", "x", verdict=Verdict(False, "Bo", when))])
    assert record.verdict == Verdict(False, "Bo", when, proposed=Relation.EQUIVALENT)
    assert any("accepted by Ann" in str(warning.message) for warning in recwarn) == (when != "2031-01-01")


def test_an_outdated_file_does_not_overrule_a_later_verdict():
    with pytest.warns(StorematchWarning, match="later ones"):
        [record] = carried(
            [pair("a", "x", verdict=NOON)], [pair("a", "x", verdict=Verdict(False, "Bo", "2030-05-01"))]
        )
    assert record.verdict == NOON


def rematched(store, sides=("a", "b")):
    match(store, *sides, "ab", MatchOptions())
    return sorted(short(read_records(store, "ab").pairs()))


@pytest.fixture
def store():
    store = aligned(SOURCE, TARGET, [pair("Apple", "Apple"), pair("Pear", "Pear")])
    accept(store, "ab", "Quince", "Cydonia")
    reject(store, "ab", "Pear", "Pear")
    return store


def test_verdicts_outlive_a_match_and_can_still_be_undone(store):
    assert rematched(store) == [["a:Apple", "b:Apple"], ["a:Quince", "b:Cydonia"]]
    undo(store, "ab", "Quince", "Cydonia")
    undo(store, "ab", "Pear", "Pear")
    assert rematched(store) == [["a:Apple", "b:Apple"], ["a:Pear", "b:Pear"]]


def test_verdicts_turn_with_the_sides(store):
    assert rematched(store, ("b", "a")) == [["b:Apple", "a:Apple"], ["b:Cydonia", "a:Quince"]]


def test_a_negated_pair_never_returns():
    store = aligned(SOURCE, TARGET, [pair("Pear", "Pear", negated=True)])
    assert rematched(store) == rematched(store) == [["a:Apple", "b:Apple"]]


@pytest.mark.parametrize(
    "retirement",
    [
        ":Cydonia a owl:Class ; owl:deprecated true ; obo:IAO_0100001 obo:FR_0000002 .",
        ':Cydonia a owl:Class ; owl:deprecated true ; obo:IAO_0100001 "FR:0000002" .',
        ':Cydonia obo:IAO_0100001 "http://purl.obolibrary.org/obo/FR_0000002"^^xsd:anyURI .',
        ":Cydonia <http://purl.org/dc/terms/isReplacedBy> :Next . :Next obo:IAO_0100001 obo:FR_0000002 .",
    ],
)
def test_a_retired_terms_pair_is_offered_for_its_replacement(store, retirement):
    heir = "http://purl.obolibrary.org/obo/FR_0000002"
    put(store, "b", f"{declared('Class', 'Apple Pear')} <{heir}> a owl:Class . {retirement}", B)
    with pytest.warns(StorematchWarning, match="Offered for the replacements: 1"):
        assert rematched(store) == [["a:Apple", "b:Apple"], ["a:Quince", heir]]
    old, offer = (r for r in read_records(store, "ab").records if r.source.name == "Quince")
    assert (old.accepted, heir in old.removed) == (True, True)
    assert (offer.verdict, offer.evidence[0].matcher) == (None, "replacement")
    assert ["a:Quince", heir] in rematched(store)
    reject(store, "ab", "Quince", heir)
    assert rematched(store) == [["a:Apple", "b:Apple"]]


@pytest.mark.parametrize("rest", ["", ":Cydonia obo:IAO_0100001 :Loop . :Loop obo:IAO_0100001 :Cydonia ."])
@pytest.mark.filterwarnings("ignore:Accepted pairs withdrawn")
def test_a_verdict_waits_for_a_term_that_is_gone(store, rest):
    put(store, "b", declared("Class", "Apple Pear") + rest, B)
    assert len(rematched(store)) == 1 + bool(rest)  # a loop names no replacement, and keeps the term in use
    put(store, "b", TARGET, B)
    assert rematched(store) == [["a:Apple", "b:Apple"], ["a:Quince", "b:Cydonia"]]
