"""GEM beside its own seed, and with each of its parts taken away."""

from pathlib import Path

from benchmarks.papers.tables import print_table
from benchmarks.quality import aligned
from benchmarks.tracks import Counts, Pair, pairs_of
from storematch.features.equal_names import equal_names
from storematch.features.task import Task
from storematch.workflow.alignments.plots import new_figure, save_figure
from storematch.workflow.match.results import correspondences
from storematch.workflow.recipes.recipe import load_recipe
from storematch.workflow.recipes.running import select

TRACKS = ("benchmark-1xx", "benchmark-2xx", "benchmark-3xx", "conference", "foam", "anatomy")
VARIANTS = {
    "`gem`": {},
    "without edges": {"edge_weight": 0},
    "without instances": {"instance_weight": 0},
    "without random samples": {"samples": 0},
}
SEED = "its seed, equal names"


def report(data: Path, out: Path) -> None:
    tracks = [pairs_of(data / track) for track in TRACKS]
    counts = {SEED: [sum(map(_seed, track), Counts()) for track in tracks]}

    def row(title: str) -> tuple[object, ...]:
        if title in VARIANTS:
            counts[title] = [sum((_count(p, VARIANTS[title]) for p in track), Counts()) for track in tracks]
        return title, *(total.f1 for total in counts[title])

    print("F1, micro-averaged:\n")
    print_table(("", *TRACKS), map(row, (SEED, *VARIANTS)))

    print("F1 of the two likelihoods on the four real ontologies of the benchmark:\n")
    pairs = tracks[2]
    print_table(
        ("likelihood", *(pair.name for pair in pairs)),
        (
            (form, *(_count(pair, {"likelihood": form}).f1 for pair in pairs))
            for form in ("neighbourhood", "printed")
        ),
    )

    figure = new_figure(6.4, 3.4)
    axes = figure.subplots()
    for place, measure in enumerate(("precision", "recall", "f1")):
        heights = [getattr(total, measure) for total in counts["`gem`"]]
        axes.bar(
            [n + (place - 1) / 4 for n in range(len(TRACKS))], heights, 1 / 4, label=measure.capitalize()
        )
    axes.plot(
        [n + 1 / 4 for n in range(len(TRACKS))], [c.f1 for c in counts[SEED]], "k_", ms=14, label="Seed's F1"
    )
    axes.set_xticks(range(len(TRACKS)), [track.removeprefix("benchmark-") for track in TRACKS])
    figure.legend(loc="outside upper center", ncols=4)
    save_figure(figure, out / "gem-tracks.svg")


def _count(pair: Pair, settings: dict[str, object]) -> Counts:
    return pair.count(aligned(pair, load_recipe("gem", settings)))


def _seed(pair: Pair) -> Counts:
    task = Task.of(*pair.ontologies)
    equal = equal_names(task)
    equal = equal.keep(task.allowed(equal.rows, equal.columns))
    return pair.count(correspondences(task, select(load_recipe("gem"), equal, task), equal))
