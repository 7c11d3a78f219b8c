"""The errors in the first tenth of the review queue, with the reference as the reviewer.

python -m benchmarks.review_queue DATA_OR_TRACK... [--method NAME]

Each alignment has its own queue, as on the page. Where a tenth ends inside a pair, that pair counts in part.
"""

import argparse
from pathlib import Path

from benchmarks.quality import aligned
from benchmarks.tracks import pairs_of, tracks_in
from storematch.workflow.recipes.recipe import load_recipe
from storematch.workflow.review.rows import Row, queue

SHARE = 0.1


def errors_at_the_head(wrong: list[bool]) -> float:
    length = SHARE * len(wrong)
    return sum(min(max(length - place, 0), 1) for place, is_wrong in enumerate(wrong) if is_wrong)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, nargs="+")
    parser.add_argument("--method", default="default")
    arguments = parser.parse_args()
    recipe = load_recipe(arguments.method, {})
    print(f"{'track':16}{'pairs':>8}{'errors':>8}{'first tenth':>13}{'random tenth':>14}{'ratio':>7}")
    for track in (track for folder in arguments.data for track in tracks_in(folder)):
        queues = []
        for pair in pairs_of(track):
            correct = {Row.of(record): verdict for record, verdict in pair.judged(aligned(pair, recipe))}
            queues.append([not correct[row] for row in queue(correct)])
        pairs, errors = sum(map(len, queues)), sum(map(sum, queues))
        head, chance = sum(map(errors_at_the_head, queues)), SHARE * errors
        print(
            f"{track.name:16}{pairs:8}{errors:8}{head:13.1f}{chance:14.1f}{head / (chance or 1):7.2f}",
            flush=True,
        )


if __name__ == "__main__":
    main()
