"""`import` and `export` of a large alignment, beside `oxigraph load` of the statements that `import` writes.

    python -m benchmarks.exchange [--pairs N] [--runs N]

The ontologies are in the store already. Each run has a fresh copy of it, and `oxigraph load` an empty store.
"""

import argparse
import random
import shutil
import sys
from collections import defaultdict
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

import pyoxigraph

from benchmarks.generated import SOURCE, TARGET, generate
from benchmarks.processes import Cost, cost_of
from storematch.model.vocabulary import alignment_graph, records_graph

STOREMATCH = (sys.executable, "-m", "storematch")
OXIGRAPH = Path(sys.executable).with_name("oxigraph")
PEER = "oxigraph load"


def write_pairs(path: Path, count: int) -> None:
    draw = random.Random(count)
    with path.open("w") as file:
        file.write(f"#curie_map:\n#  s: {SOURCE}\n#  t: {TARGET}\n")
        file.write("subject_id\tpredicate_id\tobject_id\tmapping_justification\tconfidence\n")
        for n in range(count):
            confidence = draw.uniform(0.5, 1)
            file.write(f"s:{n:07}\towl:equivalentClass\tt:{n:07}\tsemapv:LexicalMatching\t{confidence:.4f}\n")


def dump_alignment(folder: Path, path: Path) -> None:
    store = pyoxigraph.Store.read_only(str(folder))
    graphs = (pyoxigraph.NamedNode(graph("pairs")) for graph in (alignment_graph, records_graph))
    quads = (quad for graph in graphs for quad in store.quads_for_pattern(None, None, None, graph))
    pyoxigraph.serialize(quads, path, pyoxigraph.RdfFormat.N_QUADS)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--pairs", type=int, default=100_000)
    parser.add_argument("--runs", type=int, default=3)
    arguments = parser.parse_args()
    costs: dict[str, list[Cost]] = defaultdict(list)
    with TemporaryDirectory() as scratch:
        folder = Path(scratch)
        pairs, statements, output = (folder / name for name in ("in.sssom.tsv", "all.nq", "out.sssom.tsv"))
        write_pairs(pairs, arguments.pairs)
        for path in generate(folder, arguments.pairs):
            cost_of([*STOREMATCH, "load", path, "--store", folder / "ontologies"])
        for _ in range(arguments.runs):
            store, peer = shutil.copytree(folder / "ontologies", folder / "kb"), folder / "peer"
            sides = ("--source", "source", "--target", "target", "--store", store)
            costs["import"].append(cost_of([*STOREMATCH, "import", pairs, "--name", "pairs", *sides]))
            costs["export"].append(cost_of([*STOREMATCH, "export", "pairs", "--store", store, "-o", output]))
            if not statements.exists():
                dump_alignment(store, statements)
            costs[PEER].append(cost_of([OXIGRAPH, "load", "--location", peer, "--file", statements]))
            for made in (store, peer):
                shutil.rmtree(made)
        with output.open() as written, statements.open() as dumped:
            rows = sum(line.startswith("s:") for line in written)
            print(f"{rows:,} of {arguments.pairs:,} pairs came back; {sum(1 for _ in dumped):,} statements")
    medians = {
        job: [median(getattr(c, key) for c in runs) for key in ("cpu_seconds", "seconds", "megabytes")]
        for job, runs in costs.items()
    }
    for job, (cpu, wall, peak) in medians.items():
        ratios = cpu / medians[PEER][0], wall / medians[PEER][1]
        print(
            f"{job:15}CPU {cpu:6.1f} s ({ratios[0]:.2f}) wall {wall:6.1f} s ({ratios[1]:.2f})  {peak:,.0f} MB"
        )
    sys.exit(rows != arguments.pairs)


if __name__ == "__main__":
    main()
