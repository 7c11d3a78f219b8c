from contextlib import closing

import pytest

import storematch
from storematch.store.name_properties import name_properties
from storematch.store.opening import open_store
from storematch.store.schema.records import read_records
from storematch.workflow.query.querying import run_query
from storematch.workflow.query.saved_queries import bind_saved
from storematch.workflow.review.deciding import accept
from tests.reviewing import aligned, pair
from tests.support import A

XL = "http://www.w3.org/2008/05/skos-xl#"
PROPERTIES = [(iri, role) for iri, role in name_properties().items() if role in ("label", "exact")]


def named(number, iri):
    value = f'[ <{XL}literalForm> "name {number}" ]' if iri.startswith(XL) else f'"name {number}"'
    return f":T{number} a owl:Class ; <{iri}> {value} ."


@pytest.fixture
def store(any_store):
    source = "\n".join(named(number, iri) for number, (iri, _) in enumerate(PROPERTIES))
    target = ':W a owl:Class ; <http://schema.org/name> "wheel" .'
    with closing(open_store(any_store, create=True)) as opened:
        yield aligned(source + ":X a owl:Class .", target, [pair("X", "W")], opened)


def test_what_gives_a_matcher_a_name_also_shows_and_finds_the_term(store):
    labels = {f"name {number}" for number, (_, role) in enumerate(PROPERTIES) if role == "label"}
    assert len(labels) >= 7
    for query in ("unmatched", "coverage"):
        header, rows = run_query(store, bind_saved(store, query, {"alignment": "ab"})).table()
        assert len(rows) == len(PROPERTIES) + 2 * (query == "coverage")
        assert {row[header.index("label")] for row in rows} - {"", None, "wheel"} == labels
    for number in range(len(PROPERTIES)):
        accept(store, "ab", f"name {number}", "wheel")
    records = {record.source.iri: record for record in read_records(store, "ab")}
    assert set(records) == {A + "X", *(f"{A}T{number}" for number in range(len(PROPERTIES)))}
    assert {record.source.label for record in records.values()} - {None} == labels


@pytest.mark.parametrize(
    ("declaration", "options"),
    [(":word rdfs:subPropertyOf rdfs:label .", {}), ("", {"name_properties": A + "word"})],
)
def test_a_term_is_found_by_a_name_that_the_ontologys_own_property_gives(tmp_path, declaration, options):
    head = f"@prefix : <{A}> . @prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .\n"
    (tmp_path / "a.ttl").write_text(
        f'{head}{declaration} :T1 a rdfs:Class ; rdfs:label "Rad" ; :word "wheel" .'
    )
    (tmp_path / "b.ttl").write_text(f'{head}:T2 a rdfs:Class ; rdfs:label "wheel" .')
    with storematch.open() as kb:
        kb.match(tmp_path / "a.ttl", tmp_path / "b.ttl", "ab", method="strings", **options)
        assert kb.accept("ab", "wheel", "wheel").after.pair == (A + "T1", A + "T2")
