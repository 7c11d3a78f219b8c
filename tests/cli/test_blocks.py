import json
import re

import pytest

from storematch.matchers.blocks import bmo
from storematch.workflow.blocks.matching import block_matchings, read_blocks
from storematch.workflow.ontologies.stores import opened
from tests.support import A, B, turtle

OURS = {"Tool": "Saw Drill Hammer", "Timber": "Oak Pine Beech", "Date": "Day Month Year"}
THEIRS = {"Tool": "Saw Drill Chisel", "Wood": "Oak Pine Birch", "Date": "Week Day"}


def hierarchy(topics):
    return " ".join(
        f":{kind} rdfs:subClassOf :{top} ." for top, kinds in topics.items() for kind in kinds.split()
    )


def iris(namespace, top, kinds):
    return sorted(namespace + name for name in (top, *kinds.split()))


TOPICS = [
    {"source": iris(A, *ours), "target": iris(B, *theirs)}
    for ours, theirs in zip(OURS.items(), THEIRS.items(), strict=True)
]


@pytest.fixture
def files(tmp_path):
    (tmp_path / "a.ttl").write_text(turtle(hierarchy(OURS) + " :uses a owl:ObjectProperty .", A))
    (tmp_path / "b.ttl").write_text(turtle(hierarchy(THEIRS), B))
    return tmp_path / "a.ttl", tmp_path / "b.ttl"


@pytest.fixture
def blocks(cli, files):
    return lambda *options: cli("blocks", *files, "--kinds", "class", *options)


@pytest.mark.parametrize(
    "options", [(), ("--method", "pbm"), ("--set", "nearest=0", "--set", "normalised=false")]
)
def test_each_topic_becomes_a_block(blocks, tmp_path, options):
    assert blocks("-k", 3, "-o", tmp_path / "blocks.json", *options).status == 0
    written = json.loads((tmp_path / "blocks.json").read_text())
    assert sorted(written["blocks"], key=str) == sorted(TOPICS, key=str)


def test_the_table_names_the_blocks_and_the_summary_their_balance(blocks):
    outcome = blocks("-k", 3)
    assert re.search(r"\d +4 +4 +Timber, Wood", outcome.out)
    assert "The largest has 35% of the entities, and 0 have only one ontology" in outcome.err


def test_every_kind_takes_part_unless_told_otherwise(cli, files):
    assert A + "uses" in cli("blocks", *files, "-k", 3, "-o", "-").out


def test_blocks_are_stored_replaced_and_queried(blocks, cli, tmp_path):
    store = tmp_path / "kb"
    assert blocks("-k", 5, "--store", store, "--name", "topics").status == 0
    written = json.loads(blocks("-k", 3, "--store", store, "--name", "topics", "-o", "-").out)["blocks"]
    with opened(store) as kb:
        assert block_matchings(kb) == ["topics"]
        stored = read_blocks(kb, "topics").blocks
    assert [{"source": list(b.source), "target": list(b.target)} for b in stored] == written
    query = f"""PREFIX sm: <urn:storematch:vocabulary:> SELECT ?partner FROM <urn:storematch:blocks:topics>
        WHERE {{ ?block sm:sourceMember <{A}Month> ; sm:targetMember ?partner }} ORDER BY ?partner"""
    answer = cli("query", query, "--store", store, "--format", "csv").out.split()
    assert answer == ["partner", B + "Date", B + "Day", B + "Week"]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_the_metrics_are_reported(blocks, tmp_path, encoding):
    expected, reference = tmp_path / "expected.json", tmp_path / "reference.sssom.tsv"
    expected.write_text(json.dumps({"blocks": TOPICS}), encoding)
    rows = "".join(f"{A}Saw\towl:equivalentClass\t{B}{name}\n" for name in ("Saw", "Oak"))
    reference.write_text("subject_id\tpredicate_id\tobject_id\n" + rows)
    outcome = blocks("-k", 3, "--expected", expected, "--reference", reference)
    assert outcome.out.splitlines()[-3:] == ["correctness 0.500", "f-measure 1.000", "entropy 0.000"]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ('{"blocks": [', "is not JSON"),
        ("[]", "has no blocks"),
        ('{"blocks": [{"source": "a", "target": []}]}', "Block 1 of"),
        (json.dumps({"blocks": TOPICS * 2}), "in 2 blocks"),
    ],
)
def test_a_bad_file_of_expected_blocks_is_refused(blocks, tmp_path, content, cause):
    (tmp_path / "expected.json").write_text(content)
    outcome = blocks("-k", 3, "--expected", tmp_path / "expected.json")
    assert (outcome.status, outcome.out) == (2, "")
    assert cause in outcome.err


@pytest.mark.parametrize(("method", "trees"), [("bmo", 1), ("pbm", 2)])
def test_the_dendrogram_is_drawn_with_names_as_text(blocks, files, tmp_path, method, trees):
    with files[0].open("a") as file:
        file.write(r' :Tool rdfs:label "$\\bad$ <b> 工具" .')
    for name in ("first.svg", "second.svg"):
        assert "warning" not in blocks("-k", 3, "--method", method, "--dendrogram", tmp_path / name).err
    picture = (tmp_path / "first.svg").read_text()
    assert picture.count(r"$\bad$ &lt;b&gt; 工具") == trees
    assert picture == (tmp_path / "second.svg").read_text()


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (("-k", 12), "too few for 12 blocks"),
        (("-k", 2, "--method", "bmoo"), "Did you mean 'bmo'"),
        (("-k", 2, "--set", "epsilom=3"), "Did you mean 'epsilon'"),
        (("-k", 2, "--set", "largest_share=2"), "from 0 to 1"),
        (("-k", 2, "--name", "topics"), "Give --store too"),
        (("-k", 2, "--kinds", "concept"), "no entities to match"),
        (("-k", 2, "-o", "blocks.rdf"), "must end in .json"),
        (("-k", 2, "--dendrogram", "tree.txt"), "must end in .png"),
    ],
)
def test_bad_usage_is_explained(blocks, options, cause):
    outcome = blocks(*options)
    assert outcome.status == 2
    assert cause in outcome.err


def test_a_relatedness_matrix_past_the_limit_is_refused(blocks, monkeypatch):
    monkeypatch.setattr(bmo, "MOST_CELLS", 100)
    outcome = blocks("-k", 3, "--set", "nearest=0")
    assert outcome.status == 2
    assert "--set nearest=1" in outcome.err
    assert blocks("-k", 3, "--set", "nearest=1").status == 0


def test_block_methods_are_not_methods_of_match(cli):
    names = {method["name"] for method in json.loads(cli("methods", "--json").out)}
    assert names >= {"gmo", "lmo", "falcon"}
    assert not names & {"bmo", "pbm"}
