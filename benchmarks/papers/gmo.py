"""GMO, LMO and Falcon on the OAEI benchmark, and GMO against the share of the reference that it is given."""

import random
from pathlib import Path
from statistics import fmean

from benchmarks.papers.tables import print_table
from benchmarks.quality import aligned
from benchmarks.tracks import Counts, Pair, pairs_of
from storematch.formats.alignments.io import read_alignment
from storematch.model import Alignment
from storematch.workflow.alignments.plots import new_figure, save_figure
from storematch.workflow.match.matching import MatchOptions, align
from storematch.workflow.recipes.recipe import load_recipe

TRACKS = ("benchmark-1xx", "benchmark-2xx", "benchmark-3xx", "conference", "anatomy")
GROUPS = {"101-104": (101, 104), "201-210": (201, 210), "221-266": (221, 266), "301-304": (301, 304)}
METHODS = {
    "`gmo`": ("gmo", {}),
    "`gmo`, plain normalisation": ("gmo", {"normalisation": "plain"}),
    "`lmo`": ("lmo", {}),
    "`falcon`": ("falcon", {}),
}
NO_REPAIR = {"repair.enabled": False}  # the paper has none
SHARES = range(0, 100, 20)  # per cent

# The paper's Table 1, on the 2005 edition.
FALCON_AO = {
    "precision": (1.0, 0.96, 0.86, 0.93, 0.89),
    "recall": (1.0, 0.95, 0.82, 0.81, 0.85),
    "f1": (1.0, 0.95, 0.83, 0.86, 0.87),
}


def report(data: Path, out: Path) -> None:
    tracks = [pairs_of(data / track) for track in TRACKS]
    tests = [pair for track in tracks[:3] for pair in track]
    counts = {}
    for title, (method, settings) in METHODS.items():
        recipe = load_recipe(method, settings | NO_REPAIR)
        counts[title] = {pair: pair.count(aligned(pair, recipe)) for track in tracks for pair in track}
    print("F1, micro-averaged:\n")
    print_table(
        ("method", *TRACKS),
        (
            (title, *(sum(map(by.get, track), Counts()).f1 for track in tracks))
            for title, by in counts.items()
        ),
    )
    print("Falcon, the mean of each group's tests (the paper's in brackets):\n")
    ours = {pair: counts["`falcon`"][pair] for pair in tests}
    print_table(
        ("", *GROUPS, "all"),
        (
            (measure, *(f"{a:.2f} ({b:.2f})" for a, b in zip(_means(ours, measure), papers, strict=True)))
            for measure, papers in FALCON_AO.items()
        ),
    )
    _report_input(tests, out / "gmo-input.svg")


def _report_input(tests: list[Pair], path: Path) -> None:
    runs = [{pair: _with_input(pair, share) for pair in tests} for share in SHARES]
    whole, added = ([{pair: both[part] for pair, both in run.items()} for run in runs] for part in (0, 1))
    overall = {
        "Precision": [_means(run, "precision")[-1] for run in whole],
        "Recall": [_means(run, "recall")[-1] for run in whole],
        "Precision, input aside": [_means(run, "precision")[-1] for run in added],
        "Recall, input aside": [_means(run, "recall")[-1] for run in added],
    }
    by_group = {name: [_means(run, "f1")[place] for run in whole] for place, name in enumerate(GROUPS)}
    print("GMO by the share of the reference given as input, the mean of all tests:\n")
    print_table(("input", *overall), zip((f"{share}%" for share in SHARES), *overall.values(), strict=True))

    figure = new_figure(9, 3.4)
    panels = {"All tests": overall, "F1 by group of tests": by_group}
    for axes, (title, curves) in zip(figure.subplots(1, 2), panels.items(), strict=True):
        for (name, values), style in zip(curves.items(), ("-", "--", "-.", ":"), strict=True):
            axes.plot(SHARES, values, style, label=name)
        axes.set(title=title, xlabel="Share of the reference given as input (%)", ylim=(0, 1.02))
        axes.grid(alpha=0.3)
        axes.legend(loc="lower right", fontsize=8)
    save_figure(figure, path)


def _with_input(pair: Pair, share: int) -> tuple[Counts, Counts]:
    """Of the whole result, and of what GMO added to the input. A larger input holds each smaller one."""
    reference = [c for c in read_alignment(pair.reference) if pair.link(c) in pair.expected]
    random.Random(pair.name).shuffle(reference)
    given = reference[: len(reference) * share // 100]
    options = MatchOptions(given=Alignment(tuple(given)))
    found = align(*pair.ontologies, load_recipe("gmo", NO_REPAIR), options, Alignment())
    links = {pair.link(c) for c in given}
    added = pair.count(c for c in found if pair.link(c) not in links)
    return pair.count(found), Counts(added.found, added.correct, added.expected - len(links))


def _means(counts: dict[Pair, Counts], measure: str) -> list[float]:
    """For each group, and last for all."""
    return [
        fmean(getattr(c, measure) for pair, c in counts.items() if first <= int(pair.name) <= last)
        for first, last in (*GROUPS.values(), (101, 304))
    ]
