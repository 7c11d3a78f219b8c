"""What each stage of the default contributes: the change in F1 when it is left out.

python -m benchmarks.stages DATA_OR_TRACK...
"""

import sys
from collections.abc import Iterable
from dataclasses import fields
from pathlib import Path

from benchmarks.quality import aligned
from benchmarks.tracks import Counts, pairs_of, tracks_in
from storematch.matchers.default.matcher import Default
from storematch.workflow.recipes.recipe import load_recipe

LEFT_OUT = {f.name: f"default.{f.name}" for f in fields(Default) if f.type is bool and f.name != "learn"} | {
    "repair": "repair.enabled"
}


def row(cells: Iterable[str]) -> str:
    return f"| {' | '.join(cells)} |"


def table(header: list[str], rows: list[list[str]]) -> str:
    return "\n".join((row(header), "|---" * len(header) + "|", *map(row, rows))) + "\n"


def f1(track: Path, settings: dict[str, bool]) -> float:
    recipe = load_recipe("default", settings)
    return sum((pair.count(aligned(pair, recipe)) for pair in pairs_of(track)), Counts()).f1


def main(folders: list[Path]) -> None:
    rows = []
    for track in (track for folder in folders for track in tracks_in(folder)):
        whole = f1(track, {})
        changes = (f1(track, {key: False}) - whole for key in LEFT_OUT.values())
        rows.append([track.name, *(f"{change:+.3f}" if abs(change) >= 5e-4 else "" for change in changes)])
    print(table(["track", *(f"`{name}`" for name in LEFT_OUT)], rows))


if __name__ == "__main__":
    main([Path(word) for word in sys.argv[1:]])
