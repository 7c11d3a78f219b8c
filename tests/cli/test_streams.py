"""Standard output and standard error that cannot be written to."""

import os
import subprocess
import sys
import threading
from contextlib import contextmanager

import pytest

from tests.support import SHOP, WORKSHOP

MANY_ROWS = "SELECT * { ?s ?p ?o . ?a ?b ?c } LIMIT 2000"
COMMANDS = [
    ("--help",),
    ("match", "--help"),
    ("store", "list", "--json"),
    ("query", MANY_ROWS),
    ("store", "backup", "-"),
]


def run(kb, *arguments, stdout=subprocess.PIPE, stderr=subprocess.PIPE):
    command, environment = [sys.executable, "-m", "storematch", *arguments], {"STOREMATCH_STORE": str(kb)}
    return subprocess.run(command, stdout=stdout, stderr=stderr, text=True, env=os.environ | environment)


@contextmanager
def closed_pipe():
    reading, writing = os.pipe()
    os.close(reading)
    with open(writing, "wb") as pipe:
        yield pipe


@pytest.fixture
def full():
    if not os.path.exists("/dev/full"):
        pytest.skip("this system has no /dev/full")
    with open("/dev/full", "wb") as device:
        yield device


@pytest.mark.parametrize("command", COMMANDS, ids=lambda command: " ".join(command)[:12])
def test_a_reader_that_has_gone_is_no_fault_and_a_full_disk_is_one(kb, full, command):
    with closed_pipe() as pipe:
        done = run(kb, *command, stdout=pipe)
    assert done.returncode == 0 and "rror" not in done.stderr
    done = run(kb, *command, stdout=full)
    assert done.returncode == 2 and done.stderr.splitlines() == [
        "error: Cannot write to standard output: the disk is full. The output is cut short."
    ]


def test_a_closed_pipe_hides_no_finding_and_stops_no_work(cli, kb):
    assert cli("match", "workshop", "shop", "--store", kb, "--name", "m").status == 0
    with closed_pipe() as pipe:
        translating = ("translate", WORKSHOP, "--through", "m", "-o", "-", "--name", "translated")
        assert run(kb, *translating, stdout=pipe, stderr=pipe).returncode == 0
        assert "translated" in cli("store", "list", "--store", kb).out
        assert cli("store", "drop", "shop", "--force", "--store", kb).status == 0
        assert run(kb, "store", "verify", stdout=pipe).returncode == 1


def test_an_output_file_whose_reader_goes(cli, kb, tmp_path):
    os.mkfifo(pipe := tmp_path / "rows.csv")
    threading.Thread(target=lambda: open(pipe).close(), daemon=True).start()
    assert cli("query", MANY_ROWS, "--store", kb, "-o", pipe).status == 0


def test_messages_that_cannot_be_written_change_no_status(kb, full):
    assert run(kb, "load", SHOP, "--name", "again", stderr=full).returncode == 0
    assert run(kb, "store", "drop", "nothing", stderr=full).returncode == 2
