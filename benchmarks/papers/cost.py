"""Time and peak memory of each paper's methods on Anatomy. The limits are 2 GB and 30 times LogMap's time."""

import shlex
import tempfile
from pathlib import Path

from benchmarks.papers.tables import print_table
from benchmarks.processes import STOREMATCH, cost_of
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
            peer = cost_of([*shlex.split(logmap), *files, scratch]).seconds
        print(f"LogMap takes {peer:.1f} s.\n")

    def row(method: str) -> tuple[str, ...]:
        cost = cost_of([STOREMATCH, *COMMANDS[method], *files, "--method", method])
        ratio = f"{cost.seconds / peer:.2f}" if peer else ""
        return f"`{method}`", f"{cost.seconds:.1f}", ratio, f"{cost.megabytes:.0f}"

    print_table(("method", "time (s)", "times LogMap's", "peak (MB)"), map(row, COMMANDS))
