"""How the time and the peak memory of `storematch match` grow, on generated ontologies.

python -m benchmarks.growth [--sizes 5000 50000 500000] [--shapes] [--plot FILE]
"""

import argparse
import re
import tempfile
from pathlib import Path

from benchmarks.generated import SHARED, generate, is_correct
from benchmarks.processes import STOREMATCH, Cost, cost_of

BAD_SHAPES = {"deep": 10_000, "wide": 100_000, "namesakes": 20_000}


def measure(size: int, shape: str) -> Cost:
    with tempfile.TemporaryDirectory() as scratch:
        out = Path(scratch, "out.rdf")
        cost = cost_of([STOREMATCH, "match", *generate(Path(scratch), size, shape), "-o", out, "--timings"])
        ends = re.findall(r'<entity[12] rdf:resource="([^"]*)"', out.read_text())
    correct = sum(
        is_correct(source, target, size) for source, target in zip(ends[::2], ends[1::2], strict=True)
    )
    quality = f"{correct / max(len(ends) / 2, 1):.3f} | {correct / (size * SHARED):.3f}"
    print(f"| {shape} | {size:,} | {cost.seconds:.1f} | {cost.megabytes:,.0f} | {quality} |", flush=True)
    return cost


def plot(sizes: list[int], costs: list[Cost], path: Path) -> None:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(8, 3), layout="constrained")
    series = {"seconds": [c.seconds for c in costs], "peak memory, MB": [c.megabytes for c in costs]}
    for axes, (title, values) in zip(figure.subplots(1, 2), series.items(), strict=True):
        axes.loglog(sizes, values, "o-", label="measured")
        axes.loglog(sizes, [values[0] * size / sizes[0] for size in sizes], ":", color="grey", label="linear")
        axes.set(xlabel="classes a side", ylabel=title)
        axes.legend()
    figure.savefig(path)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sizes", type=int, nargs="*", default=[5_000, 50_000, 500_000])
    parser.add_argument("--shapes", action="store_true", help="also a deep, a wide and a one-name hierarchy")
    parser.add_argument("--plot", type=Path)
    arguments = parser.parse_args()
    print("| shape | classes a side | seconds | MB | precision | recall |\n|---|---|---|---|---|---|")
    measured = [measure(size, "tree") for size in arguments.sizes]
    for bad_shape, classes in BAD_SHAPES.items() if arguments.shapes else ():
        measure(classes, bad_shape)
    if measured:
        print(measured[-1].log)
    if arguments.plot:
        plot(arguments.sizes, measured, arguments.plot)
