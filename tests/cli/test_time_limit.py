import signal
import socket
import subprocess
import sys
import time

import pytest

from storematch.cli import time_limit
from storematch.store.embedded.store import EmbeddedStore
from tests.reasoning.cases import CLASH, stored

IN_A_LIBRARY_CALL = """
import hashlib
from storematch.cli import interrupts, time_limit
interrupts.GRACE = time_limit.MARGIN = 0.05
with interrupts.interruptible(), time_limit.time_limited(0.05):
    hashlib.pbkdf2_hmac("sha512", b"", b"", 2**31 - 1, 6400)
"""


@pytest.fixture(autouse=True)
def short_margin(monkeypatch):
    monkeypatch.setattr(time_limit, "MARGIN", 0.1)


@pytest.mark.parametrize("command", ["check", "repair", "explain", "merge"])
def test_a_server_that_never_answers_is_given_up(cli, tmp_path, command):
    output = ("-o", tmp_path / "merged.ttl") if command == "merge" else ()
    with socket.create_server(("127.0.0.1", 0)) as silent:
        store = f"http://127.0.0.1:{silent.getsockname()[1]}/sparql"
        outcome = cli(command, "ab", "--store", store, "--time-limit", 0.1, *output)
    assert (outcome.status, outcome.out, list(tmp_path.iterdir())) == (3, "", [])
    assert "did not finish in time" in outcome.err


def test_a_call_that_python_cannot_interrupt_is_given_up():
    run = subprocess.run(
        [sys.executable, "-c", IN_A_LIBRARY_CALL], capture_output=True, text=True, timeout=60
    )
    assert run.returncode == 3 and "did not finish in time" in run.stderr


def test_a_finished_repair_is_saved_however_long_that_takes(cli, tmp_path, monkeypatch):
    arguments, write, timers = stored(tmp_path, *CLASH), EmbeddedStore.write, []

    def watched(store, change):
        timers.append(signal.getitimer(signal.ITIMER_REAL)[0])
        write(store, change)

    monkeypatch.setattr(EmbeddedStore, "write", watched)
    assert (cli("repair", *arguments, "--fast").status, timers) == (0, [0])


def test_the_limit_ends_with_the_work():
    with time_limit.time_limited(0.1):
        pass
    time.sleep(0.3)
    assert signal.getsignal(signal.SIGALRM) == signal.SIG_DFL


def test_the_model_is_not_imported_before_ctrl_c_is_caught():
    script = "import sys, storematch.cli.interrupts; sys.exit('storematch.model' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", script]).returncode == 0
