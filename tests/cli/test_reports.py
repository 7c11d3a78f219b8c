"""What commands print: for a terminal, as JSON, and with -q."""

import json
import sys

import pytest

from storematch.cli.terminal import print_fitted_table
from tests.support import PREFIXES, REFERENCE, SHOP, WORKSHOP, A, B


def test_on_a_terminal_match_fits_the_window(cli, monkeypatch):
    piped = cli("match", WORKSHOP, SHOP, "--method", "strings").out.splitlines()
    monkeypatch.setenv("COLUMNS", "80")
    monkeypatch.setenv("LINES", "20")
    monkeypatch.setattr(sys.stdout, "isatty", lambda: True)
    lines = cli("match", WORKSHOP, SHOP, "--method", "strings").out.splitlines()
    assert len(lines) <= 18 and max(map(len, lines)) <= 80 < max(map(len, piped))
    rows = [line for line in lines if " = " in line]
    assert "shop:C0" in rows[0] and "http" not in "".join(lines)
    assert f"and {len(piped) - 1 - len(rows)} more" in lines[-1]


def test_a_terminal_shows_the_files_own_prefixes_and_accept_takes_them(cli, monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    for prefix, namespace in (("bike", A), ("cycle", B)):
        (tmp_path / f"{prefix}s.ttl").write_text(
            f"{PREFIXES}@prefix {prefix}: <{namespace}> . {prefix}:Wheel a owl:Class ."
        )
    monkeypatch.setattr(sys.stdout, "isatty", lambda: True)
    match = "match", "bikes.ttl", "cycles.ttl"
    for command in (match, (*match, "--store", "kb", "--name", "ab"), ("show", "ab", "--store", "kb")):
        assert cli(*command).out.split()[-2:] == ["bike:Wheel", "cycle:Wheel"]
    assert cli("accept", "ab", "bike:Wheel", "cycle:Wheel", "--store", "kb").status == 0


def test_names_are_cut_before_identifiers_and_wide_characters_count_twice(capsys):
    print_fitted_table(("name", "ID"), [("自転車" * 9, "shop:C0132"), ("wheel", "shop:C1")], 30, [0])
    assert capsys.readouterr().out.splitlines()[1:] == [
        "自転車自転車自転…   shop:C0132",
        "wheel               shop:C1",
    ]


def test_commands_report_as_json_and_are_quiet(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def reported(*arguments):
        outcome = cli("-q", *arguments, "--json", "--store", "kb")
        assert outcome.status == 0 and all(line.startswith("warning:") for line in outcome.err.splitlines())
        return json.loads(outcome.out)

    assert [entry["name"] for entry in reported("load", WORKSHOP, SHOP)] == ["workshop", "shop"]
    found = reported("match", "workshop", "shop", "--method", "strings", "--name", "ws")
    assert len(found["correspondences"]) == found["counts"]["proposed"] > 10
    assert reported("accept", "ws", "Job", "service")["after"]["status"] == "accepted"
    assert reported("reject", "ws", "Job", "service")["after"]["status"] == "rejected"
    assert reported("undo", "ws", "Job", "service")["after"]["status"] == "accepted"
    assert reported("export", "ws", "-o", "ws.csv")["counts"]["accepted"] == 1
    assert reported("convert", "ws.csv", "ws.tsv")["file"] == "ws.tsv"
    sides = "--source", "workshop", "--target", "shop"
    assert reported("import", REFERENCE, "--name", "gold", *sides)["counts"]["proposed"] > 30
    assert reported("merge", "gold", "--force", "-o", "merged.ttl")["statements"] > 100
    assert reported("translate", WORKSHOP, "--through", "ws", "-o", "data.ttl")["into"] == "target"
    assert len(reported("blocks", "workshop", "shop", "-k", 2, "--reference", REFERENCE)["blocks"]) == 2
    assert reported("query", "ASK { ?s ?p ?o }")["boolean"] is True
    for alignment in ("ws", "ws.csv"):  # the reference has no labels, and the store has
        missed = reported("evaluate", alignment, REFERENCE, "--details")["missed"]
        assert ("TyreLever", "tire lever") in {(c["source_label"], c["target_label"]) for c in missed}


@pytest.mark.parametrize("command", [("match", WORKSHOP, SHOP, "-o", "-"), ("convert", REFERENCE, "-")])
def test_a_file_and_json_never_share_standard_output(cli, command):
    outcome = cli(*command, "--json", "-q")
    assert (outcome.status, outcome.out) == (2, "") and "cannot both" in outcome.err


@pytest.mark.parametrize(("typed", "offered"), [("rem", "rematch"), ("match a b --lang", "--language")])
def test_the_shell_completes_commands_and_flags(cli, monkeypatch, typed, offered):
    monkeypatch.setenv("_STOREMATCH_COMPLETE", "complete_bash")
    monkeypatch.setenv("COMP_WORDS", f"storematch {typed}")
    monkeypatch.setenv("COMP_CWORD", str(len(typed.split())))
    assert cli().out.split() == [offered]
