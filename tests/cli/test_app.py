import os
import subprocess
import sys

import pytest
import typer

from storematch.cli.app import build
from storematch.cli.overview import MODULES


def test_the_help_shows_every_command_with_its_summary_and_options_in_groups(cli):
    listed = " ".join(cli("-h").out.split())
    for name, command in typer.main.get_command(build(MODULES)).commands.items():
        assert f" {name} {command.help.split()[0]} " in listed
    assert listed.index("Reasoning:") < listed.index(" check ") < listed.index("Alignment files:")
    options = cli("match", "-h").out
    assert options.index("Reading files:") < options.index("--encoding") < options.index("--ca-file")
    assert "--cascade" in cli("store", "drop", "-h").out


def test_the_overview_imports_nothing_heavy():
    script = "import sys; from storematch.cli import main; main(); print(*sys.modules)"
    printed = subprocess.run([sys.executable, "-c", script, "--help"], capture_output=True, text=True).stdout
    assert "Matching:" in printed and not {"rich", "numpy", "pyoxigraph"} & set(printed.split())


def test_results_are_utf_8_in_any_locale(kb):
    command = [sys.executable, "-m", "storematch", "query", 'SELECT ("café" AS ?x) {}', "--store", kb]
    done = subprocess.run(command, capture_output=True, env=os.environ | {"PYTHONIOENCODING": "ascii"})
    assert "café".encode() in done.stdout


@pytest.mark.parametrize(
    ("arguments", "status", "said"),
    [
        ((), 2, "Matching:"),
        (("--version",), 0, "storematch 0."),
        (("mtach",), 2, "No such command"),
        (("store", "list", "--retries"), 2, "'--retries' requires an argument"),
        (("store", "list", "--store", "kb", "--retries", "--json"), 2, "--retries needs a value"),
    ],
)
def test_usage(cli, arguments, status, said):
    outcome = cli(*arguments)
    assert outcome.status == status and said in outcome.out + outcome.err
