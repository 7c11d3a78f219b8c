"""`methods`, and the examples of docs/recipes.md."""

import json
import os
import re
import subprocess
import sys
import zipfile

import pytest

from tests.support import ROOT, SHOP, WORKSHOP, B, turtle

BLOCKS = re.findall(r"```(\w+)\n(.*?)```", (ROOT / "docs/recipes.md").read_text(), re.DOTALL)


def block(part):
    [text] = [text for _, text in BLOCKS if part in text]
    return text


def pairs(out):
    return {tuple(iri.split("#")[1] for iri in line.split()[-2:]) for line in out.splitlines()[1:]}


def test_the_list_starts_with_the_default_and_imports_no_matcher(cli):
    listed = json.loads(cli("methods", "--json").out)
    assert listed[0]["name"] == "default" and {"gem", "genetic"} < {method["name"] for method in listed}
    assert [line.split()[0] for line in cli("methods").out.splitlines()[1:]] == [m["name"] for m in listed]
    code = (
        "import sys; from storematch.cli.app import run; run(['methods']); sys.exit('numpy' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", code], capture_output=True).returncode == 0


def test_a_printed_recipe_runs_as_its_method_does(cli, tmp_path):
    (tmp_path / "mine.toml").write_text(cli("methods", "documents", "--set", "threshold=0.8").out)
    ours = cli("match", WORKSHOP, SHOP, "--method", tmp_path / "mine.toml")
    assert ours == cli("match", WORKSHOP, SHOP, "--method", "documents", "--threshold", 0.8)
    assert ours != cli("match", WORKSHOP, SHOP, "--method", "documents")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("methods", "gentic"), "Did you mean 'genetic'"),
        (("methods", "absent.toml"), "Cannot read absent.toml"),
        (("methods", "--set", "seed=1"), "Name a method"),
        (("methods", "--of", "x"), "Give --store"),
        (("match", "absent.owl", "absent.ttl", "--method", "gem", "--set", "sampels=1"), "'samples'"),
    ],
)
def test_refusals(cli, arguments, message):
    outcome = cli(*arguments)
    assert outcome.status == 2 and message in outcome.err


@pytest.mark.parametrize("part", ['use = "parallel"', 'use = "fixpoint"'])
def test_the_documented_recipes_run(cli, tmp_path, part):
    (tmp_path / "mine.toml").write_text(block(part))
    outcome = cli("match", WORKSHOP, SHOP, "--method", tmp_path / "mine.toml")
    assert "warning" not in outcome.err and ("Chain", "C0129") in pairs(outcome.out)


@pytest.fixture
def coded(tmp_path):
    entity = ':{} a owl:Class ; <http://example.org/house#code> "{}" . '.format
    (tmp_path / "a.ttl").write_text(turtle(entity("Nut", "K-1") + entity("Bolt", "K-2")))
    (tmp_path / "b.ttl").write_text(turtle(entity("Mutter", "K-1") + entity("Schraube", "k 2"), B))
    (tmp_path / "code.rq").write_text(block("SELECT"))
    (tmp_path / "code.toml").write_text(block('use = "query"'))
    return "match", tmp_path / "a.ttl", tmp_path / "b.ttl", "--kinds", "class", "--method"


def test_a_users_query_is_a_feature(cli, coded, tmp_path):
    assert pairs(cli(*coded, tmp_path / "code.toml").out) == {("Nut", "Mutter")}
    loosely = cli(*coded, tmp_path / "code.toml", "--set", "compare=normalised")
    assert pairs(loosely.out) == {("Nut", "Mutter"), ("Bolt", "Schraube")}
    other = "target_query=SELECT * { ?entity <urn:absent> ?value }"
    assert "gives no value" in cli(*coded, tmp_path / "code.toml", "--set", other).err


def test_the_stored_recipe_repeats_the_run_without_its_files(cli, coded, tmp_path):
    first = cli(
        *coded,
        tmp_path / "code.toml",
        "--set",
        "compare=normalised",
        "--store",
        tmp_path / "kb",
        "--name",
        "x",
    )
    (tmp_path / "code.rq").unlink()
    (tmp_path / "again.toml").write_text(cli("methods", "--of", "x", "--store", tmp_path / "kb").out)
    assert len(pairs(first.out)) == 2 and cli(*coded, tmp_path / "again.toml").out == first.out


def test_the_documented_package_installs_and_runs(tmp_path):
    (tmp_path / "initials.py").write_text(block("# initials.py"))
    (tmp_path / "pyproject.toml").write_text(block("# pyproject.toml"))
    subprocess.run([sys.executable, "-m", "hatchling", "build", "-t", "wheel"], cwd=tmp_path, check=True)
    [wheel] = tmp_path.glob("dist/*.whl")
    zipfile.ZipFile(wheel).extractall(tmp_path / "site")  # which is how a pure wheel is installed
    (tmp_path / "a.ttl").write_text(turtle(":ProgrammeCommittee a owl:Class . :Paper a owl:Class ."))
    (tmp_path / "b.ttl").write_text(turtle(":PC a owl:Class . :Paper a owl:Class .", B))

    def run(*arguments):
        paths = os.environ | {"PYTHONPATH": os.pathsep.join([str(tmp_path / "site"), str(ROOT)])}
        command = [sys.executable, "-m", "storematch", *arguments]
        return subprocess.run(command, env=paths, capture_output=True, text=True, cwd=tmp_path / "dist")

    assert "A matcher from the package initials." in run("methods").stdout
    matched = run("match", "../a.ttl", "../b.ttl", "--method", "initials", "--set", "confidence=0.75").stdout
    assert pairs(matched) == {("ProgrammeCommittee", "PC")} and "0.75" in matched
    (tmp_path / "site/initials.py").write_text("import absent_library")
    broken = run("methods", "initials")
    assert broken.returncode == 2 and "absent_library" in broken.stderr and "Traceback" not in broken.stderr
