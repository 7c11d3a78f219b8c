import io
import sys

import pytest

from storematch.formats.alignments.io import read_alignment
from storematch.model import Relation, Verdict
from storematch.store.schema.records import read_records
from storematch.workflow.ontologies.stores import opened
from tests.support import REFERENCE, SHOP, WORKSHOP

W, S = "http://example.org/workshop#", "http://example.org/shop#"
BICYCLE, WHEEL = f"{W}Bicycle,{S}C0102", f"{W}Wheel,{S}C0114"


@pytest.fixture
def table(tmp_path):
    def write(*rows, header="source,target,relation"):
        (tmp_path / "pairs.csv").write_text("\n".join((header, *rows)) + "\n")
        return tmp_path / "pairs.csv"

    return write


@pytest.fixture
def imported(cli, kb):
    return lambda file: cli(
        "import", file, "--store", kb, "--name", "a", "--source", "workshop", "--target", "shop"
    )


def stored(kb):
    with opened(kb) as store:
        axioms = store.select("SELECT * { ?s ?p ?o }", ["urn:storematch:alignment:a"])
        return read_records(store, "a"), sorted(axioms.rows("s", "o"))


@pytest.mark.parametrize("extension", [".rdf", ".sssom.tsv", ".ttl", ".owl"])
def test_import_then_export_gives_the_same_pairs(cli, kb, imported, tmp_path, extension):
    assert imported(REFERENCE).status == 0
    assert cli("export", "a", "--store", kb, "-o", out := tmp_path / f"out{extension}").status == 0
    assert read_alignment(out).pairs() == read_alignment(REFERENCE).pairs() == set(stored(kb)[1])
    assert all(c.target.kind for c in read_alignment(out))
    assert next(c.target.label for c in read_alignment(out) if c.source.name == "Bicycle")


def test_unlike_kinds_and_unknown_entities_are_records_without_axioms(kb, imported, table):
    a_property = next(c.target.iri for c in read_alignment(REFERENCE) if c.source.name[0].islower())
    rows = f"{BICYCLE},=", f"{W}Wheel,{a_property},=", f"{W}Unicorn,{S}C0114,=", f"{WHEEL},?"
    outcome = imported(table(*rows))
    alignment, axioms = stored(kb)
    assert (outcome.status, len(alignment), axioms) == (0, 4, [(W + "Bicycle", S + "C0102")])
    for warning in ("unlike kinds", "Unicorn", "OWL cannot state"):
        assert warning in outcome.err


def test_a_pair_that_runs_backwards_is_turned(kb, imported, table):
    outcome = imported(
        table(f"{S}C0101,{W}Bicycle,>,v2", header="source,target,relation,subject_source_version")
    )
    [only], axioms = stored(kb)
    assert (only.relation, only.extras) == (Relation.NARROWER, (("object_source_version", "v2"),))
    assert axioms == [(W + "Bicycle", S + "C0101")]
    assert "Turned round 1" in outcome.err


def test_a_faulty_file_leaves_the_alignment_as_it_was(kb, imported, table):
    imported(table(f"{BICYCLE},="))
    before = stored(kb)
    outcome = imported(table(f"{WHEEL},=", f"{W}Wheel,,="))
    assert (outcome.status, stored(kb)) == (2, before)
    assert "line 3" in outcome.err


def test_a_verdict_typed_in_an_export_comes_back_with_the_evidence(cli, kb, imported, tmp_path):
    cli("match", "workshop", "shop", "--store", kb, "--name", "a")
    cli("export", "a", "--store", kb, "-o", out := tmp_path / "out.sssom.tsv")
    typed = {"subject_id": "\tpredicate_modifier\treviewer_label", "workshop:Bicycle": "\tNot\tkim"}
    lines = out.read_text().splitlines()
    out.write_text("".join(line + typed.get(line.split("\t")[0], "") + "\n" for line in lines))
    assert imported(out).status == 0
    alignment, axioms = stored(kb)
    [rejected] = [record for record in alignment.records if record.verdict]
    assert rejected.verdict == Verdict(False, "kim", proposed=Relation.EQUIVALENT)
    assert rejected.evidence
    assert rejected.pair not in axioms


def test_a_verdict_outlives_the_next_import(kb, imported, table):
    imported(table(f"{BICYCLE},Not,kim", header="source,target,predicate_modifier,reviewer_label"))
    imported(table(f"{BICYCLE},=", f"{WHEEL},="))
    assert stored(kb)[1] == [(W + "Wheel", S + "C0114")]


def test_the_store_invents_no_confidence(cli, kb, imported, table):
    imported(table(f"{BICYCLE},="))
    assert "confidence" not in cli("export", "a", "--store", kb, "-o", "-", "--format", "sssom").out


def test_the_ontologies_give_convert_its_kinds(cli, table, tmp_path):
    out = tmp_path / "out.ttl"
    assert cli("convert", table(f"{BICYCLE},="), out, "--source", WORKSHOP, "--target", SHOP).status == 0
    assert "owl:equivalentClass" in out.read_text()


def test_without_kinds_convert_writes_skos_and_says_so(cli, table, tmp_path):
    outcome = cli("convert", table(f"{BICYCLE},<", f"{WHEEL},?"), out := tmp_path / "out.ttl")
    assert "skos:broadMatch" in out.read_text()
    assert "Wheel" not in out.read_text()
    assert "--source and --target" in outcome.err
    assert "unknown relation" in outcome.err


def test_convert_in_a_pipe(cli, monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(BICYCLE.encode())))
    assert cli("convert", "-", "-", "--format", "foam").out == BICYCLE.replace(",", ";") + "\n"


def test_an_encoding_can_be_given(cli, tmp_path):
    (file := tmp_path / "in.csv").write_bytes(
        f"source,target,source_label\n{BICYCLE},řídítka\n".encode("cp1250")
    )
    assert "řídítka" in cli("convert", file, "-", "--format", "sssom", "--encoding", "cp1250").out
    assert cli("convert", file, "-", "--format", "sssom", "--encoding", "nonsense").status == 2


def test_a_limit_can_be_changed(cli, tmp_path):
    outcome = cli("convert", REFERENCE, tmp_path / "out.csv", "--limit", "nesting_depth=2")
    assert (outcome.status, "--limit nesting_depth" in outcome.err) == (2, True)


def test_convert_ignores_a_store_that_it_does_not_need(cli, tmp_path):
    assert cli("convert", REFERENCE, tmp_path / "out.csv", "--store", tmp_path / "gone").status == 0


def test_mistakes(cli, kb, tmp_path):
    out = tmp_path / "out.rdf"
    for arguments, message in (
        (("export", "gone", "--store", kb, "-o", out), "no alignment named 'gone'"),
        (("convert", REFERENCE, out, "--source", WORKSHOP), "both --source and --target"),
        (("convert", tmp_path / "gone.rdf", out), "gone.rdf"),
    ):
        outcome = cli(*arguments)
        assert (outcome.status, message in outcome.err, out.exists()) == (2, True, False)
