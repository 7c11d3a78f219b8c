"""The summary after a match, and the cause of an empty or thin result. Each cure that is named must work."""

import re

import pytest

from tests.support import SHOP, WORKSHOP, A, B, turtle

WORDS = ("kiln", "glaze", "slip")


def terms(statement="a owl:Class ; rdfs:label '{}'", words=WORDS, start=100):
    return " ".join(f":C{start + n} {statement.format(word)} ." for n, word in enumerate(words))


@pytest.fixture
def match(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(source, target, *options, namespace=B):
        (tmp_path / "a.ttl").write_text(turtle(source))
        (tmp_path / "b.ttl").write_text(turtle(target, namespace))
        outcome = cli("match", "a.ttl", "b.ttl", *options)
        assert outcome.status == 0, outcome.err
        return outcome.err

    return run


def test_the_summary_tells_kinds_names_the_share_and_what_was_left_out(match):
    source = f"""{terms()} :wheel a owl:ObjectProperty . :C200 a owl:Class . :C100 skos:altLabel 'oven' .
        :C201 a owl:Class ; owl:deprecated true . :ann a :C100 .
        :C300 a owl:Class ; rdfs:label 'BSQ' ; rdfs:comment 'bisque' .
        :C301 a owl:Class ; rdfs:label 'GRG' ; rdfs:comment 'grog' ."""
    assert match(source, terms(), "--kinds", "class,property").splitlines() == [
        "a.ttl: 6 classes, 1 object property; 3 matched (43%)",
        "  named by labels (5), IRIs (1), synonyms (1), comment (2); 1 with no name",
        "  left out: 1 of other kinds (--kinds), 1 deprecated (--include-deprecated)",
        "b.ttl: 3 classes; 3 matched (100%)",
        "  named by labels (3)",
        "3 correspondences.",
    ]


def test_a_good_match_gets_no_diagnosis(cli):
    assert cli("match", WORKSHOP, SHOP, "-q").err == ""


@pytest.mark.parametrize(
    ("source", "options", "cure"),
    [
        (terms("a owl:Class ; rdfs:label 'item one' ; :short '{}'"), (), f"--name-property {A}short"),
        (
            terms("a owl:Class ; rdfs:label '{}' ; owl:deprecated true") + ":Live a owl:Class .",
            (),
            "--include-deprecated",
        ),
        (terms() + terms(start=200), (), "--cardinality n:1"),
    ],
    ids=["names elsewhere", "deprecated", "second partners"],
)
def test_the_flag_that_is_named_finds_the_pairs(match, source, options, cure):
    count = re.compile(r"(\d+) correspondence")
    before, after = match(source, terms(), *options), match(source, terms(), *options, *cure.split())
    assert cure in before
    assert int(count.search(after)[1]) == int(count.search(before)[1]) + 3
    assert "warning" not in after.lower()


@pytest.mark.parametrize(
    ("source", "options", "cause"),
    [
        (
            terms("a owl:NamedIndividual ; rdfs:label '{}'"),
            (),
            "unlike kinds.*3 individuals in a.ttl, and 3 classes",
        ),
        (terms("a owl:Class"), (), "3 of the 3 entities of a.ttl have no name"),
        (terms("a owl:Class ; rdfs:label '{}'@de"), ("--language", "en"), "chosen --language.*are: de"),
        (terms(words=("печь", "глазурь", "шликер")), (), "share no language.*Cyrillic.*--method neural"),
        (terms(), ("--name-property", "dcterms:subject"), "dcterms:subject has no effect"),
        (terms(words=("tax", "duty", "fee")), (), "No pair was found: the two sides have few similar names"),
        (terms() + ":Xyz a owl:Class .", ("--source-prefix", A + "X"), "outside the prefix.*--source-prefix"),
    ],
    ids=["kinds", "no names", "--language", "scripts", "--name-property", "subjects", "prefix"],
)
def test_a_cause_is_named_even_when_quiet(match, source, options, cause):
    [warning] = match(source, terms(), "-q", *options).splitlines()
    assert re.search(cause, warning)


def test_languages_that_do_not_meet(match):
    french = terms("a owl:Class ; rdfs:label '{}'@fr", ("four", "émail", "barbotine"))
    assert "a.ttl has fr, and b.ttl has en" in match(french, terms("a owl:Class ; rdfs:label '{}'@en"))


def test_the_same_iris_on_both_sides(match):
    assert "3 entities have the same IRI on both sides" in match(terms(), terms(), "-q", namespace=A)
