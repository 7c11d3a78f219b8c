import threading
from contextlib import closing

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from storematch.model import Alignment, Candidate, Evidence, InputError
from storematch.store.schema.catalog import read_catalog
from storematch.store.schema.records import read_records
from storematch.workflow.alignments.exchange import import_alignment
from storematch.workflow.ontologies.stores import opened
from storematch.workflow.review import deciding, lease
from storematch.workflow.review import row_cache as cache
from storematch.workflow.review.paging import Selection
from storematch.workflow.review.row_cache import RowCache
from storematch.workflow.review.rows import Row, queue, read_rows
from storematch.workflow.review.service import ReviewService
from storematch.workflow.review.versions import REPLACEMENT
from tests.reviewing import aligned, pair, put
from tests.serving import PAIRS, SOURCE, TARGET, pets
from tests.support import A, B

CAT = A + "Cat", B + "Feline"
ODD = (
    pair("Kitten", "Lynx", confidence=0.99, evidence=(Evidence(REPLACEMENT, 1.0),)),
    pair("Plant", "Flora", removed="It conflicts."),
    pair("Plant", "Label", negated=True),
    pair("Cat", "Feline", "narrower", confidence=1.0, confidence_stated=False),
)


@pytest.fixture
def service(tmp_path):
    service = ReviewService(pets(tmp_path / "kb"))
    with closing(service.lease):
        yield service


def names(page):
    return [row["source_name"] for row in page["rows"]]


def test_every_store_gives_the_rows_of_its_records_and_takes_verdicts(any_store):
    service = ReviewService(pets(any_store, PAIRS + ODD))
    with closing(service.lease):
        assert names(service.page("ab", Selection(limit=2))) == ["Kitten", "Cat"]
        assert service.decide("ab", "reject", ("Dog", "Hound"))["row"]["status"] == "rejected"
        with service.lease.held() as store:
            assert sorted(read_rows(store, "ab")) == sorted(map(Row.of, read_records(store, "ab").records))
            deciding.accept(store, "ab", "Plant", "Flora")
        assert service.page("ab", Selection())["counts"] == {
            "unsure": 0,
            "accepted": 1,
            "proposed": 4,
            "rejected": 2,
            "removed": 0,
        }
        assert service.pair("ab", CAT)["links"] == [(A + "Animal", B + "Beast"), (A + "Kitten", B + "Lynx")]
        assert service.progress()["ab"]["rejected"] == 2


def test_equal_confidences_put_shared_terms_and_unlike_names_first():
    pairs = [
        pair("A", "a"),
        pair("B", "other"),
        pair("C", "c"),
        pair("C", "d"),
        pair("Z", "z", confidence=0.5),
    ]
    assert [row.target_name for row in queue(list(map(Row.of, pairs)))] == ["z", "d", "c", "other", "a"]


def test_a_close_runner_up_brings_a_pair_forward():
    contested = pair("B", "b", confidence=0.8, runners_up=(Candidate(A + "B", B + "c", 0.7),))
    assert queue([Row.of(pair("A", "a", confidence=0.6)), Row.of(contested)])[0].source_name == "B"


def test_filters_combine_and_a_page_past_the_end_is_the_last(service):
    assert names(service.page("ab", Selection(search="HOU a#"))) == ["Dog"]
    assert names(service.page("ab", Selection(bin=11, kind="class", relation="equivalent"))) == ["Cat"]
    assert names(service.page("ab", Selection(relation="narrower"))) == []
    assert names(service.page("ab", Selection(order="target", offset=9, limit=2)))[0] == "Dog"
    bars = service.page("ab", Selection(bin=0))["histogram"]
    assert [place for place, count in enumerate(bars) if count] == [11, 14, 16, 19]


STEPS = st.tuples(
    st.sampled_from([deciding.accept, deciding.reject, deciding.undo]),
    st.sampled_from([("Cat", "Feline"), ("Plant", "Flora"), ("Plant", "Label"), ("Dog", "Lynx")]),
    st.booleans(),
)


@settings(max_examples=25)
@given(st.lists(STEPS, max_size=8))
def test_a_sheet_that_catches_up_equals_one_read_anew(steps):
    store = aligned(SOURCE, TARGET, PAIRS + ODD)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(cache, "now", lambda: "later")
        kept = RowCache(store, "ab")
    kept.page(Selection())
    for decide, terms, looks in steps:
        if decide is deciding.undo:
            deciding.reject(store, "ab", *terms)
            assert kept.catch_up(store)
        decide(store, "ab", *terms)
        assert not looks or kept.catch_up(store)
    assert kept.catch_up(store)
    by_name = Selection(order="source")
    assert kept.page(by_name) == RowCache(store, "ab").page(by_name)


def test_a_new_run_and_a_new_version_of_an_ontology_show_at_once(service):
    assert service.pair("ab", CAT)["source"]["definitions"][0]["text"] == "It purrs."
    with service.lease.held() as store:
        put(store, "a", SOURCE.replace("purrs", "hunts"))
    assert service.pair("ab", CAT)["source"]["definitions"][0]["text"] == "It hunts."
    for count in (2, 1):
        with service.lease.held() as store:
            import_alignment(store, Alignment(PAIRS[:count]), "ab", "a", "b")
        assert service.page("ab", Selection())["total"] == count


def test_an_individual_shows_its_values_and_a_class_its_restrictions(service):
    more = """
    :age a owl:DatatypeProperty . :chases a owl:ObjectProperty .
    :tom a :Cat ; :age 3 ; :chases :rex . :rex a :Dog .
    :Cat rdfs:subClassOf [ a owl:Restriction ; owl:onProperty :chases ; owl:someValuesFrom :Dog ] .
    """
    with service.lease.held() as store:
        put(store, "a", SOURCE + more)
    assert service.pair("ab", (A + "tom", B + "Lynx"))["source"]["values"] == (
        ("age", "3"),
        ("chases", "rex"),
    )
    cat = service.pair("ab", CAT)["source"]
    kin = [(other["link"], other["name"]) for other in cat["above"] + cat["below"]]
    assert kin == [("", "Animal"), ("chases", "Dog"), ("", "Kitten"), ("instance", "tom")]


def test_a_pair_still_shows_when_its_term_is_gone(service):
    with service.lease.held() as store:
        put(store, "a", ":Other a owl:Class .")
    shown = service.pair("ab", CAT)
    assert (shown["source"]["name"], shown["source"]["kind"], shown["row"]["status"]) == (
        "Cat",
        None,
        "proposed",
    )


def test_a_command_gets_its_turn_while_the_page_is_busy(service, tmp_path, monkeypatch):
    monkeypatch.setattr(lease, "TURN", 0.2)
    done, busy = threading.Event(), threading.Event()

    def keep_asking():
        while not done.is_set():
            service.contents()
            busy.set()

    asking = threading.Thread(target=keep_asking)
    asking.start()
    try:
        assert busy.wait(30)
        with opened(tmp_path / "kb") as store:
            assert list(read_catalog(store).alignments) == ["ab"]
    finally:
        done.set()
        asking.join()


def test_unmatched_terms_follow_verdicts_from_here_and_from_another_program(tmp_path):
    service = ReviewService(folder := pets(tmp_path / "kb"))

    def waiting():
        for _ in ("read", "kept"):
            with service.unmatched("ab") as terms:
                names = [row["name"] for row in terms.page(0, "open", "", "", 0)["rows"]]
        return names

    assert waiting() == ["Kitten", "Plant"]
    service.decide_term("ab", "no-match", "source", "Plant")
    assert waiting() == ["Kitten"]
    service.lease.close()
    assert waiting() == ["Kitten"]
    with opened(folder) as store:
        deciding.accept(store, "ab", "Kitten", "Lynx")
    assert waiting() == []
    with pytest.raises(InputError, match="4 pairs to review now, and not 5"):
        service.decide_in_bulk("ab", "accept", Selection(), None, 5)
    service.lease.close()
