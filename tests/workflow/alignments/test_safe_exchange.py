"""Files as people edit them, through the command line: nothing is lost or misread in silence."""

import json
from dataclasses import replace

import pytest

import storematch
from storematch.formats.alignments.io import FORMATS, read_alignment
from storematch.model.correspondence import Removal
from storematch.model.vocabulary import SEMAPV, SKOS
from storematch.store.schema.records import read_records
from storematch.workflow.ontologies.stores import opened
from tests.formats.alignments.helpers import CURIE_MAP, sssom
from tests.support import A, B, turtle

COLUMNS = "predicate_modifier | reviewer_label | review_date"
KILN, GLAZE = (f"a:{name} | skos:exactMatch | b:{name}" for name in ("Kiln", "Glaze"))
ONLY_KILN = {(A + "Kiln", B + "Kiln")}
THIRD = "http://example.org/c#"


@pytest.fixture
def run(cli, tmp_path, monkeypatch):
    """A command that must succeed, in a folder with a.ttl and b.ttl."""
    monkeypatch.chdir(tmp_path)
    for name, namespace in (("a", A), ("b", B)):
        classes = ":Kiln a owl:Class . :Glaze a owl:Class . :Slip a owl:Class ."
        (tmp_path / f"{name}.ttl").write_text(turtle(classes, namespace))

    def succeeding(line, *more):
        outcome = cli(*line.split(), *more)
        assert outcome.status == 0, outcome.err
        return outcome

    return succeeding


@pytest.fixture
def save(tmp_path):
    def write(*rows, name="in.tsv", columns=COLUMNS):
        (tmp_path / name).write_text(sssom(*rows, columns=columns, head=f"{CURIE_MAP}#  c: {THIRD}\n"))

    return write


def imported(run, file="in.tsv"):
    return run(f"import {file} --store kb --name ab --source a.ttl --target b.ttl")


def axioms():
    with opened("kb") as store:
        return set(store.select("SELECT * { ?s ?p ?o }", ["urn:storematch:alignment:ab"]).rows("s", "o"))


def stored(name="ab"):
    with opened("kb") as store:
        return read_records(store, name)


@pytest.mark.parametrize(
    "denial",
    [f"{GLAZE} | Not | kim", f"{GLAZE} | Not", "b:Glaze | owl:equivalentClass | a:Glaze | Not | kim"],
)
def test_not_outranks_a_prediction_on_every_road(run, save, denial):
    save(KILN, GLAZE, denial)
    save(KILN, name="kiln.tsv")
    save("b:Kiln | skos:exactMatch | c:Oven", "b:Glaze | skos:exactMatch | c:Enamel", name="onward.tsv")
    for name in FORMATS:
        assert "Rows set aside" in run(f"convert in.tsv out --format {name}").err
        back = read_alignment("out")
        assert (back.pairs(), len(back.records)) == (
            ONLY_KILN,
            3 if name.startswith(("sssom", "xlsx")) else 1,
        )
    imported(run)
    assert axioms() == stored().pairs() == ONLY_KILN
    assert "0 added, 0 removed" in run("diff kiln.tsv in.tsv").err
    assert json.loads(run("evaluate in.tsv kiln.tsv --json").out)["precision"] == 1
    run("compose in.tsv onward.tsv -o out.csv")
    assert read_alignment("out.csv").pairs() == {(A + "Kiln", THIRD + "Oven")}
    run("match a.ttl b.ttl --input in.tsv -o out.csv")
    assert read_alignment("out.csv").pairs() == ONLY_KILN | {(A + "Slip", B + "Slip")}


@pytest.mark.parametrize(
    ("rows", "holding"),
    [
        ((f"{GLAZE} |  | ann", f"{GLAZE} | Not"), 1),
        ((f"{GLAZE} |  | ann", f"{GLAZE} | Not | kim"), 0),
        ((f"{GLAZE} |  | ann | 2024-03-05", f"{GLAZE} | Not | kim | 2024-03-04"), 1),
        ((f"{GLAZE} |  | ann | 2024-03-04", f"{GLAZE} | Not | kim | 2024-03-04"), 0),
        (("a:Glaze | skos:broadMatch | b:Glaze", f"{GLAZE} | Not | kim"), 1),
        (("a:Glaze | skos:broadMatch | b:Glaze", "b:Glaze | skos:narrowMatch | a:Glaze | Not"), 0),
    ],
)
def test_which_of_two_rows_counts(run, save, rows, holding):
    for order in (rows, rows[::-1]):
        save(*order)
        assert len(read_alignment("in.tsv")) == holding


def test_a_pair_that_a_file_denied_can_be_accepted_and_that_undone(run, save):
    save(GLAZE, f"{GLAZE} | Not | kim", f"{GLAZE} | Not | bo")
    imported(run)
    assert "rejected" in run("explain ab Glaze Glaze --store kb --json").out
    run("accept ab Glaze Glaze --store kb")
    run("export ab --store kb -o out.sssom.tsv")
    assert axioms() == read_alignment("out.sssom.tsv").pairs() == {(A + "Glaze", B + "Glaze")}
    run("undo ab Glaze Glaze --store kb")
    assert axioms() == stored().pairs() == set()
    run("store verify --store kb")


def without_ext_columns(path):
    lines = path.read_text().splitlines()
    header = next(line for line in lines if not line.startswith("#"))
    width = sum(not name.startswith("ext_") for name in header.split("\t"))
    path.write_text("".join("\t".join(line.split("\t")[:width]) + "\n" for line in lines))


@pytest.fixture
def outdated(run, save, tmp_path):
    """An export with Ann's acceptance, dated only by the day."""
    save(KILN, GLAZE)
    imported(run)
    run("accept ab Glaze Glaze --store kb --who Ann")
    run("export ab --store kb -o old.sssom.tsv")
    without_ext_columns(tmp_path / "old.sssom.tsv")


@pytest.mark.parametrize("verdict", ["reject", "accept"])
def test_a_verdict_that_the_store_has_overruled_does_not_come_back(run, outdated, verdict):
    run(f"{verdict} ab Glaze Glaze --store kb --who Di -m again")
    assert "later ones" in imported(run, "old.sssom.tsv").err
    assert [(c.verdict.who, c.verdict.comment) for c in stored().records if c.verdict] == [("Di", "again")]


def test_an_unchanged_verdict_comes_back_without_a_word(run, outdated):
    before = stored().records
    assert "warning" not in imported(run, "old.sssom.tsv").err
    assert [c.verdict for c in stored().records] == [c.verdict for c in before]


@pytest.mark.parametrize(
    "command", ["import in.tsv --source a.ttl --target b.ttl", "match a.ttl b.ttl --input in.tsv"]
)
@pytest.mark.parametrize(("cells", "words"), [("Not | kim", "may be later"), ("Not", "name no reviewer")])
def test_an_undated_row_against_a_stored_verdict_is_reported(run, save, outdated, command, cells, words):
    save(f"{GLAZE} | {cells}")
    said = " ".join(run(f"{command} --store kb --name ab").err.split())
    assert words in said
    assert "accepted by Ann" in said
    assert ((A + "Glaze", B + "Glaze") in axioms()) == (cells == "Not")


def test_an_unsigned_not_does_not_go_in_silence(run, save):
    save(f"{GLAZE} | Not")
    imported(run)
    save(GLAZE)
    assert "no longer marked" in imported(run).err


def match_with_a_removal(kb):
    with storematch.open(kb) as store:
        matched = store.match("workshop", "shop")
        removed = replace(
            matched[0], removed="With this pair, a class has no members.", removal=Removal.CONFLICT
        )
        records = [removed, *(record for record in matched.records if record != matched[0])]
        store.import_alignment(matched.with_records(records), "ws", source="workshop", target="shop")


@pytest.mark.parametrize("extension", [".sssom.tsv", ".rdf", ".csv", ".ttl"])
def test_what_repair_removed_outlasts_a_round_trip(cli, kb, run, extension):
    match_with_a_removal(kb)
    removed = [c for c in stored("ws").records if c.removed]
    run(f"export ws --store kb -o out{extension}")
    again = f"import out{extension} --store kb --name ws --source workshop --target shop"
    assert "warning" not in run(again).err
    assert [c for c in stored("ws").records if c.removed] == removed != []


@pytest.mark.parametrize(("listed", "words"), [(True, "are back"), (False, "are forgotten")])
def test_what_repair_removed_does_not_go_in_silence(kb, run, tmp_path, listed, words):
    match_with_a_removal(kb)
    gone = next(c for c in stored("ws").records if c.removed)
    other = next(iter(stored("ws"))).target.iri
    (tmp_path / "in.csv").write_text(f"{gone.source.iri},{gone.target.iri if listed else other}\n")
    said = run("import in.csv --store kb --name ws --source workshop --target shop").err
    assert words in " ".join(said.split())


@pytest.mark.parametrize(
    ("backwards", "forwards"),
    [
        (SKOS + "broadMatch", SKOS + "narrowMatch"),
        (SKOS + "narrowMatch", SKOS + "broadMatch"),
        (SKOS + "exactMatch", SKOS + "exactMatch"),
        (SEMAPV + "crossSpeciesExactMatch", SEMAPV + "crossSpeciesExactMatch"),
        (SEMAPV + "crossSpeciesNarrowMatch", SEMAPV + "crossSpeciesBroadMatch"),
    ],
)
def test_a_turned_row_keeps_its_predicate_on_every_road(run, save, backwards, forwards):
    save(KILN, f"b:Slip | {backwards} | a:Glaze | v2", columns="subject_source_version")
    save(KILN, f"a:Glaze | {forwards} | b:Slip", name="forwards.tsv")
    assert "not in its ontology" not in imported(run).err
    run("export ab --store kb -o exported.sssom.tsv")
    run("convert in.tsv converted.sssom.json --source a.ttl --target b.ttl")
    run("match a.ttl b.ttl --input in.tsv -o matched.sssom.tsv")
    for file in ("exported.sssom.tsv", "converted.sssom.json", "matched.sssom.tsv"):
        [turned] = [c for c in read_alignment(file) if c.pair == (A + "Glaze", B + "Slip")]
        assert (turned.predicate, turned.extras) == (forwards, (("object_source_version", "v2"),))
    assert "0 added, 0 removed, 0 changed" in run("diff forwards.tsv in.tsv").err


def test_a_predicate_without_a_known_inverse_is_never_turned(run, save):
    save(KILN, "b:Slip | c:derivesFrom | a:Glaze")
    said = imported(run).err
    assert ("stay so" in said, "not in its ontology" in said) == (True, False)
    assert (B + "Slip", A + "Glaze") in stored().pairs()
    assert "Left out 1" in run("match a.ttl b.ttl --input in.tsv -o out.csv").err
    assert (A + "Glaze", B + "Slip") not in read_alignment("out.csv").pairs()


def test_rows_without_a_pair_turn_with_their_set(run, save):
    save("b:Kiln | skos:exactMatch | a:Kiln", "b:Slip | skos:broadMatch | sssom:NoTermFound")
    out = run("convert in.tsv - --format sssom --source a.ttl --target b.ttl").out
    assert "sssom:NoTermFound\tskos:narrowMatch\tb:Slip" in out


def test_compose_uses_the_rows_that_run_against_the_others(run, save):
    save(KILN, "b:Glaze | skos:broadMatch | a:Glaze")
    save("b:Kiln | skos:exactMatch | c:Oven", "c:Enamel | skos:exactMatch | b:Glaze", name="onward.tsv")
    run("compose in.tsv onward.tsv -o out.csv")
    found = [(c.source.name, c.relation, c.target.name) for c in read_alignment("out.csv")]
    assert found == [("Glaze", "broader", "Enamel"), ("Kiln", "equivalent", "Oven")]
