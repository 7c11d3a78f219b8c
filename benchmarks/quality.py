"""Precision, recall and F1 of a method, micro-averaged over each track's pairs.

python -m benchmarks.quality DATA_OR_TRACK... [--method NAME] [--set KEY=VALUE] [--pairs]
"""

import argparse
import time
from pathlib import Path

from benchmarks.tracks import Counts, Pair, pairs_of, tracks_in
from storematch.model import Alignment
from storematch.workflow.match.aligning import run_match
from storematch.workflow.match.options import MatchOptions
from storematch.workflow.recipes.recipe import Recipe, load_recipe


def aligned(pair: Pair, recipe: Recipe) -> Alignment:
    return run_match(*pair.ontologies, recipe, MatchOptions(), Alignment()).alignment


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, nargs="+")
    parser.add_argument("--method", default="default")
    parser.add_argument("--set", action="append", default=[], metavar="KEY=VALUE")
    parser.add_argument("--pairs", action="store_true", help="print each pair too")
    arguments = parser.parse_args()
    recipe = load_recipe(arguments.method, dict(setting.split("=", 1) for setting in arguments.set))
    for track in (track for folder in arguments.data for track in tracks_in(folder)):
        total, start = Counts(), time.process_time()
        for pair in pairs_of(track):
            counts = pair.count(aligned(pair, recipe))
            total += counts
            if arguments.pairs:
                print(f"  {pair.name:30} {counts}", flush=True)
        print(f"{track.name:32} {total}  {time.process_time() - start:.1f} s of CPU", flush=True)


if __name__ == "__main__":
    main()
