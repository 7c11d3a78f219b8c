"""Fits the default matcher's weights, writes the file that ships, and prints the tables of docs/quality.md.

python -m benchmarks.fit DATA [--no-hints] [--no-tables]

The weights of hints need the extra `neural`; with --no-hints they stay as they are.
"""

import argparse
from itertools import pairwise
from pathlib import Path

import numpy as np

from benchmarks.fit.groups import Group, groups_in
from benchmarks.fit.weights import OF_HINTS, PRIOR, fitted, refitted
from benchmarks.quality import aligned
from benchmarks.stages import table
from benchmarks.tracks import Counts
from storematch.matchers.default.model import WEIGHTS_FILE, Weights, WeightSettings
from storematch.workflow.recipes.recipe import load_recipe

BANDS = (0.45, 0.7, 0.85, 0.95, 1.0)
HEADING = "# Written by `python -m benchmarks.fit DATA`. signals.py says what each signal means.\n"


def scored(group: Group, weights: Weights) -> tuple[float, list[str]]:
    """F1, and for each band the share of right pairs, their mean confidence and their number."""
    recipe = load_recipe("default", {f"default.weights.{name}": weight for name, weight in weights.items()})
    found = [(pair, aligned(pair, recipe)) for pair in group.pairs]
    judged = [(c.confidence, right) for pair, alignment in found for c, right in pair.judged(alignment)]
    confidences, right = np.array(judged).reshape(-1, 2).T
    totals, rights, sums = (
        np.histogram(confidences, BANDS, weights=w)[0] for w in (None, right, confidences)
    )
    bands = [
        f"{r / n:.2f} at {s / n:.2f} ({n})" if n else "" for n, r, s in zip(totals, rights, sums, strict=True)
    ]
    return sum((pair.count(alignment) for pair, alignment in found), Counts()).f1, bands


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("--no-hints", action="store_true")
    parser.add_argument("--no-tables", action="store_true")
    arguments = parser.parse_args()
    groups = groups_in(arguments.data)
    weights, examples = fitted(groups, PRIOR, hinted=False)
    if arguments.no_hints:
        weights = {**weights, **{name: getattr(WeightSettings(), name) for name in OF_HINTS}}
    else:
        weights, _ = fitted(groups, weights, hinted=True)
    WEIGHTS_FILE.write_text(HEADING + "".join(f"{name} = {weight}\n" for name, weight in weights.items()))
    if arguments.no_tables:
        return
    rows = []
    for group in (group for group in groups if group.scored):
        shipped, _ = scored(group, weights)
        left_out, bands = scored(group, refitted(examples, weights, hinted=False, without=group.fold))
        rows.append([group.name, f"{shipped:.3f}", f"{left_out:.3f}", *bands])
    print(table(["track", "shipped", "left out", *(f"{a} to {b:g}" for a, b in pairwise(BANDS))], rows))


if __name__ == "__main__":
    main()
