import os
import subprocess
import sys

import pytest
import typer

from storematch.cli.app import build
from storematch.cli.overview import MODULES, summary_of


def test_the_overview_has_each_commands_own_summary():
    commands = typer.main.get_command(build(MODULES)).commands
    for name in MODULES:
        assert len(summary_of(name)) > 1 and " ".join(commands[name].help.split()).startswith(
            summary_of(name)[:-1]
        )


def test_the_overview_imports_nothing_heavy():
    script = "import sys; from storematch.cli import main; main(); print(*sys.modules)"
    printed = subprocess.run([sys.executable, "-c", script, "--help"], capture_output=True, text=True).stdout
    assert "Commands:" in printed and not {"typer", "numpy", "pyoxigraph"} & set(printed.split())


def test_results_are_utf_8_in_any_locale(kb):
    command = [sys.executable, "-m", "storematch", "query", 'SELECT ("café" AS ?x) {}', "--store", kb]
    done = subprocess.run(command, capture_output=True, env=os.environ | {"PYTHONIOENCODING": "ascii"})
    assert "café".encode() in done.stdout


@pytest.mark.parametrize(
    ("arguments", "status", "said"),
    [
        ((), 2, "Commands:"),
        (("--version",), 0, "storematch 0."),
        (("mtach",), 2, "No such command"),
        (("store", "list", "--retries"), 2, "--retries needs a value"),
    ],
)
def test_usage(cli, arguments, status, said):
    outcome = cli(*arguments)
    assert outcome.status == status and said in outcome.out + outcome.err
