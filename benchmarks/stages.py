"""The tables of docs/default.md: what each stage of the default contributes, and its calibration.

python -m benchmarks.stages DATA
"""

import sys
from collections.abc import Iterable
from dataclasses import fields
from itertools import pairwise
from pathlib import Path

import numpy as np

from benchmarks.quality import aligned
from benchmarks.tracks import Counts, pairs_of, tracks_in
from storematch.matchers.default.matcher import Default
from storematch.workflow.recipes.recipe import load_recipe

BANDS = (0.5, 0.7, 0.85, 0.95, 1.0)
LEFT_OUT = {f.name: f"default.{f.name}" for f in fields(Default) if f.type is bool} | {
    "repair": "repair.enabled"
}


def row(cells: Iterable[str]) -> str:
    return f"| {' | '.join(cells)} |"


def table(header: list[str], rows: list[list[str]]) -> str:
    return "\n".join((row(header), "|---" * len(header) + "|", *map(row, rows))) + "\n"


def main(data: Path) -> None:
    changes, calibration = [], []
    for track in tracks_in(data):
        pairs = pairs_of(track)
        found = [aligned(pair, load_recipe("default")) for pair in pairs]
        whole = sum((pair.count(a) for pair, a in zip(pairs, found, strict=True)), Counts()).f1
        recipes = (load_recipe("default", {key: False}) for key in LEFT_OUT.values())
        scores = (
            sum((pair.count(aligned(pair, recipe)) for pair in pairs), Counts()).f1 for recipe in recipes
        )
        changes.append(
            [track.name, *(f"{f1 - whole:+.3f}" if abs(f1 - whole) >= 5e-4 else "" for f1 in scores)]
        )
        judged = [
            (c.confidence, right) for pair, a in zip(pairs, found, strict=True) for c, right in pair.judged(a)
        ]
        totals, rights = (
            np.histogram([c for c, right in judged if right or every], BANDS)[0] for every in (True, False)
        )
        calibration.append(
            [track.name, *(f"{r / n:.2f} ({n})" if n else "" for r, n in zip(rights, totals, strict=True))]
        )
    print(table(["track", *(f"`{name}`" for name in LEFT_OUT)], changes))
    print(
        table(
            ["track", *(f"{low} to {high:g}" for low, high in pairwise(BANDS))],
            calibration,
        )
    )


if __name__ == "__main__":
    main(Path(sys.argv[1]))
