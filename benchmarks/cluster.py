"""What a Dask cluster on this machine costs and saves, beside a local run, on generated ontologies.

python -m benchmarks.cluster [--workers 2] [--batches 100 2000 10000] [--matches 50000] [--runs 3]
"""

import argparse
import re
import shutil
import sys
import tempfile
from pathlib import Path

from benchmarks.generated import SOURCE, TARGET, generate
from benchmarks.loopback import loopback_cluster
from benchmarks.processes import STOREMATCH, Command, alternating, cost_of

ONTOLOGIES = 5  # of a batch, which so has ten pairs


def compare(title: str, command: Command, out: Path, address: str, runs: int) -> None:
    """Both write to a place in `out` that is named after them."""
    ways = {"local": [], "cluster": ["--scheduler", address]}
    costs = alternating(
        {way: [*command, "-o", out / f"{way}.rdf", *more] for way, more in ways.items()}, runs
    )
    if _written(out / "local.rdf") != _written(out / "cluster.rdf"):
        sys.exit(f"{title}: the results differ.")
    local, cluster = costs["local"].seconds, costs["cluster"].seconds
    print(f"| {title} | {local:.1f} | {cluster:.1f} | {cluster / local:.2f} |", flush=True)


def _written(path: Path) -> list[bytes]:
    return [file.read_bytes() for file in (sorted(path.glob("*.rdf")) if path.is_dir() else [path])]


def family(folder: Path, size: int) -> list[Path]:
    """Ontologies that all match each other: the two of a generated pair, under several namespaces."""
    texts = [path.read_text() for path in generate(folder, size)]
    paths = [folder / f"o{number}.ttl" for number in range(ONTOLOGIES)]
    for number, path in enumerate(paths):
        path.write_text(re.sub(f"{SOURCE}|{TARGET}", f"http://example.org/{number}#C", texts[number % 2]))
    return paths


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--workers", type=int, default=2)
    parser.add_argument("--batches", type=int, nargs="*", default=[100, 2_000, 10_000], help="classes each")
    parser.add_argument("--matches", type=int, nargs="*", default=[50_000], help="classes a side")
    parser.add_argument("--runs", type=int, default=3)
    arguments = parser.parse_args()
    with loopback_cluster(arguments.workers) as started, tempfile.TemporaryDirectory() as scratch:
        inputs, results = Path(scratch), Path(scratch, "results")
        # Workers import storematch at their first task, which a cluster in use has behind it.
        cost_of(
            [STOREMATCH, "match-all", *family(inputs, 100), "-o", results, "--scheduler", started.address]
        )
        print("| work | local, seconds | cluster, seconds | ratio |\n|---|---|---|---|")
        for classes in arguments.batches:
            batch = [STOREMATCH, "match-all", *family(inputs, classes), "--force"]
            compare(f"`match-all`, {classes:,} classes each", batch, results, started.address, arguments.runs)
        shutil.rmtree(results)
        results.mkdir()
        for classes in arguments.matches:
            match = [STOREMATCH, "match", *generate(inputs, classes)]
            compare(f"`match`, {classes:,} classes a side", match, results, started.address, arguments.runs)
