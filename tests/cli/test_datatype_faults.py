"""A fault that either reasoner proves stands in every command, and what neither decides is named."""

import json

import pytest

from tests.reasoning.cases import TOO_FEW_VALUES, stored

ONLY_THE_FAST_PASS_SEES = (
    ':d a owl:FunctionalProperty . :i :d "Dw=="^^xsd:base64Binary .',
    ':i :d "Dg=="^^xsd:base64Binary .',
    "d = d 0.5, i = i",
)


def restricted(base, facet):
    return f"[ a rdfs:Datatype ; owl:onDatatype {base} ; owl:withRestrictions ( [ {facet} ] ) ]"


@pytest.mark.parametrize(
    "case", [(":d rdfs:range xsd:double .", ':i :d "heavy" .', "d = d"), ONLY_THE_FAST_PASS_SEES]
)
def test_all_four_commands_see_the_fault(cli, tmp_path, case):
    options = stored(tmp_path, *case)
    checked = cli("check", *options, "--strict", "--json")
    report = json.loads(checked.out)
    assert (checked.status, report["consistent"], report["inputs_consistent"]) == (1, False, True)
    assert cli("merge", *options, "-o", tmp_path / "merged.ttl").status == 1
    assert not (tmp_path / "merged.ttl").exists()
    assert json.loads(cli("explain", *options, "--json").out)["status"] == "faulty"
    assert len(json.loads(cli("repair", *options, "--json").out)["removed"]) == 1


def test_a_contradiction_that_hermit_cannot_see_reaches_every_term(cli, tmp_path):
    source, target, pairs = ONLY_THE_FAST_PASS_SEES
    name, *options = stored(tmp_path, source + ":Other < :A .", target, pairs)
    assert json.loads(cli("explain", name, "Other", *options, "--json").out)["status"] == "faulty"


def test_explain_gives_hermits_faults_beside_those_of_the_fast_pass(cli, tmp_path):
    source = TOO_FEW_VALUES[0] + ":X % :Y . :Broken < :X , :Y ."
    causes = json.loads(cli("explain", *stored(tmp_path, source, *TOO_FEW_VALUES[1:]), "--json").out)[
        "causes"
    ]
    assert [bool(cause["pairs"]) for cause in causes] == [False, True]


def test_what_neither_decides_is_a_gap_in_all_four(cli, tmp_path):
    capital = restricted("xsd:string", r'xsd:pattern "\\p{Lu}"')
    options = stored(tmp_path, f":d rdfs:range {capital} .", ':i :d "a" .', "d = d")
    checked = cli("check", *options, "--strict", "--json")
    assert (checked.status, json.loads(checked.out)["verdict"]) == (3, "undecided")
    others = [("explain",), ("repair",), ("merge", "-o", tmp_path / "merged.ttl")]
    for outcome in (checked, *(cli(command, *options, *rest) for command, *rest in others)):
        assert "HermiT cannot be relied on for patterns" in outcome.out + outcome.err


@pytest.mark.parametrize("facet", ["xsd:totalDigits 1", 'xsd:whiteSpace "collapse"'])
def test_a_facet_outside_owl_is_not_dropped(cli, tmp_path, facet):
    source = f":A = [ on :d someValuesFrom {restricted('xsd:decimal', facet)} ] . :A % :B . :i a :B ; :d 25 ."
    report = json.loads(cli("check", *stored(tmp_path, source, "", "A = A"), "--json").out)
    assert report["verdict"] == "undecided" and "facet" in report["gaps"][0]
