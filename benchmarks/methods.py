"""The first table of docs/method-quality.md: each method's F1, CPU time and peak memory.

python -m benchmarks.methods DATA [--method NAME]... [--write]

Time and memory are those of one whole `storematch match` on Anatomy, with start-up and reading.
"""

import argparse
import os
import re
import sys
import tempfile
from pathlib import Path

from benchmarks.papers.variants import total, track_pairs
from benchmarks.processes import STOREMATCH, cost_of
from storematch.formats.alignments.io import read_alignment
from storematch.workflow.recipes.methods import methods

MEMORY_LIMIT = 2000  # MB
PAGE = Path(__file__).parent.parent / "docs" / "method-quality.md"
HEADER = "| method | Conference F1 | Anatomy F1 | CPU (s) | peak (MB) |\n|---|--:|--:|--:|--:|\n"
_TABLE = re.compile(r"^\| method \| Conference F1 \|.*\n(?:\|.*\n)+", re.MULTILINE)
_ROW = re.compile(r"^\| \[?`([^`]+)`\S* \|.*$", re.MULTILINE)


def measured(method: str, data: Path) -> str:
    """The cells of figures. F1 is the micro-average."""
    [pair] = track_pairs(data / "anatomy")
    with tempfile.TemporaryDirectory() as scratch:
        output = Path(scratch, "found.rdf")
        options = ["--method", method, "--kinds", pair.kinds]
        cost = cost_of([STOREMATCH, "match", pair.source, pair.target, "-o", output, *options])
        anatomy = pair.count(read_alignment(output))
    if cost.megabytes > MEMORY_LIMIT:
        raise RuntimeError(f"{method} took {cost.megabytes:.0f} MB, over the limit of {MEMORY_LIMIT}.")
    conference = total(data / "conference", (method, {}))
    return f"{conference.f1:.3f} | {anatomy.f1:.3f} | {cost.cpu_seconds:.1f} | {cost.megabytes:.0f}"


def linked(method: str) -> str:
    page = f"methods/{method}.md"
    return f"[`{method}`]({page})" if (PAGE.parent / page).exists() else f"`{method}`"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("--method", action="append", help="measure only this one; repeatable")
    parser.add_argument("--write", action="store_true", help="put the figures into the page")
    arguments = parser.parse_args()
    os.environ.pop("STOREMATCH_STORE", None)
    page = PAGE.read_text("utf-8")
    [table] = _TABLE.findall(page)
    rows = {found[1]: found[0] for found in _ROW.finditer(table) if found[1] in methods()}
    failures = []
    print(HEADER, end="")
    for method in arguments.method or dict.fromkeys([*rows, *methods()]):
        try:
            rows[method] = f"| {linked(method)} | {measured(method, arguments.data)} |"
            print(rows[method], flush=True)
        except RuntimeError as error:
            failures.append(str(error))
    if arguments.write:
        PAGE.write_text(_TABLE.sub(lambda _: HEADER + "\n".join(rows.values()) + "\n", page), "utf-8")
    sys.exit("\n".join(failures) or None)


if __name__ == "__main__":
    main()
