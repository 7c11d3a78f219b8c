"""CPU time and peak memory on NALT × AGROVOC. The aim is to stay within 4 GB and LogMap's time."""

import shlex
import tempfile
from pathlib import Path

from benchmarks.papers.tables import print_table
from benchmarks.processes import STOREMATCH, cost_of
from benchmarks.speed import unpacked

FILES = ("large/nalt.zip", "large/agrovoc.zip")
BLOCKS = 50
COMMANDS = {
    **dict.fromkeys(("lmo", "falcon", "gem"), ("match", "-o", "{}.tsv")),
    **dict.fromkeys(("bmo", "pbm"), ("blocks", "-k", str(BLOCKS), "-o", "{}.json")),
}


def report(data: Path, logmap: str | None = None) -> None:
    with tempfile.TemporaryDirectory() as scratch:
        files = [str(unpacked(data.resolve() / name, Path(scratch))) for name in FILES]
        peer = cost_of([*shlex.split(logmap), *files, f"{scratch}/logmap"]) if logmap else None
        if peer:
            print(f"LogMap takes {peer.cpu_seconds:.0f} s of CPU and {peer.megabytes:,.0f} MB.\n", flush=True)

        def row(method: str) -> tuple[str, ...]:
            arguments = (word.format(f"{scratch}/{method}") for word in COMMANDS[method])
            cost = cost_of([STOREMATCH, *arguments, *files, "--method", method])
            share = f"{cost.cpu_seconds / peer.cpu_seconds:.2f}" if peer else ""
            said = " ".join(cost.log.split())
            return f"`{method}`", f"{cost.cpu_seconds:.0f}", share, f"{cost.megabytes:,.0f}", said

        print_table(("method", "CPU (s)", "share of LogMap's", "peak (MB)", "messages"), map(row, COMMANDS))
