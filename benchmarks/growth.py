"""How the time and the peak memory of `storematch match` grow, on generated ontologies.

python -m benchmarks.growth [--sizes 5000 50000 500000] [--runs 3] [--shapes] [--plot FILE]
"""

import argparse
import re
import tempfile
from pathlib import Path

from benchmarks.generated import SHARED, generate, is_correct
from benchmarks.processes import STOREMATCH, Cost, alternating

BAD_SHAPES = {"deep": 10_000, "wide": 100_000, "namesakes": 20_000}


def measure(works: list[tuple[str, int]], runs: int) -> list[Cost]:
    """Each work is a shape and a size."""
    with tempfile.TemporaryDirectory() as scratch:
        commands = {}
        for shape, size in works:
            folder = Path(scratch, f"{shape}-{size}")
            folder.mkdir()
            files = generate(folder, size, shape)
            commands[str(folder)] = [STOREMATCH, "match", *files, "-o", folder / "out.rdf", "--timings"]
        costs = alternating(commands, runs)
        for (shape, size), (place, cost) in zip(works, costs.items(), strict=True):
            figures = f"{cost.seconds:.1f} | {cost.megabytes:,.0f} | {quality(Path(place, 'out.rdf'), size)}"
            print(f"| {shape} | {size:,} | {figures} |", flush=True)
    return list(costs.values())


def quality(output: Path, size: int) -> str:
    ends = re.findall(r'<entity[12] rdf:resource="([^"]*)"', output.read_text())
    correct = sum(
        is_correct(source, target, size) for source, target in zip(ends[::2], ends[1::2], strict=True)
    )
    return f"{correct / max(len(ends) / 2, 1):.3f} | {correct / (size * SHARED):.3f}"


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
    parser.add_argument("--runs", type=int, default=3)
    parser.add_argument("--plot", type=Path)
    arguments = parser.parse_args()
    print("| shape | classes a side | seconds | MB | precision | recall |\n|---|---|---|---|---|---|")
    measured = measure([("tree", size) for size in arguments.sizes], arguments.runs)
    if arguments.shapes:
        measure(list(BAD_SHAPES.items()), runs=1)
    if measured:
        print(measured[-1].log)
    if arguments.plot:
        plot(arguments.sizes, measured, arguments.plot)
