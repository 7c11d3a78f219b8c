"""Nothing is replaced, displaced or ignored in silence, and a store's refusal costs no result."""

import json
import re
import shutil
from contextlib import closing

import pytest

import storematch
from storematch.store.opening import open_store
from storematch.workflow.review.service import ReviewService
from tests.proxy import Reply, failing, proxy
from tests.reviewing import aligned, declared, pair
from tests.support import REFERENCE, SHOP, WORKSHOP, turtle

QUICKLY = ("--method", "strings")


@pytest.fixture
def told(cli, kb, tmp_path, monkeypatch):
    """The warnings of a command that succeeds on the store."""
    monkeypatch.chdir(tmp_path)
    (tmp_path / "pets.ttl").write_text(
        turtle("<urn:x:pets> a owl:Ontology ." + declared("Class", "Cat Pump"))
    )

    def run(*arguments):
        outcome = cli(*arguments, "--store", kb)
        assert outcome.status == 0, outcome.err
        return "\n".join(line for line in outcome.err.splitlines() if line.startswith("warning:"))

    return run


def test_loading_under_a_taken_name(told, tmp_path):
    assert told("match", "workshop", "shop", "--name", "m", *QUICKLY) == ""
    assert told("blocks", "workshop", "shop", "-k", 2, "--name", "topics") == ""
    assert told("load", SHOP) == ""
    (tmp_path / "v2.owl").write_text(SHOP.read_text().replace("sold by", "offered by"))
    stale = "Stale now, until made again: the alignment 'm', the block matching 'topics'."
    assert (
        told("load", "v2.owl", "--name", "shop") == f"warning: 'shop' is replaced by a new version. {stale}"
    )
    said = told("load", "pets.ttl", "--name", "shop")
    assert "v2.owl. It is replaced by <urn:x:pets> from" in said and said.endswith(stale)


def test_an_ontology_with_no_iri_is_known_by_its_file(told, tmp_path):
    for file, term in (("a.ttl", "Cat"), ("a.ttl", "Dog")):
        (tmp_path / file).write_text(turtle(declared("Class", term)))
        assert told("load", file) == ""
    (tmp_path / "b.ttl").write_text(turtle(declared("Class", "Car")))
    assert "does not seem to be a version" in told("load", "b.ttl", "--name", "a")


def test_matching_an_edited_file_names_what_goes_stale(told, tmp_path):
    for name in ("one", "two"):
        assert told("match", "pets.ttl", "shop", "--name", name, *QUICKLY) == ""
    with open("pets.ttl", "a") as file:
        file.write(declared("Class", "Dog"))
    assert told("match", "pets.ttl", "shop", "--name", "two", *QUICKLY).endswith(
        "again: the alignment 'one'."
    )


@pytest.mark.parametrize(
    ("command", "what"), [(("match", *QUICKLY), "alignment"), (("blocks", "-k", 2), "block matching")]
)
def test_a_result_of_other_ontologies(told, command, what):
    for sides in (("workshop", "shop"), ("workshop", "shop"), ("shop", "workshop")):
        assert told(*command, *sides, "--name", "m") == ""
    said = told(*command, "pets.ttl", "shop", "--name", "m")
    assert f"Replaced the {what} 'm' of shop and workshop by one of pets and shop." in said


def test_matching_over_an_imported_alignment(told):
    told("import", REFERENCE, "--name", "m", "--source", "workshop", "--target", "shop")
    assert "'m', which was imported" in told("match", "workshop", "shop", "--name", "m", *QUICKLY)


def test_an_acceptance_that_will_displace_a_pair(cli, kb, told):
    told("match", "workshop", "shop", "--name", "m")
    assert (
        told("accept", "m", "Tyre", "tire")
        == told("accept", "m", "Pump", "bike", "--relation", "related")
        == ""
    )
    said = told("accept", "m", "Stand", "pump")
    assert "Stand = pump shares a term with Pump = pump" in said and "next match will displace" in said
    again = cli("match", "workshop", "shop", "--name", "m", "--store", kb).out
    assert ["Pump", "=", "pump"] not in [line.split()[:3] for line in again.splitlines()]
    assert "Both are accepted" in told("accept", "m", "Pump", "pump")


def test_a_cardinality_that_allows_both_displaces_nothing(told):
    told("match", "workshop", "shop", "--name", "m", "--cardinality", "n:1")
    assert told("accept", "m", "Stand", "pump") == ""
    assert "with Tyre = tire" in told("accept", "m", "Tyre", "bike")


def test_the_review_page_is_told_in_its_answer(kb, told, recwarn):
    told("match", "workshop", "shop", "--name", "m")
    with closing((service := ReviewService(kb)).lease):
        [notice] = service.decide("m", "accept", ("Stand", "pump"))["notices"]
    assert "shares a term with Pump = pump" in notice and not recwarn


def test_python_gets_the_warnings_too(any_store, request):
    pairs = [pair("Cat", "Feline"), pair("Dog", "Hound")]
    store = open_store(any_store, create=True)
    request.addfinalizer(store.close)
    aligned(declared("Class", "Cat Dog"), declared("Class", "Feline Hound"), pairs, store)
    kb = storematch.Workspace(store)
    kb.accept("ab", "Cat", "Feline", who="kim")
    for action, said in (
        (lambda: kb.reject("ab", "Cat", "Feline", who="lee"), "verdict of kim, who accepted Cat = Feline"),
        (lambda: kb.accept("ab", "Cat", "Hound"), "shares a term with Dog = Hound"),
        (lambda: kb.load(SHOP, "b"), "not seem to be a version of it.*the alignment 'ab'"),
        (lambda: kb.match(WORKSHOP, "b", "ab", method="strings"), "of a and b by one of workshop and b"),
        (lambda: kb.match("a", "b", method="strings", encoding="latin-1"), "--encoding has no effect"),
        (lambda: kb.match("a", "b", threshold=0.9, settings={"threshold": 0.1}), "threshold=0.1 has no"),
    ):
        with pytest.warns(storematch.StorematchWarning) as caught:
            action()
        assert any(re.search(said, str(warning.message)) for warning in caught), said


MATCH = ("match", "workshop", "shop", *QUICKLY)


@pytest.mark.parametrize(
    ("command", "said"),
    [
        ((*MATCH, "--format", "sssom", "--annotate"), "--format and --annotate have no effect without -o"),
        ((*MATCH, "-o", "m.rdf", "--annotate"), "--annotate has no effect on Alignment XML"),
        ((*MATCH, "--base", "urn:x:"), "--base has no effect on what is in a store"),
        ((*MATCH, "--threshold", 0.9, "--set", "selection.threshold=0.2"), "threshold=0.2 has no effect"),
        ((*MATCH, "--set", "threshold=0.2", "--set", "threshold=0.9"), "--set threshold=0.2 has no effect"),
        (("match", "pets.ttl", "shop", "--source-store", "kb2", *QUICKLY), "named for it has no effect"),
        (("match", "pets.ttl", "shop", "-o", "pets.ttl", *QUICKLY), "pets.ttl is an input too"),
        (("match-all", "--format", "csv", *QUICKLY), "--format has no effect without -o"),
        (("match-all", "--fetch-imports", *QUICKLY), "--fetch-imports has no effect"),
        (("blocks", "workshop", "shop", "-k", 2, "--encoding", "utf-8"), "--encoding has no effect"),
        (("query", "--list", "-o", "q.csv"), "-o has no effect with --list"),
        (("query", "ASK {}", "--show-query", "--format", "csv"), "--format has no effect with --show-query"),
    ],
)
def test_an_option_without_effect(cli, told, command, said):
    if "kb2" in command:
        cli("load", SHOP, "--store", "kb2")
    assert said in told(*command)


def test_options_that_have_their_effect_are_silent(told):
    assert (
        told("match", "pets.ttl", "shop", "--base", "urn:x:", "--format", "sssom", "-o", "-", *QUICKLY) == ""
    )
    assert told("match-all", "pets.ttl", "shop", "--encoding", "utf-8", *QUICKLY) == ""


def test_a_name_that_hides_a_file(told):
    shutil.copy("pets.ttl", "shop")
    assert "For the file, write ./shop." in told(*MATCH)


def test_a_batch_that_replaces_an_edited_file(told):
    batch = ("match-all", "-o", "out", "--format", "sssom", *QUICKLY)
    assert told(*batch) == told(*batch, "--threshold", 0.9) == ""
    with open("out/shop-workshop.sssom.tsv", "a") as file:
        file.write("\n")
    assert "shop-workshop.sssom.tsv, which was edited" in told(*batch, "--threshold", 0.9)


@pytest.fixture
def read_only(cli, oxigraph_url):
    """An endpoint with both ontologies and an alignment, which refuses every write."""
    assert cli("match", WORKSHOP, SHOP, "--name", "m", "--store", oxigraph_url, *QUICKLY).status == 0
    refusing = failing(
        lambda _: Reply(403), times=99, when=lambda request: not request.path.startswith("/query")
    )
    with proxy(oxigraph_url, refusing) as server:
        yield server.url


@pytest.mark.parametrize(
    ("command", "file"),
    [
        (MATCH, "out.sssom.tsv"),
        (("blocks", "workshop", "shop", "-k", 2), "out.json"),
        (("translate", WORKSHOP, "--through", "m"), "out.nt"),
    ],
)
def test_the_output_is_written_though_the_store_refuses(cli, read_only, tmp_path, command, file):
    output, expected = tmp_path / file, tmp_path / f"expected-{file}"
    assert cli(*command, "--store", read_only, "-o", expected).status == 0
    outcome = cli(*command, "--store", read_only, "-o", output, "--name", "new")
    assert outcome.status == 3 and f"was written to {output} all the same" in outcome.err
    assert len(output.read_text().splitlines()) == len(expected.read_text().splitlines()) > 5
    outcome = cli(*command, "--store", read_only, "--name", "new")
    assert outcome.status == 3 and "all the same" not in outcome.err


def test_a_batch_writes_its_files_though_the_store_refuses(cli, read_only, tmp_path):
    outcome = cli("match-all", "--store", read_only, "-o", tmp_path / "out", "--json", *QUICKLY)
    [result] = json.loads(outcome.out)
    assert (outcome.status, result["status"]) == (3, "failed")
    assert len(storematch.read_alignment(result["file"])) > 5
