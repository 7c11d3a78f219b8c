"""Time and peak memory of each paper's methods on Anatomy. The limits are 2 GB and 30 times LogMap's time."""

import shlex
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from benchmarks.methods import _LAUNCHER
from benchmarks.papers.tables import print_table
from benchmarks.tracks import pairs_of

COMMANDS = {
    **dict.fromkeys(("gmo", "lmo", "falcon", "gem", "genetic", "hill-climbing"), ("match",)),
    **dict.fromkeys(("bmo", "pbm"), ("blocks", "-k", "13")),
}


def report(data: Path, logmap: str | None = None) -> None:
    [pair] = pairs_of(data.resolve() / "anatomy")
    files = [str(pair.source), str(pair.target)]
    peer = None
    if logmap:
        with tempfile.TemporaryDirectory() as scratch:
            peer = _measure([*shlex.split(logmap), *files, scratch])[0]
        print(f"LogMap takes {peer:.1f} s.\n")

    def row(method: str) -> tuple[str, ...]:
        command = [sys.executable, "-m", "storematch", *COMMANDS[method], *files, "--method", method]
        seconds, megabytes = _measure(command)
        return f"`{method}`", f"{seconds:.1f}", f"{seconds / peer:.2f}" if peer else "", f"{megabytes:.0f}"

    print_table(("method", "time (s)", "times LogMap's", "peak (MB)"), map(row, COMMANDS))


def _measure(command: list[str]) -> tuple[float, float]:
    start = time.perf_counter()
    done = subprocess.run([sys.executable, "-Sc", _LAUNCHER, *command], capture_output=True, text=True)
    if done.returncode:
        sys.exit(f"{shlex.join(command)} failed: {done.stderr.strip()}")
    return time.perf_counter() - start, int(done.stdout) * (1 if sys.platform == "darwin" else 1024) / 1e6
