"""Programs written against the release keep working, and its stores keep opening. Never weaken these."""

import json
import os
import re
import subprocess
import sys
import tomllib

import httpx
import pytest
from typer.main import get_command

import storematch
from storematch.cli.app import build
from storematch.cli.overview import MODULES
from tests.released import surface
from tests.released.surface import RELEASED

METHODS = sorted((RELEASED / "methods").glob("*.toml"))


@pytest.fixture(autouse=True)
def beside_the_released_store(tmp_path, monkeypatch):
    surface.lay_out(tmp_path)
    monkeypatch.chdir(tmp_path)


def lost(name, today):
    released = json.loads((RELEASED / f"{name}.json").read_text())
    gone = [(subject, "all") for subject in released if subject not in today]
    return gone + [(s, fact) for s in released if s in today for fact in released[s] if fact not in today[s]]


def test_commands_keep_their_arguments_and_flags():
    assert lost("flags", surface.flags(get_command(build(MODULES)))) == []


def test_commands_keep_their_exit_statuses_json_keys_and_piped_output(cli):
    assert lost("commands", {line: surface.outcome_of(line, cli) for line in surface.command_lines()}) == []


def test_python_keeps_its_names_and_parameters():
    assert lost("python", surface.python_names()) == []


def test_returned_values_keep_their_attributes():
    assert lost("returned", surface.returned_values()) == []


def test_the_released_folder_opens_whole():
    assert lost("stored", surface.stored_values("kb")) == []


def test_the_released_backup_restores_whole(cli):
    assert cli("store", "restore", "store.nq", "--store", "restored").status == 0
    assert lost("stored", surface.stored_values("restored")) == []
    assert cli("store", "verify", "--store", "restored").status == 0


def test_released_verdicts_outlive_a_match_and_can_be_undone():
    with storematch.open("kb") as kb:
        before = {c.pair: c.verdict for c in kb.alignment("ws").records if c.verdict}
        after = kb.match("workshop", "shop", "ws").records
        assert {c.pair: (c.verdict.accepted, c.verdict.when) for c in after if c.verdict} == {
            pair: (verdict.accepted, verdict.when) for pair, verdict in before.items()
        }
        kb.undo("ws", "Job", "service")
        assert sum(c.verdict is not None for c in kb.alignment("ws").records) == len(before) - 1 == 3


def test_repair_restores_what_the_release_removed_once_the_conflict_is_gone():
    with storematch.open("kb") as kb:
        [removed] = [c for c in kb.alignment("repaired").records if c.removed]
        for term in (("Tool", "tool"), ("Component", "part"), ("Spanner", "wrench")):
            kb.reject("repaired", *term)
        kb.repair("repaired")
        assert kb.alignment("repaired").pairs() == {removed.pair}


@pytest.mark.parametrize("file", METHODS, ids=lambda file: file.stem)
def test_methods_keep_their_recipe_keys(cli, file):
    recipe = tomllib.loads(file.read_text())
    as_file = cli("methods", file, "--json")
    assert as_file.status == 0, as_file.err
    keys = [key[1:] for key in surface.json_keys(recipe) if ":" not in key]
    assert set(keys) <= {key[1:] for key in surface.json_keys(json.loads(as_file.out))}
    settings = dict(_settings({key: table for key, table in recipe.items() if key != "summary"}))
    by_name = cli("methods", file.stem, *(f"--set={key}={value}" for key, value in settings.items()))
    assert by_name.status == 0, by_name.err


def _settings(table, path=()):
    for key, value in table.items():
        if isinstance(value, dict):
            yield from _settings(value, (*path, key))
        elif key != "use" and not isinstance(value, list):
            yield ".".join((*path, key)).removeprefix("matchers."), json.dumps(value).strip('"')


def test_the_recipe_stored_by_the_release_runs(cli, tmp_path):
    (tmp_path / "stored.toml").write_text(cli("methods", "--of", "ws", "--store", "kb").out)
    assert len(storematch.match("workshop.ttl", "shop.owl", method="stored.toml")) > 30


def test_the_plug_in_example_runs(tmp_path, monkeypatch):
    (info := tmp_path / "initials-1.0.dist-info").mkdir()
    (info / "METADATA").write_text("Metadata-Version: 2.1\nName: initials\nVersion: 1.0\n")
    (info / "entry_points.txt").write_text("[storematch.matchers]\ninitials = initials:Initials\n")
    monkeypatch.syspath_prepend(tmp_path)
    for side, name in (("a", "ProgrammeCommittee"), ("b", "PC")):
        declaration = f"<http://example.org/{side}#{name}> a <http://www.w3.org/2002/07/owl#Class> ."
        (tmp_path / f"{side}.ttl").write_text(declaration)
    [pair] = storematch.match("a.ttl", "b.ttl", method="initials", settings={"confidence": 0.75})
    assert (pair.source.name, pair.target.name, pair.confidence) == ("ProgrammeCommittee", "PC", 0.75)


def test_the_server_keeps_its_routes(tmp_path):
    command = [sys.executable, "-m", "storematch", "serve", "--store", "kb", "--port", "0"]
    environment = os.environ | {"PYTHONPATH": str(RELEASED.parents[1]), "STOREMATCH_SERVE_TOKEN": "s" * 20}
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "text": True}
    with subprocess.Popen(command, env=environment, **pipes) as server:
        try:
            url = next(found[0] for line in server.stdout if (found := re.search(r"http://[\d.:]+", line)))
            assert httpx.get(url, trust_env=False).status_code == 401
            token = {"Authorization": "Bearer " + "s" * 20}
            with httpx.Client(base_url=url, headers=token, timeout=120, trust_env=False) as client:
                _ask_each_route(client, tmp_path)
        finally:
            server.terminate()


def _ask_each_route(client, folder):
    assert client.get("/").headers["content-type"].startswith("text/html")
    ask = {"query": "ASK { GRAPH <urn:storematch:alignment:ws> { ?s ?p ?o } }"}
    direct = {"content": ask["query"], "headers": {"Content-Type": "application/sparql-query"}}
    for answer in (
        client.get("/sparql", params=ask),
        client.post("/sparql", data=ask),
        client.post("/sparql", **direct),
    ):
        assert answer.json()["boolean"] is True
    files = {"source": (folder / "workshop.ttl").read_bytes(), "target": (folder / "shop.owl").read_bytes()}
    (folder / "answer.rdf").write_bytes(client.post("/match", files=files).content)
    assert len(storematch.read_alignment("answer.rdf")) > 30
