"""Rows that start with #, repeated columns, other letter cases and odd characters."""

import json
import tracemalloc
from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from storematch.formats.alignments.slots import join_values, split_values
from storematch.model import Alignment, Relation, StorematchWarning, Verdict
from storematch.model.vocabulary import OWL, RDFS, SEMAPV
from tests.formats.alignments.helpers import CURIE_MAP, claims, pair, sssom
from tests.support import A, B

X, Y, P, Q = A + "x", B + "y", A + "z", B + "q"
ROW = "a:x | skos:exactMatch | b:y"
SSSOM = [".sssom.tsv", ".sssom.json", ".sssom.ttl"]
REVIEWED = pair(
    relation=Relation.NARROWER,
    justification=SEMAPV + "LexicalMatching",
    verdict=Verdict(True, "kim", "2024-03-04T05:06:07Z", None, Relation.EQUIVALENT),
)


@pytest.mark.parametrize(
    "text",
    [
        f"source_label,source,target\n#10 screw,{X},{Y}\n# a remark, no more\nnut,{P},{Q}\n",
        f'source_label;source;target\n"# of\nwheels";{X};{Y}\n#2;{P};{Q}\n',
        f"Teil,Quelle,Ziel\n#10,{X},{Y}\nnut,{P},{Q}\n",
        f"#10,{X},{Y}\nnut,{P},{Q}\n",
        f"{CURIE_MAP}subject_label\tsubject_id\tpredicate_id\tobject_id\n"
        "#10\ta:x\tskos:exactMatch\tb:y\n#11\ta:z\tskos:exactMatch\tb:q\n",
    ],
    ids=range(5),
)
def test_a_row_may_start_with_a_hash(read, text):
    with pytest.warns(StorematchWarning) as said:
        assert read(text).pairs() == {(X, Y), (P, Q)}
    assert any("read as rows" in str(warning.message) for warning in said)


@pytest.mark.parametrize(
    "text",
    [
        f"source,target\n#{P},{Q}\n{X},{Y}\n",
        f"# {P};{Q};0.5\n{X};{Y};1\n",
        sssom("#a:z | skos:exactMatch | b:q", ROW),
    ],
    ids=range(3),
)
def test_a_disabled_row_is_left_out_with_a_warning(read, text):
    with pytest.warns(StorematchWarning, match="left out as comments.*line"):
        assert read(text).pairs() == {(X, Y)}


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "text",
    [
        f"#,target,source\n1,{Y},{X}\n",
        f"# made by hand\n#target\tsource\n{Y}\t{X}\n",
        f'# source, target\nsource,target\n# see {P}\n# a 3" nail, "or so\n{X},{Y}\n',
        sssom(ROW).replace("subject_id", "#subject_id"),
        f"{CURIE_MAP}#see_also: [{P}, {Q}, {Y}]\n{X},{Y}\n",
    ],
    ids=range(5),
)
def test_headers_and_comments_that_start_with_a_hash(read, text):
    assert read(text).pairs() == {(X, Y)}


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "columns", ["Reviewer Label | Predicate-Modifier", "reviewer_label | predicate_modifier"]
)
def test_a_column_added_twice_counts(read, columns):
    text = sssom(f"{ROW} |  |  | Cy | Not", columns=f"reviewer_label | predicate_modifier | {columns}")
    [only] = read(text).records
    assert (only.verdict, only.extras) == (Verdict(False, "Cy"), ())


def test_a_relation_in_a_repeated_column_counts(read):
    assert claims(read(f"source,target,relation,Relation\n{X},{Y},,<\n")) == [("x", Relation.NARROWER, "y")]


def test_repeated_columns_that_differ_are_both_kept(read):
    with pytest.warns(StorematchWarning, match="two columns for reviewer_label.*'Ann', not 'Cy', at line 5"):
        [only] = read(sssom(f"{ROW} | Ann | Cy", columns="reviewer_label | Reviewer Label"))
    assert (only.verdict.who, [value for _, value in only.extras]) == ("Ann", ["Cy"])


def test_a_column_that_only_resembles_a_verdict_is_reported(read):
    with pytest.warns(StorematchWarning, match="'Reviewer' is kept as text"):
        assert read(sssom(f"{ROW} | Cy", columns="Reviewer")).records[0].verdict is None


def test_repeated_keys(read):
    ends = f'"subject_id": "{X}", "predicate_id": "skos:exactMatch", "object_id": "{Y}"'
    [only] = read(
        f'{{"Mappings": [{{{ends}, "Predicate_Modifier": "Not", "predicate_modifier": ""}}]}}'
    ).records
    assert only.negated
    with pytest.warns(StorematchWarning, match="'a' is given twice"):
        read(sssom(ROW, head=f"{CURIE_MAP}#  a: {B}\n"))


@pytest.mark.parametrize("extension", [".sssom.tsv", ".csv"])
@pytest.mark.parametrize("case", [str.upper, str.title])
def test_headers_in_another_case(read, written, extension, case):
    record = replace(REVIEWED, extras=(("http://example.org/ext#weight", "3"),) * (extension != ".csv"))
    *above, header, row = written([record], extension).read_text().splitlines()
    text = "\n".join([*above, case(header), row, ""]).replace("#curie_map", case("#curie_map"))
    assert read(text).records == (record,)


def test_a_justification_in_another_case_is_a_verdict(read):
    [only] = read(sssom(f"{ROW} | SEMAPV:manualmappingcuration", columns="mapping_justification"))
    assert only.accepted


@pytest.mark.parametrize("extension", [*SSSOM, ".rdf", ".csv"])
@pytest.mark.parametrize("who", ["Ann\\", "Ann\\\\", "\\\\lab\\ann", "a\\|b", "a\\\\|b\\"])
def test_backslashes_in_a_name(round_trip, extension, who):
    assert round_trip([pair(verdict=Verdict(True, who))], extension).records[0].verdict.who == who


@given(values=st.lists(st.text("a\\|", min_size=1)))
def test_a_list_comes_back_from_its_text(values):
    assert split_values("author_label", join_values("author_label", values)) == values


def test_the_escapes_of_sssom_tsv(read, written):
    alignment = read(sssom(ROW + r" | a\\b|c\\|d\\\|e\\", columns="creator_label"))
    [mapping] = json.loads(written(alignment, ".json").read_text())["mappings"]
    assert mapping["creator_label"] == ["a\\b", "c\\", "d\\|e\\"]


@pytest.mark.parametrize("column", ["comment", "reviewer_label"])
@pytest.mark.parametrize("start", ["", "a,b"])
def test_a_long_quoted_cell_needs_little_memory(read, written, column, start):
    cell = start + "x" * 10_500_000
    text = f'source,target,{column}\n{X},{Y},"{cell}"\n'
    tracemalloc.start()
    try:
        path = written(read(text), ".json")
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert (peak < 20 * len(cell), f'"{cell}"' in path.read_text()) == (True, True)


def test_a_nul_in_a_literal_of_bridge_axioms(read):
    [only] = read(f'<{X}> <{RDFS}label> "a\0b" .\n<{X}> <{OWL}equivalentClass> <{Y}> .\n')
    assert only.source.label == "a\0b"


@pytest.mark.parametrize("extension", SSSOM)
@pytest.mark.parametrize(
    ("alignment", "version"),
    [
        (Alignment((pair(),)), None),
        (Alignment((REVIEWED,)), "1.1"),
        (Alignment((REVIEWED,), metadata=(("sssom_version", "1.0"),)), "1.1"),
        (Alignment((pair(extras=(("curation_rule_text", "by eye"),)),)), None),
        (Alignment((pair(),), metadata=(("curation_rule_text", "by eye"),)), "1.1"),
    ],
)
def test_a_set_states_the_version_that_it_needs(round_trip, extension, alignment, version):
    assert dict(round_trip(alignment, extension).metadata).get("sssom_version") == version
