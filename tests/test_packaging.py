"""storematch runs when installed away from its checkout."""

import shutil
import subprocess
import sys
import tomllib

import pytest

from tests.support import ROOT, SHOP, WORKSHOP


def run(*command, cwd):
    return subprocess.run(command, cwd=cwd, check=True, capture_output=True, text=True).stdout


@pytest.fixture
def checkout(tmp_path):
    copy = tmp_path / "checkout"
    for folder in ("storematch", "queries"):
        shutil.copytree(ROOT / folder, copy / folder, ignore=shutil.ignore_patterns("__pycache__"))
    for file in ("pyproject.toml", "README.md", "LICENSE"):
        shutil.copy(ROOT / file, copy)
    return copy


def from_wheel(checkout):
    run(sys.executable, "-m", "build", "--no-isolation", cwd=checkout)  # by way of the source distribution
    return next((checkout / "dist").glob("*.whl"))


def from_git(checkout):
    run("git", "init", cwd=checkout)
    run("git", "add", ".", cwd=checkout)
    run(
        "git",
        "-c",
        "user.name=test",
        "-c",
        "user.email=test@example.org",
        "commit",
        "-m",
        "All",
        cwd=checkout,
    )
    return f"git+{checkout.as_uri()}"


@pytest.mark.parametrize("package", [from_wheel, from_git])
def test_match_runs_from_an_installed_copy(package, checkout, tmp_path):
    site = tmp_path / "site"
    options = "--no-deps", "--no-index", "--no-build-isolation", "--no-compile", "--target", site
    run(sys.executable, "-m", "pip", "install", *options, package(checkout), cwd=tmp_path)
    shutil.rmtree(checkout)
    folder = run(sys.executable, "-c", "from storematch.store.queries import FOLDER; print(FOLDER)", cwd=site)
    assert folder.strip() == str(site / "storematch" / "queries")
    assert "wrench" in run(sys.executable, "-m", "storematch", "match", WORKSHOP, SHOP, cwd=site)


def test_the_extra_all_has_every_feature():
    extras = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["optional-dependencies"]
    [listed] = extras["all"]
    assert set(listed.removeprefix("storematch[").removesuffix("]").split(",")) == extras.keys() - {
        "all",
        "dev",
        "fuzz",
    }
