import json
import shutil
from collections import Counter

import pytest

import storematch
from storematch.features.ontology import Ontology
from storematch.workflow.match.batch import working
from tests.support import REFERENCE, SHOP, WORKSHOP, turtle

SPANNER = "http://example.org/workshop#Spanner"
FILES = ("workshop.ttl", "shop.owl", "small.ttl")
PAIRS = ("workshop-shop", "workshop-small", "shop-small")
SMALL = ":Bicycle a owl:Class . :Wrench a owl:Class ; rdfs:subClassOf [ owl:complementOf :Bicycle ] ."


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for file in (WORKSHOP, SHOP):
        shutil.copy(file, tmp_path)
    (tmp_path / "small.ttl").write_text(turtle(SMALL))


@pytest.fixture
def statuses(cli):
    def run(*arguments):
        return {
            entry["name"]: entry["status"] for entry in json.loads(cli("match-all", *arguments, "--json").out)
        }

    return run


def each(*statuses):
    return dict(zip(PAIRS, statuses, strict=True))


def test_every_pair_is_what_match_gives(cli, tmp_path):
    options = ("--format", "turtle", "--threshold", "0.6", "--subsumptions")
    outcome = cli("match-all", *FILES, "-o", "deep/out", *options)
    assert (outcome.status, outcome.err.splitlines()[-1]) == (0, "3 matched, 0 current already, 0 failed.")
    for name, (first, second) in zip(PAIRS, ((0, 1), (0, 2), (1, 2)), strict=True):
        cli("match", FILES[first], FILES[second], "-o", "one.ttl", *options)
        assert (tmp_path / f"deep/out/{name}.ttl").read_bytes() == (tmp_path / "one.ttl").read_bytes()


def test_one_against_many_leaves_out_itself_and_repeats(statuses):
    found = statuses(*FILES, "./small.ttl", "--against", "./shop.owl", "-o", "out", "--name-prefix", "v1.")
    assert list(found) == ["v1.workshop-shop", "v1.small-shop"]


def test_each_ontology_is_extracted_once(statuses, monkeypatch):
    asked, select = Counter(), Ontology.select

    def counting(ontology, query):
        asked[ontology.title, query] += 1
        return select(ontology, query)

    monkeypatch.setattr(Ontology, "select", counting)
    statuses(*FILES, "-o", "out")
    assert ({title for title, _ in asked}, set(asked.values())) == (set(FILES), {1})


@pytest.mark.parametrize("content", ["<html>Not found", turtle("<urn:x:a> a owl:Ontology .")])
def test_it_goes_on_past_a_pair_that_fails(cli, statuses, tmp_path, content):
    (tmp_path / "shop.owl").write_text(content)
    outcome = cli("match-all", *FILES, "-o", "out")
    assert outcome.status == 2
    assert "error: workshop-shop: " in outcome.err
    assert [file.name for file in tmp_path.glob("out/*.rdf")] == ["workshop-small.rdf"]
    shutil.copy(SHOP, tmp_path)
    assert statuses(*FILES, "-o", "out") == each("matched", "current", "matched")


def test_it_goes_on_past_a_file_that_cannot_be_written(statuses, tmp_path):
    (tmp_path / "out/workshop-shop.rdf").mkdir(parents=True)
    assert statuses(*FILES, "-o", "out") == each("failed", "matched", "matched")


def failing_at_second_pair(patch, error):
    run_match, calls = working.run_match, []

    def failing(*arguments):
        calls.append(arguments)
        if len(calls) == 2:
            raise error
        return run_match(*arguments)

    patch.setattr(working, "run_match", failing)


def test_it_goes_on_when_memory_runs_out(cli, monkeypatch):
    failing_at_second_pair(monkeypatch, MemoryError())
    outcome = cli("match-all", *FILES, "-o", "out")
    assert outcome.status == 3
    assert "workshop-small: Out of memory" in outcome.err
    assert "2 matched" in outcome.err


@pytest.mark.parametrize("place", ["-o", "--store"])
def test_it_resumes_after_an_interruption(cli, statuses, monkeypatch, place):
    with monkeypatch.context() as patch:
        failing_at_second_pair(patch, KeyboardInterrupt())
        assert cli("match-all", *FILES, place, "out").status == 130
    assert statuses(*FILES, place, "out") == each("current", "matched", "matched")


@pytest.mark.parametrize("place", ["-o", "--store"])
def test_only_results_for_the_same_inputs_and_recipe_are_current(statuses, tmp_path, place):
    batch = (*FILES, place, "out")
    statuses(*batch)
    assert statuses(*batch, "--jobs", "1", "--no-cache") == each("current", "current", "current")
    (tmp_path / "small.ttl").write_text(turtle(SMALL + ":Wheel a owl:Class ."))
    assert statuses(*batch) == each("current", "matched", "matched")
    for change in (["--force"], ["--threshold", "0.9"], ["--kinds", "class"], ["--background", "shop.owl"]):
        batch += tuple(change) if change != ["--force"] else ()
        assert set(statuses(*batch, *change).values()) == {"matched"}, change


def test_a_changed_import_or_base_is_a_changed_input(statuses, tmp_path):
    (tmp_path / "small.ttl").write_text(turtle(SMALL + "<> owl:imports <urn:x:base> . <#Saw> a owl:Class ."))
    batch = ("small.ttl", "shop.owl", "-o", "out", "--base")
    assert [statuses(*batch, f"http://example.org/{n}")["small-shop"] for n in (1, 1, 2)] == [
        "matched",
        "current",
        "matched",
    ]
    (tmp_path / "small.ttl").write_text(turtle(SMALL + "<> a owl:Ontology ; owl:imports <base.ttl> ."))
    seen = []
    for body in (":A a owl:Class .", ":A a owl:Class .", ":B a owl:Class ."):
        (tmp_path / "base.ttl").write_text(turtle(body))
        seen.append(statuses(*batch[:-1])["small-shop"])
    assert seen == ["matched", "current", "matched"]


def test_a_file_that_is_gone_or_damaged_is_made_again(statuses, tmp_path):
    statuses(*FILES, "-o", "out")
    (tmp_path / "out/workshop-shop.rdf").unlink()
    (tmp_path / "out/shop-small.rdf").write_text("<rdf")
    assert statuses(*FILES, "-o", "out") == each("matched", "current", "matched")


def test_verdicts_stand_and_a_new_one_calls_for_a_new_match(cli, statuses, kb, tmp_path):
    assert statuses("--store", kb) == {"shop-workshop": "matched"}
    assert cli("reject", "shop-workshop", "wrench", SPANNER, "--store", kb).status == 0
    assert statuses("--store", kb) == {"shop-workshop": "matched"}
    assert statuses("--store", kb, "-o", "out") == {"shop-workshop": "current"}
    with storematch.open(kb) as workspace:
        stored = workspace.alignment("shop-workshop")
        assert stored == workspace.match("shop", "workshop", name="shop-workshop")
    assert [c.target.iri for c in stored.records if c.verdict and not c.holds] == [SPANNER]
    assert storematch.read_alignment("out/shop-workshop.rdf").pairs() == stored.pairs()


def test_another_alignment_of_the_same_name_is_kept(cli, statuses, kb):
    sides = ("--source", "workshop", "--target", "shop")
    cli("import", REFERENCE, "--store", kb, "--name", "workshop-shop", *sides)
    cli("load", "small.ttl", "--store", kb)
    cli("match", "small", "shop", "--store", kb, "--name", "workshop-small")
    batch = ("workshop", "shop", "small", "--store", kb)
    assert statuses(*batch) == each("failed", "failed", "matched")
    assert statuses(*batch, "--force") == each("matched", "matched", "matched")


def test_files_of_one_name_are_told_apart_by_their_folders(statuses, tmp_path):
    for version in ("v1", "v2"):
        (tmp_path / version).mkdir()
        shutil.copy("small.ttl", version)
    assert list(statuses("v1/small.ttl", "v2/small.ttl", "-o", "out")) == ["v1-small-v2-small"]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (FILES, "needs a place for its results"),
        (("shop.owl", "./shop.owl", "-o", "out"), "at least two different"),
        ((*FILES, "-o", "shop.owl"), "as a folder"),
        ((*FILES, "-o", "out", "--format", "ssom"), "Did you mean 'sssom'"),
        ((*FILES, "-o", "out", "--method", "nothing"), "nothing"),
        ((*FILES, "-o", "out", "--name-prefix", "../"), "cannot be a name"),
        (("a-b", "c", "a", "b-c", "-o", "out"), "both be named 'a-b-c'"),
    ],
)
def test_bad_usage_is_refused_before_any_work(cli, tmp_path, arguments, message):
    outcome = cli("match-all", *arguments)
    assert (outcome.status, message in outcome.err, (tmp_path / "out").exists()) == (2, True, False)


def test_the_api_on_an_endpoint(oxigraph_url):
    with storematch.open(oxigraph_url) as workspace:
        names = [workspace.load(file, name=f"batch{number}") for number, file in enumerate(FILES[:2])]
        try:
            [first], [second] = workspace.match_all(names), workspace.match_all(names)
            assert (first.status, second.status) == ("matched", "current")
            assert workspace.alignment(first.name).pairs() == storematch.match(*FILES[:2]).pairs()
        finally:
            for name in names:
                workspace.drop(name, cascade=True)


def test_a_result_can_be_reported_from_the_api(kb, tmp_path):
    with storematch.open(kb) as workspace:
        [outcome] = workspace.match_all(["workshop"], against="shop")
        workspace.report(outcome.name, "report.html")
    assert "wrench" in (tmp_path / "report.html").read_text()
