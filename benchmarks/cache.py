"""What the feature cache saves: a match of two stored ontologies without it, filling it, and from it.

python -m benchmarks.cache [SOURCE TARGET] [--size 50000] [--runs 3]
"""

import argparse
import re
import shutil
import sys
import tempfile
from pathlib import Path
from statistics import median

from benchmarks.generated import generate
from benchmarks.processes import STOREMATCH, Cost, cost_of


def measure(files: list[Path], scratch: Path, runs: int) -> None:
    store, out = scratch / "kb", scratch / "out.rdf"
    cache = store / "storematch-cache" / "features"
    for name, file in zip(("source", "target"), files, strict=True):
        cost_of([STOREMATCH, "load", file, "--store", store, "--name", name])
    match = [STOREMATCH, "match", "source", "target", "--store", store, "-o", out, "--timings"]
    costs: dict[str, list[Cost]] = {"no cache": [], "first match": [], "second match": []}
    results = set()
    for _ in range(runs):
        shutil.rmtree(cache, ignore_errors=True)
        for name, found in costs.items():
            found.append(cost_of(match + ["--no-cache"] * (name == "no cache")))
            results.add(out.read_bytes())
    if len(results) > 1:
        sys.exit("The results differ.")
    plain = median(cost.seconds for cost in costs["no cache"])
    print("| | seconds | ratio | of which `features` | MB |\n|---|---|---|---|---|")
    for name, found in costs.items():
        seconds, megabytes = median(c.seconds for c in found), median(c.megabytes for c in found)
        features = median(float(re.findall(r"features +([\d.]+) s", c.log)[0]) for c in found)
        print(f"| {name} | {seconds:.1f} | {seconds / plain:.2f} | {features:.1f} | {megabytes:,.0f} |")
    print(f"\nThe cache takes {sum(file.stat().st_size for file in cache.glob('*/*')) / 1e6:.0f} MB.")
    print(f"\nThe second match:\n{costs['second match'][-1].log}")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", type=Path, nargs="*", help="two ontologies; else generated ones")
    parser.add_argument("--size", type=int, default=50_000, help="classes a side, if generated")
    parser.add_argument("--runs", type=int, default=3)
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        measure(arguments.files or list(generate(Path(folder), arguments.size)), Path(folder), arguments.runs)
