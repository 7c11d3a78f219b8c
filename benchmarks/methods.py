"""The table of docs/methods.md: F1, CPU time and peak memory of each method on Conference and Anatomy.

python -m benchmarks.methods DATA [--method NAME]... [--write]

Each pair is one run of `storematch match`, so times include start-up and reading.
"""

import argparse
import os
import re
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

from benchmarks.processes import STOREMATCH, cost_of
from benchmarks.tracks import Counts, Pair, pairs_of
from storematch.formats.alignments.io import read_alignment
from storematch.workflow.recipes.methods import methods

TRACKS = ("conference", "anatomy")
MEMORY_LIMIT = 2000  # MB
PAGE = Path(__file__).parent.parent / "docs" / "methods.md"
HEADER = (
    "| method | Conference F1 | CPU (s) | Anatomy F1 | CPU (s) | peak (MB) | choose it when |\n"
    "|---|--:|--:|--:|--:|--:|---|\n"
)
_TABLE = re.compile(r"^\| method \|.*\n(?:\|.*\n)+", re.MULTILINE)
_ROW = re.compile(r"^\| \[?`([^`]+)`\S* \|.*\| (.*) \|$", re.MULTILINE)


@dataclass(frozen=True)
class Run:
    counts: Counts
    seconds: float
    megabytes: float


def run(method: str, pair: Pair) -> Run:
    with tempfile.TemporaryDirectory() as scratch:
        output = Path(scratch, "found.rdf")
        options = ["--method", method, "--kinds", pair.kinds]
        cost = cost_of([STOREMATCH, "match", pair.source, pair.target, "-o", output, *options])
        return Run(pair.count(read_alignment(output)), cost.cpu_seconds, cost.megabytes)


def measured(method: str, tracks: list[list[Pair]]) -> str:
    """The cells of figures. F1 is the micro-average, and time the mean for one pair."""
    runs = [[run(method, pair) for pair in pairs] for pairs in tracks]
    peak = max(one.megabytes for track in runs for one in track)
    if peak > MEMORY_LIMIT:
        raise RuntimeError(f"{method} took {peak:.0f} MB, over the limit of {MEMORY_LIMIT}.")
    cells = []
    for track in runs:
        counts, seconds = sum((one.counts for one in track), Counts()), sum(one.seconds for one in track)
        cells += [f"{counts.f1:.3f}", f"{seconds / len(track):.1f}"]
    return f"{' | '.join(cells)} | {peak:.0f}"


def linked(method: str) -> str:
    page = f"methods/{method}.md"
    return f"[`{method}`]({page})" if (PAGE.parent / page).exists() else f"`{method}`"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("--method", action="append", help="measure only this one; repeatable")
    parser.add_argument(
        "--write", action="store_true", help="put the figures into the page, and keep its advice"
    )
    arguments = parser.parse_args()
    os.environ.pop("STOREMATCH_STORE", None)
    tracks = [pairs_of(arguments.data / track) for track in TRACKS]
    page = PAGE.read_text("utf-8")
    rows = {found[1]: found[0] for found in _ROW.finditer(page) if found[1] in methods()}
    advice = methods() | dict(_ROW.findall(page))
    failures = []
    print(HEADER, end="")
    for method in arguments.method or dict.fromkeys([*rows, *methods()]):
        try:
            rows[method] = f"| {linked(method)} | {measured(method, tracks)} | {advice[method]} |"
            print(rows[method], flush=True)
        except RuntimeError as error:
            failures.append(str(error))
    if arguments.write:
        PAGE.write_text(_TABLE.sub(lambda _: HEADER + "\n".join(rows.values()) + "\n", page), "utf-8")
    sys.exit("\n".join(failures) or None)


if __name__ == "__main__":
    main()
