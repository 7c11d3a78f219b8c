import csv
import io
from dataclasses import replace

import pytest

from storematch.formats.alignments.io import read_alignment
from storematch.model import Alignment, Entity, InputError, Kind, Relation, StorematchWarning, Verdict
from storematch.model.vocabulary import SEMAPV, SKOS
from tests.formats.alignments.helpers import CURIE_MAP, claims, pair, sssom
from tests.support import A, B

ROW = "a:x | skos:exactMatch | b:y"
MANUAL = "semapv:ManualMappingCuration"
REVIEWED = pair(
    justification=SEMAPV + "LexicalMatching",
    confidence=0.5,
    verdict=Verdict(False, "kim", "2024-03-04T05:06:07Z", 'no; "really", no', Relation.EQUIVALENT),
)


def test_skos_names_what_the_target_is(read):
    alignment = read(sssom("a:dog | skos:broadMatch | b:animal"))
    assert claims(alignment) == [("dog", Relation.NARROWER, "animal")]


def test_an_owl_predicate_tells_the_kinds(read):
    [only] = read(sssom("a:x | owl:sameAs | b:y"))
    assert only.source.kind is only.target.kind is Kind.INDIVIDUAL


def test_a_files_predicate_is_kept_until_the_relation_changes(written):
    record = pair(predicate=SKOS + "exactMatch")
    assert "\tskos:exactMatch\t" in written([record], ".sssom.tsv").read_text()
    changed = replace(record, relation=Relation.NARROWER)
    assert "\trdfs:subClassOf\t" in written([changed], ".sssom.tsv").read_text()


def test_external_metadata(tmp_path):
    (tmp_path / "pairs.sssom.tsv").write_text(sssom(ROW, head=""))
    (tmp_path / "pairs.sssom.yml").write_text(f"curie_map:\n  a: {A}\n  b: {B}\nmapping_set_version: 1.10\n")
    alignment = read_alignment(tmp_path / "pairs.sssom.tsv")
    assert alignment.pairs() == {(A + "x", B + "y")}
    assert dict(alignment.metadata)["mapping_set_version"] == "1.10"


def test_a_mapping_set_is_no_mapping(read, written):
    text = written([pair()], ".sssom.ttl").read_text()
    assert len(read(text.replace("MappingSet ;", "MappingSet ; sssom:confidence 0.5 ;"))) == 1


def test_comments_added_below_the_metadata_do_not_change_it(read):
    about = dict(read(sssom(ROW, head=CURIE_MAP + "#comment: hello\n# a remark\n# Saved: today\n")).metadata)
    assert (about["comment"], about["Saved"]) == ("hello", "today")


def test_columns_prefixes_and_rows_without_a_pair_are_kept(read, written):
    rows = f"{ROW} | mine | a:p|a:q", "a:z | skos:exactMatch | sssom:NoTermFound |  | "
    alignment = read(sssom(*rows, columns="my notes | creator_id", head=CURIE_MAP + "#comment: hello\n"))
    assert len(alignment.records) == 1
    text = written(alignment, ".sssom.tsv").read_text()
    for kept in (
        "\tmy notes\n",
        "\ta:p|a:q\tmine\n",
        "a:z\tskos:exactMatch\tsssom:NoTermFound",
        "#comment: hello",
    ):
        assert kept in text


@pytest.mark.parametrize(
    ("columns", "cells", "verdict", "holds"),
    [
        ("mapping_justification", "semapv:LexicalMatching", None, True),
        ("predicate_modifier", "not", None, False),
        ("mapping_justification", MANUAL, Verdict(True), True),
        ("reviewer_label | review_date", "kim | 4.3.2024", Verdict(True, "kim", "2024-03-04"), True),
        ("reviewer_id | predicate_modifier", "orcid:1 | Not", Verdict(False, "https://orcid.org/1"), False),
        ("reviewer_label | reviewer_agreement", "kim | -0,9", Verdict(False, "kim"), False),
        ("reviewer_label | reviewer_agreement", "kim | 0", None, True),
        (
            "mapping_justification | predicate_modifier | author_label | mapping_date | comment",
            f"{MANUAL} | Not | kim | 3/25/2024 | too wide",
            Verdict(False, "kim", "2024-03-25", "too wide"),
            False,
        ),
    ],
)
def test_verdicts_that_a_curator_types(read, round_trip, columns, cells, verdict, holds):
    alignment = read(sssom(f"{ROW} | {cells}", columns=columns))
    assert [(record.verdict, record.holds) for record in alignment.records] == [(verdict, holds)]
    assert [(r.verdict, r.holds) for r in round_trip(alignment, ".sssom.tsv").records] == [(verdict, holds)]


def test_an_ambiguous_date_is_not_guessed(read):
    with pytest.warns(StorematchWarning, match="date is unclear.*3/4/2024"):
        [only] = read(sssom(f"{ROW} | kim | 3/4/2024", columns="reviewer_label | review_date"))
    assert (only.verdict, only.extras) == (Verdict(True, "kim"), (("review_date", "3/4/2024"),))


def test_a_verdict_is_in_standard_columns(written):
    lines = written([REVIEWED], ".sssom.tsv").read_text().splitlines()
    [row] = csv.DictReader((line for line in lines if not line.startswith("#")), delimiter="\t")
    standard = ("mapping_justification", "predicate_modifier", "reviewer_label", "review_date", "comment")
    assert [row[slot] for slot in standard] == [MANUAL, "Not", "kim", "2024-03-04", REVIEWED.verdict.comment]


@pytest.mark.parametrize("delimiter", "\t;,")
@pytest.mark.parametrize("quoting", [csv.QUOTE_MINIMAL, csv.QUOTE_ALL])
def test_saved_again_by_a_spreadsheet(read, written, delimiter, quoting):
    title = ("mapping_set_title", 'Nuts, "bolts"; and: more')
    path = written(Alignment((REVIEWED,), metadata=(title,)), ".sssom.tsv")
    rows = list(csv.reader(io.StringIO(path.read_text()), delimiter="\t"))
    local = {"0.5": "0,5", "2024-03-04": "04/03/2024"}
    padded = ([local.get(cell, cell) for cell in row] + [""] * (len(rows[-1]) - len(row)) for row in rows)
    csv.writer(saved := io.StringIO(), delimiter=delimiter, quoting=quoting).writerows(padded)
    alignment = read(saved.getvalue().encode("utf-16"))
    assert alignment.records == (REVIEWED,)
    assert title in alignment.metadata


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (sssom("c:x | skos:exactMatch | b:y"), "line 5: the prefix 'c'"),
        (sssom("a:x |  | b:y"), "line 5: predicate_id is empty"),
        (sssom(f"{ROW} | Maybe", columns="predicate_modifier"), "line 5: the predicate modifier"),
        (sssom(ROW, head="#curie_map: [\n"), "not valid YAML"),
        (sssom(ROW, head="#curie_map: text\n"), "curie_map must"),
        (sssom(ROW, head=CURIE_MAP + "#a: &x [1]\n#b: *x\n"), "line 5: .*aliases"),
        (sssom(f"{ROW} | 1", "a:z | skos:exactMatch | b:cu", columns="confidence")[:-1], "cut short"),
        ('{"mappings": [{"subject_id": "a:x"', "not valid JSON"),
        ('{"mappings": 3}', "list of objects"),
    ],
    ids=range(9),
)
def test_refusals(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)


@pytest.fixture(scope="module")
def varied():
    records = [
        pair(f"{k}-{r}", "y", r, k, predicate="?" if r == "other" else None) for k in Kind for r in Relation
    ]
    odd = Entity("http://example.org/中文/é(1)", None, '"lazy"\trivet\n#2')
    person = Verdict(True, "https://orcid.org/0000-0000-0000-0000", "2024-03-04")
    records += [REVIEWED, replace(pair(), source=odd), pair("own", verdict=person)]
    return Alignment(tuple(records), "http://example.org/a", "http://b")


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("extension", [".sssom.tsv", ".sssom.json", ".sssom.ttl"])
def test_the_sssom_package_validates_ours(written, varied, extension):
    from sssom import parsers, validators

    parse = {
        "tsv": parsers.parse_sssom_table,
        "json": parsers.parse_sssom_json,
        "ttl": parsers.parse_sssom_rdf,
    }
    table = parse[extension.split(".")[-1]](str(written(varied, extension)))
    validators.validate(table, fail_on_error=True)
    assert sorted(map(table.converter.expand, table.df["subject_id"])) == [
        r.source.iri for r in varied.records
    ]
    assert '"lazy"\trivet\n#2' in set(table.df["subject_label"])


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("writer", ["write_table", "write_json", "write_rdf", "write_owl"])
def test_we_read_what_the_sssom_package_writes(read, written, writer):
    from sssom import parsers, writers

    ours = [pair(confidence=0.5), pair("z", relation=Relation.NARROWER, negated=True)]
    getattr(writers, writer)(parsers.parse_sssom_table(written(ours, ".sssom.tsv")), text := io.StringIO())
    theirs = read(text.getvalue())
    assert [(r.pair, r.relation, r.confidence, r.holds) for r in theirs.records] == [
        (r.pair, r.relation, r.confidence, r.holds) for r in ours
    ]
