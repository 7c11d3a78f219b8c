import json
import os
import pty
import subprocess
import sys
import termios

import pytest

import storematch
from tests.support import REFERENCE, SHOP, WORKSHOP, turtle

AXIOMS = "SELECT ?a ?r ?b { GRAPH <urn:storematch:alignment:ws> { ?a ?r ?b } }"


def axioms(cli, kb):
    answer = json.loads(cli("query", AXIOMS, "--store", kb, "--format", "json").out)
    return {tuple(row[name]["value"] for name in "arb") for row in answer["results"]["bindings"]}


def test_the_main_job(cli, kb, tmp_path):
    assert cli("match", "workshop", "shop", "--store", kb, "--name", "ws").status == 0
    written = axioms(cli, kb)
    assert {r.split("#")[1] for _, r, _ in written} == {"equivalentClass", "equivalentProperty", "sameAs"}
    assert cli("check", "ws", "--store", kb).status == 0
    assert cli("export", "ws", "--store", kb, "-o", tmp_path / "out.rdf").status == 0
    assert storematch.read_alignment(tmp_path / "out.rdf").pairs() == {(a, b) for a, _, b in written}
    assert json.loads(cli("evaluate", tmp_path / "out.rdf", REFERENCE, "--json").out)["f1"] > 0.9


def test_matching_again_replaces_the_alignment(cli, kb):
    cli("match", "workshop", "shop", "--store", kb, "--name", "ws")
    cli("match", "workshop", "shop", "--store", kb, "--name", "ws", "--kinds", "property")
    assert {r.split("#")[1] for _, r, _ in axioms(cli, kb)} == {"equivalentProperty"}


def test_with_no_output_it_prints_labels_beside_iris(cli):
    outcome = cli("match", WORKSHOP, SHOP, "--timings")
    [line] = [line.split() for line in outcome.out.splitlines() if "#Spanner" in line]
    assert line[:3] == ["Spanner", "=", "wrench"]
    assert "loading" in outcome.err


def test_a_threshold_drops_the_doubtful(cli):
    confidences = [c.confidence for c in storematch.match(WORKSHOP, SHOP)]
    shown = cli("match", WORKSHOP, SHOP, "--threshold", 0.99).out.splitlines()[1:]
    assert 0 < len(shown) == sum(c >= 0.99 for c in confidences) < len(confidences)


def test_the_same_bytes_whatever_the_hash_seed_the_store_and_the_threads(kb, tmp_path):
    runs = {"1": (WORKSHOP, SHOP, "--jobs", "1"), "2": ("workshop", "shop", "--store", kb, "--jobs", "3")}
    for seed, arguments in runs.items():
        command = [sys.executable, "-m", "storematch", "match", *arguments, "-o", tmp_path / f"{seed}.rdf"]
        subprocess.run(command, check=True, env=os.environ | {"PYTHONHASHSEED": seed})
    assert (tmp_path / "1.rdf").read_bytes() == (tmp_path / "2.rdf").read_bytes()


@pytest.mark.parametrize(
    ("target", "content", "options", "told"),
    [
        ("gone.ttl", None, (), "gone.ttl"),
        ("shpo", None, (), "Did you mean 'shop'"),
        ("bad.ttl", "<urn:a> <urn:b> <urn:c> .\n<urn:a> <urn:b> .\n", (), "line 2"),
        ("bare.ttl", turtle(":o a owl:Ontology ."), (), "no entities"),
        ("shop", None, ("--kinds", "clas"), "Did you mean 'class'"),
        ("shop", None, ("--cardinality", "2:2"), "1:1"),
        ("shop", None, ("-o", "out.xyz"), "xyz"),
    ],
)
def test_bad_input_is_named_and_leaves_the_store_as_it_was(
    cli, kb, tmp_path, monkeypatch, target, content, options, told
):
    monkeypatch.chdir(tmp_path)
    if content:
        (tmp_path / target).write_text(content)
    before = cli("store", "list", "--store", kb, "--json").out
    outcome = cli("match", "workshop", target, "--store", kb, "--name", "ws", *options)
    assert (outcome.status, outcome.out) == (2, "")
    assert told in outcome.err
    assert cli("store", "list", "--store", kb, "--json").out == before


def test_long_work_shows_a_bar_on_a_terminal():
    script = """
import time
from storematch.cli.terminal import progress_bars
from storematch.runtime.progress import stage
with progress_bars(), stage("loading"):
    time.sleep(1.3)
"""
    screen, terminal = pty.openpty()
    termios.tcsetwinsize(terminal, (24, 80))
    subprocess.run([sys.executable, "-c", script], stderr=terminal, check=True)
    os.write(terminal, b"end")
    assert b"loading" in os.read(screen, 4096)
