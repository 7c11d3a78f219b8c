"""After any fault, a folder opens and holds the old state or the new."""

import ctypes
import os
import resource
import signal
import subprocess
import sys
import threading
import time

import pyoxigraph
import pytest

from storematch.model import InputError, ServiceError
from storematch.store.protocol import Change
from tests.store.helpers import G, content, numbered, opened, put
from tests.support import ROOT, SHOP, WORKSHOP, turtle

STOREMATCH = [sys.executable, "-m", "storematch"]
QUICKLY = ("--method", "documents", "--jobs", "1")


def run(*arguments, **options):
    return subprocess.run([*STOREMATCH, *arguments], capture_output=True, text=True, timeout=120, **options)


@pytest.mark.parametrize("name", ["SIGKILL", "SIGINT"])
@pytest.mark.parametrize("job", ["first load", "new version", "match", "restore"])
def test_a_signal_at_any_step(cli, kb, tmp_path, name, job):
    assert cli("match", "workshop", "shop", "--store", kb, "--name", "m", *QUICKLY).status == 0
    (tmp_path / "base.ttl").write_text(turtle("<urn:x:base> a owl:Ontology ."))
    (tmp_path / "shop.ttl").write_text(
        turtle("<urn:x:o> a owl:Ontology; owl:imports <urn:x:base> .\n" + numbered(99))
    )
    (tmp_path / "saved.nq").write_text(
        '<urn:x:s> <urn:x:p> "1" .\n<urn:x:s> <urn:x:p> "2" <urn:storematch:catalog> .'
    )
    start, *command = {
        "first load": (tmp_path / "none", "load", WORKSHOP),
        "new version": (kb, "load", tmp_path / "shop.ttl"),
        "match": (kb, "match", "shop", "workshop", "--name", "other", *QUICKLY),
        "restore": (kb, "store", "restore", tmp_path / "saved.nq", "--overwrite"),
    }[job]
    killing = [sys.executable, "-m", "tests.store.killing", name, start, tmp_path / "copies", *command]
    done = subprocess.run(killing, cwd=ROOT, capture_output=True, text=True, timeout=300)
    assert done.returncode == 0 and "Traceback" not in done.stderr, done.stderr
    steps = max(int(path.name) for path in (tmp_path / "copies").iterdir())
    *broken_off, new = (content(tmp_path / "copies" / str(step)) for step in range(steps + 1))
    old = content(start)
    assert old != new and old in broken_off and new in broken_off
    assert all(state in (old, new) for state in broken_off)


def test_ctrl_c_ends_a_call_that_python_cannot_interrupt():
    script = """
import pyoxigraph
from storematch.cli import interrupts
interrupts.GRACE = 0.1
with interrupts.interruptible():
    print(flush=True)
    numbers = " ".join(f"VALUES ?{name} {{ {'1 ' * 999} }}" for name in "abcd")
    list(pyoxigraph.Store().query(f"SELECT (COUNT(*) AS ?n) {{ {numbers} }}"))
"""
    with subprocess.Popen([sys.executable, "-c", script], stdout=subprocess.PIPE) as process:
        try:
            process.stdout.readline()
            time.sleep(0.3)
            process.send_signal(signal.SIGINT)
            assert process.wait(20) == 130
        finally:
            process.kill()


def with_room_for(size):
    """A limit on each file's size fails a write as a full disk does."""
    return {"preexec_fn": lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (size, size))}


def test_a_full_disk(kb, tmp_path):
    (tmp_path / "big.ttl").write_text(turtle(numbered(2000)))
    before = content(kb)
    for store in (kb, tmp_path / "new"):
        outcome = run("load", tmp_path / "big.ttl", "--store", store, **with_room_for(100_000))
        assert outcome.returncode == 3 and "the disk is full" in outcome.stderr
    assert (
        run("store", "list", "--store", kb, **with_room_for(1000)).stdout.count("urn:storematch:ontology")
        == 2
    )
    assert content(kb) == before and not (tmp_path / "new").exists()

    (tmp_path / "saved.nq").write_text("old")
    outcome = run("store", "backup", tmp_path / "saved.nq", "--store", kb, **with_room_for(1000))
    assert outcome.returncode == 2 and (tmp_path / "saved.nq").read_text() == "old"


def test_a_graph_that_could_not_be_cleared_is_hidden(kb):
    before = content(kb)
    script = f"""
import os
from tests.store.helpers import Change, filler, open_store
fill = lambda into, graph: (filler(":half :p 1 .")(into, graph), os._exit(0))
open_store({str(kb)!r}).write(Change(replace={{"urn:x:half": fill}}))
"""
    subprocess.run([sys.executable, "-c", script], cwd=ROOT, check=True)
    assert "half" not in run("store", "list", "--store", kb, **with_room_for(1000)).stdout
    assert pyoxigraph.Store(kb).contains_named_graph(pyoxigraph.NamedNode("urn:x:half"))
    assert content(kb) == before


def without_roots_privilege():
    """Root may write anywhere, unless it gives up CAP_DAC_OVERRIDE."""
    if os.geteuid() == 0:
        drop_from_bounding_set, dac_override = 24, 1
        assert ctypes.CDLL(None).prctl(drop_from_bounding_set, dac_override, 0, 0, 0) == 0


def test_a_read_only_folder_is_read_but_not_written(kb):
    before, unprivileged = content(kb), {"preexec_fn": without_roots_privilege}
    for path in (*kb.iterdir(), kb):
        path.chmod(0o555)
    assert "workshop" in run("store", "list", "--store", kb, **unprivileged).stdout
    for store in (kb, kb / "inside"):
        outcome = run("load", SHOP, "--name", "again", "--store", store, **unprivileged)
        assert outcome.returncode == 3 and "read-only" in outcome.stderr
    for path in (kb, *kb.iterdir()):
        path.chmod(0o755)
    assert content(kb) == before


def test_an_output_in_a_read_only_folder_is_refused(tmp_path):
    tmp_path.chmod(0o500)
    outcome = run("match", SHOP, SHOP, "-o", tmp_path / "out.rdf", preexec_fn=without_roots_privilege)
    tmp_path.chmod(0o700)
    assert outcome.returncode == 2 and "read-only" in outcome.stderr
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("holder", [opened, pyoxigraph.Store])
def test_a_second_process_waits_and_then_says_why(kb, holder):
    held = holder(kb)
    outcome = run("store", "list", "--store", kb, "--lock-wait", "0.3")
    assert outcome.returncode == 3 and "another process is using it (waited 0.3 s)" in outcome.stderr
    del held


def test_a_lock_that_is_given_up_in_time_is_taken(cli, kb):
    with opened(kb) as store:
        threading.Timer(0.3, store.close).start()
        assert cli("store", "list", "--store", kb).status == 0


def test_an_error_that_is_kept_does_not_keep_the_lock(kb, monkeypatch):
    def broken(into, graph):
        raise InputError("line 1")

    monkeypatch.setenv("STOREMATCH_LOCK_WAIT", "0")
    with pytest.raises(InputError) as kept, opened(kb) as store:
        store.write(Change(replace={G: broken}))
    assert content(kb) and kept


def test_what_is_not_a_store_is_left_alone(cli, tmp_path):
    (tmp_path / "notes.txt").write_text("mine")
    for place in (tmp_path, tmp_path / "notes.txt", tmp_path / "notes.txt" / "kb"):
        outcome = cli("load", SHOP, "--store", place)
        assert outcome.status == 2 and "is not a store" in outcome.err
    assert os.listdir(tmp_path) == ["notes.txt"]


def test_a_damaged_store_is_not_taken_for_a_new_one(cli, kb):
    (kb / "CURRENT").write_text("MANIFEST-999999\n")
    with pytest.raises(ServiceError, match="Cannot open the store"):
        opened(kb)
    (kb / "CURRENT").unlink()
    assert cli("load", SHOP, "--store", kb).status == 2 and list(kb.glob("*.sst"))


def test_a_removal_that_was_killed_is_finished(cli, tmp_path):
    for name in ("storematch-discarded", "000004.log"):
        (tmp_path / name).touch()
    assert cli("load", WORKSHOP, "--store", tmp_path).status == 0 and content(tmp_path)


def test_the_files_of_a_killed_bulk_load_are_cleared(kb):
    (kb / "bulk-123.sst").touch()
    assert content(kb) and not (kb / "bulk-123.sst").exists()


@pytest.mark.parametrize("existed", [False, True])
def test_a_new_store_that_is_still_held_is_never_half_removed(tmp_path, existed):
    if existed:
        (tmp_path / "kb").mkdir()
    with opened(tmp_path / "kb") as store:
        held = store.oxigraph
    assert [path.name for path in tmp_path.iterdir()] == ["kb"] * existed
    assert (tmp_path / "kb" / "CURRENT").exists() == existed
    del held
    assert content(tmp_path / "kb") == set()


def test_a_failed_first_command_leaves_nothing(cli, tmp_path):
    (tmp_path / "empty").mkdir()
    for store in (tmp_path / "a" / "b", tmp_path / "empty"):
        assert cli("load", WORKSHOP, tmp_path / "absent.ttl", "--store", store).status == 2
        assert "There is no store" in cli("store", "list", "--store", store).err
    assert [path.name for path in tmp_path.rglob("*")] == ["empty"]
    with opened(tmp_path / "a" / "b") as store:
        put(store, G, ":a :p 1 .")
    assert len(content(tmp_path / "a" / "b")) == 1
