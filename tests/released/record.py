"""Wrote fixtures/released/, with commit f681142 on the path: `python -m tests.released.record`.

Never run it on later code: the files would then hold that code to itself.
"""

import contextlib
import json
import shlex
import shutil
import subprocess
import sys
import tarfile
import tempfile
from pathlib import Path

import rdflib

import storematch
from tests.released import surface
from tests.released.surface import RELEASED

STORE = """
match workshop shop --name ws
accept ws Job service --who curator --comment "the same thing"
accept ws Spanner wrench --who curator
accept ws Tandem bicycle --relation narrower --who curator
reject ws http://example.org/workshop#bike1043 http://example.org/shop#I0303 --who curator
import faulty.csv --name repaired --source workshop --target shop
repair repaired --fast
import faulty.csv --name faulty --source workshop --target shop
blocks workshop shop -k 3 --name topics
store backup store.nq
"""


def cli(*arguments):
    done = subprocess.run([sys.executable, "-m", "storematch", *arguments], capture_output=True, text=True)
    assert "Traceback" not in done.stderr, done.stderr
    return done.returncode, done.stdout, done.stderr


def record_store():
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        shutil.copy(RELEASED / "faulty.csv", folder)
        with storematch.open("kb") as kb:  # from graphs, as the store would keep a file's path
            for file in (RELEASED / "workshop.ttl", RELEASED / "shop.owl"):
                kb.load(rdflib.Graph().parse(file), file.stem)
        for line in STORE.strip().splitlines():
            outcome = cli(*shlex.split(line), "--store", "kb")
            assert outcome[0] == 0, (line, outcome)
        cli("store", "optimize", "--store", "kb")
        (RELEASED / "store.nq").write_bytes(Path("store.nq").read_bytes())
        with tarfile.open(RELEASED / "store.tar.gz", "w:gz") as archive:
            archive.add("kb", filter=lambda file: None if "/LOG" in file.name else file)


@contextlib.contextmanager
def fresh():
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        surface.lay_out(folder)
        yield


def record_surface():
    from typer.main import get_command

    from storematch.cli.app import build
    from storematch.cli.overview import MODULES

    facts = {"flags": surface.flags(get_command(build(MODULES))), "python": surface.python_names()}
    with fresh():
        facts["stored"] = surface.stored_values("kb")
        facts["returned"] = surface.returned_values()
    with fresh():
        facts["commands"] = {line: surface.outcome_of(line, cli) for line in surface.command_lines()}
    for name, found in facts.items():
        lines = (f"{json.dumps(subject)}: {json.dumps(known)}" for subject, known in found.items())
        (RELEASED / f"{name}.json").write_text("{\n" + ",\n".join(lines) + "\n}\n")
    (RELEASED / "methods").mkdir(exist_ok=True)
    for method in storematch.methods():
        (RELEASED / "methods" / f"{method}.toml").write_text(cli("methods", method)[1])


if __name__ == "__main__":
    record_store()
    record_surface()
