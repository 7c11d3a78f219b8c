import openpyxl
import pytest

import storematch
from storematch import InputError, Relation, StorematchWarning
from storematch.model.vocabulary import OIO, OWL, RDFS, SKOS
from tests.support import A, B, turtle

ORCID, LICENCE = "0000-0002-1825-0097", "https://creativecommons.org/publicdomain/zero/1.0/"
SOURCE = """<http://a.example> a owl:Ontology; owl:versionIRI <http://a.example/2>; owl:versionInfo "two" .
:Cat a owl:Class; rdfs:label "cat" . :Dog a owl:Class; rdfs:label "dog"; owl:disjointWith :Cat .
:Horse a owl:Class; rdfs:label "horse" . :Newt a owl:Class; rdfs:label "newt" . :Yak a owl:Class ."""
TARGET = """<http://example.org/b> a owl:Ontology; owl:versionInfo "1.10" .
:C1 a owl:Class; rdfs:label "feline"; oio:hasExactSynonym "Cat" . :C2 a owl:Class; skos:prefLabel "dog" .
:C3 a owl:Class; rdfs:label "horse" . :C4 a owl:Class; rdfs:label "amphibian" ."""

pytestmark = pytest.mark.filterwarnings("ignore::storematch.StorematchWarning")


@pytest.fixture
def kb(tmp_path, monkeypatch):
    """Cat is accepted, horse rejected, dog proposed; a person added newt, and found no match for yak."""
    monkeypatch.chdir(tmp_path)
    (tmp_path / "a.ttl").write_text(turtle(SOURCE, A))
    (tmp_path / "b.ttl").write_text(turtle(TARGET, B))
    with storematch.open() as kb:
        kb.match("a.ttl", "b.ttl", name="ab")
        kb.accept("ab", A + "Cat", B + "C1", who=ORCID)
        kb.reject("ab", A + "Horse", B + "C3", who="Ann")
        kb.accept("ab", A + "Newt", B + "C4", relation="narrower", who="Ann")
        kb.no_match("ab", A + "Yak", who="Ann")
        yield kb


def exported(kb, path="out.sssom.tsv", **options):
    kb.export("ab", path, **options)
    return storematch.read_alignment(path)


def by_term(alignment):
    return {record.source.iri.removeprefix(A): record for record in alignment.records}


@pytest.mark.parametrize(
    ("status", "terms", "marks"),
    [
        (None, {"Cat", "Dog", "Horse", "Newt"}, 1),
        ("accepted", {"Cat", "Newt"}, 0),
        ("proposed, rejected", {"Dog", "Horse"}, 0),
        (["no-match"], set(), 1),
    ],
)
def test_the_status_chooses_rows(kb, status, terms, marks):
    found = exported(kb, status=status)
    assert (set(by_term(found)), len(found.no_matches)) == (terms, marks)


def test_the_least_confidence_counts_itself_and_tells_of_verdicts_that_it_drops(kb):
    with pytest.warns(StorematchWarning, match="pairs with a verdict too: 2"):
        assert set(by_term(exported(kb, min_confidence=1))) == {"Newt"}


@pytest.mark.parametrize("path", ["out.sssom.tsv", "out.ttl", "out.rdf", "out.csv"])
def test_skos_predicates_keep_each_relation(kb, path):
    found = by_term(exported(kb, path, predicates="skos"))
    assert (found["Newt"].predicate, found["Newt"].relation) == (SKOS + "broadMatch", Relation.NARROWER)
    assert found["Cat"].predicate == SKOS + "exactMatch"


def test_owl_predicates_replace_a_files_own(kb, tmp_path):
    kb.export("ab", "skos.sssom.tsv", predicates="skos")
    kb.import_alignment("skos.sssom.tsv", "ab", source="a", target="b")
    kb.export("ab", "owl.sssom.tsv", predicates="owl", status="accepted,proposed")
    text = (tmp_path / "owl.sssom.tsv").read_text()
    assert (text.count("owl:equivalentClass"), text.count("rdfs:subClassOf"), "Match\t" in text) == (
        2,
        1,
        False,
    )


def test_sssom_says_how_each_pair_was_found_and_is_valid(kb, tmp_path):
    from sssom import parsers, validators

    found = exported(kb, license=LICENCE, creators=[ORCID, "Ann"], set_id="https://example.org/ab")
    about, cat = dict(found.metadata), dict(by_term(found)["Cat"].extras)
    assert (about["subject_source_version"], about["object_source_version"]) == ("http://a.example/2", "1.10")
    assert (cat["mapping_tool"], cat["match_string"]) == ("storematch", "cat|Cat") and cat[
        "mapping_tool_version"
    ]
    assert (cat["subject_match_field"], cat["object_match_field"]) == (
        RDFS + "label",
        OIO + "hasExactSynonym",
    )
    assert "mapping_tool" not in about | dict(by_term(found)["Newt"].extras)
    assert "#subject_source: http://a.example\n" in (tmp_path / "out.sssom.tsv").read_text()
    table = parsers.parse_sssom_table("out.sssom.tsv")
    validators.validate(table, fail_on_error=True)
    assert len(table.df) == 5 and f"orcid:{ORCID}" in set(table.df["reviewer_id"])


def test_a_changed_ontologys_version_is_not_passed_off_as_the_matched_one(kb, tmp_path):
    (tmp_path / "b.ttl").write_text(turtle(TARGET.replace("1.10", "2.0"), B))
    kb.load("b.ttl")
    assert "object_source_version" not in dict(exported(kb).metadata)


def test_metadata_outlives_a_match_and_a_rename_until_it_is_taken_back(kb, tmp_path):
    (tmp_path / "about.yml").write_text(
        f"License: {LICENCE}\nmapping_set_version: 1.10\ncurie_map:\n  pet: {A}\n"
    )
    kb.export("ab", "first.csv", metadata="about.yml", creators=f"orcid:{ORCID}")
    kb.match("a", "b", name="ab")
    kb.rename("ab", "other")
    kb.rename("other", "ab")
    about = dict(exported(kb).metadata)
    assert (about["license"], about["mapping_set_version"]) == (LICENCE, "1.10")
    assert about["creator_id"] == f"https://orcid.org/{ORCID}" and kb.verify() == []
    assert "\npet:Cat\t" in (tmp_path / "out.sssom.tsv").read_text()
    assert "license" not in dict(exported(kb, license="").metadata)
    kb.match("b", "a", name="ab")
    assert kb.show("ab").metadata == {}


@pytest.mark.parametrize(
    ("options", "said"),
    [
        ({"status": "acepted"}, "accepted"),
        ({"status": "removed"}, "No file carries"),
        ({"min_confidence": 90}, "from 0 to 1"),
        ({"predicates": "rdfs"}, "owl or skos"),
        ({"license": "CC-BY"}, "must be an IRI"),
        ({"metadata": {"licence": LICENCE}}, "license"),
        ({"metadata": {"mapping_date": "3/4/2024"}}, "no clear date"),
        ({"metadata": "absent.yml"}, "Cannot read"),
        ({"prefixes": "owl=http://example.org/"}, "cannot be a prefix"),
    ],
)
def test_bad_options_write_and_remember_nothing(kb, tmp_path, options, said):
    with pytest.raises(InputError, match=said):
        kb.export("ab", "out.sssom.tsv", set_id="https://example.org/ab", **options)
    assert not (tmp_path / "out.sssom.tsv").exists() and kb.show("ab").metadata == {}


@pytest.mark.filterwarnings("error::storematch.StorematchWarning")
def test_a_reviewer_works_in_a_workbook(kb):
    kb.export("ab", "ab.xlsx")
    book = openpyxl.load_workbook("ab.xlsx")
    header, *rows = book.active.iter_rows()
    dog = next(
        dict(zip((c.value for c in header), row, strict=True)) for row in rows if row[0].value == "dog"
    )
    dog["reviewer_label"].value, dog["predicate_modifier"].value, dog["comment"].value = "Bo", "Not", "=no"
    dog["comment"].data_type = "s"
    book.save("ab.xlsx")
    after = kb.import_alignment("ab.xlsx", "copy", source="a", target="b")
    statuses = {term: record.status for term, record in by_term(after).items()}
    assert statuses == {"Cat": "accepted", "Dog": "rejected", "Horse": "rejected", "Newt": "accepted"}
    assert [mark.term.iri for mark in after.no_matches] == [A + "Yak"]
    dog = by_term(kb.import_alignment("ab.xlsx", "ab", source="a", target="b"))["Dog"]
    assert (dog.verdict.who, dog.verdict.comment, bool(dog.evidence)) == ("Bo", "=no", True)


def test_check_merge_and_query_can_be_held_to_accepted_pairs(kb, tmp_path):
    kb.accept("ab", A + "Cat", B + "C2")  # beside the proposed Dog = C2, though Dog and Cat are disjoint
    assert kb.check("ab", fast=True).alignment_at_fault
    assert not kb.check("ab", fast=True, accepted=True).alignment_at_fault
    kb.merge("ab", "merged.nt", fast=True, accepted=True)
    assert (tmp_path / "merged.nt").read_text().count(f"<{OWL}equivalentClass>") == 2
    query = f"SELECT ?x {{ ?x a <{B}C2> }}"
    assert "Dog" in kb.show_query(query, through="ab")
    assert "Dog" not in (held := kb.show_query(query, through="ab", accepted=True)) and "Cat" in held


def test_an_endpoint_remembers_metadata_and_tells_the_matched_fields(kb, endpoint):
    with storematch.open(endpoint) as remote:
        remote.match("a.ttl", "b.ttl", name="ab")
        for title in ('"Mäuse"\\', "Pets"):
            exported(remote, metadata={"mapping_set_title": title})
        found = exported(remote)
    assert dict(found.metadata)["mapping_set_title"] == "Pets"
    assert dict(found.metadata)["object_source_version"] == "1.10"
    assert dict(by_term(found)["Dog"].extras)["object_match_field"] == SKOS + "prefLabel"
