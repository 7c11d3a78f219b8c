"""GMO beside a matcher of names, and against the share of the reference that it is given."""

import random
from pathlib import Path
from statistics import fmean

from benchmarks.papers.tables import print_table
from benchmarks.papers.variants import Variant, print_f1, track_pairs
from benchmarks.tracks import Counts, Pair
from storematch.formats.alignments.io import read_alignment
from storematch.model import Alignment
from storematch.workflow.alignments.plots import new_figure, save_figure
from storematch.workflow.match.aligning import run_match
from storematch.workflow.match.options import MatchOptions
from storematch.workflow.recipes.recipe import load_recipe

SERIES = ("benchmark-1xx", "benchmark-2xx", "benchmark-3xx")
GROUPS = {"101-104": (101, 104), "201-210": (201, 210), "221-266": (221, 266), "301-304": (301, 304)}
NO_REPAIR = {"repair.enabled": False}  # the paper has none
VARIANTS: dict[str, Variant] = {
    "`gmo`": ("gmo", NO_REPAIR),
    "`gmo`, plain normalisation": ("gmo", NO_REPAIR | {"normalisation": "plain"}),
    "rival: `lmo`": ("lmo", NO_REPAIR),
}
SHARES = range(0, 100, 20)  # per cent


def report(data: Path, out: Path) -> None:
    print_f1(data, (*SERIES, "conference", "anatomy"), VARIANTS)
    _report_input([pair for track in SERIES for pair in track_pairs(data / track)], out / "gmo-input.svg")


def _report_input(tests: list[Pair], path: Path) -> None:
    runs = [{pair: _with_input(pair, share) for pair in tests} for share in SHARES]
    whole, added = ([{pair: both[part] for pair, both in run.items()} for run in runs] for part in (0, 1))
    overall = {
        "Precision": [group_means(run, "precision")[-1] for run in whole],
        "Recall": [group_means(run, "recall")[-1] for run in whole],
        "Precision, input aside": [group_means(run, "precision")[-1] for run in added],
        "Recall, input aside": [group_means(run, "recall")[-1] for run in added],
    }
    by_group = {name: [group_means(run, "f1")[place] for run in whole] for place, name in enumerate(GROUPS)}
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
    reference = [c for c in read_alignment(pair.reference) if pair.link(c.pair) in pair.expected]
    random.Random(pair.name).shuffle(reference)
    given = reference[: len(reference) * share // 100]
    options = MatchOptions(given=Alignment(tuple(given)))
    found = run_match(*pair.ontologies, load_recipe("gmo", NO_REPAIR), options, Alignment()).alignment
    links = {pair.link(c.pair) for c in given}
    added = pair.count(c for c in found if pair.link(c.pair) not in links)
    return pair.count(found), Counts(added.found, added.correct, added.expected - len(links))


def group_means(counts: dict[Pair, Counts], measure: str) -> list[float]:
    """For each group, and last for all."""
    return [
        fmean(getattr(c, measure) for pair, c in counts.items() if first <= int(pair.name) <= last)
        for first, last in (*GROUPS.values(), (101, 304))
    ]
