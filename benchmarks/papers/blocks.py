"""BMO and PBM on russia12 and tourismAB: the paper's Table 3 and Figure 2."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from benchmarks.papers.tables import print_table
from benchmarks.tracks import Pair, pairs_of
from storematch.formats.alignments.io import read_alignment
from storematch.model.blocks import BlockMatching
from storematch.workflow.alignments.plots import new_figure, save_figure
from storematch.workflow.blocks.matching import BlockOptions, blocks_of
from storematch.workflow.blocks.picture import plot_dendrogram
from storematch.workflow.blocks.quality import correctness

K = 13
COUNTS = (2, 5, 10, 15, 20, 25, 30, 40, 50)
PRINTED = {
    "neighbours": "by-position",
    "nearest": 0,
    "partner_weight": 0,
    "normalised": False,
    "two_sided": False,
    "smallest_half": 0,
    "smallest_block": 0,
    "largest_share": 1,
}
METHODS = {"bmo": ("bmo", {}), "bmo as printed": ("bmo", PRINTED), "pbm": ("pbm", {})}
PAPER = {
    ("russia12", "bmo"): "0.84",
    ("russia12", "pbm"): "0.57",
    ("tourismAB", "bmo"): "0.98",
    ("tourismAB", "pbm"): "0.66",
}


def report(data: Path, out: Path) -> None:
    pairs = [replace(pair, kinds="class") for pair in pairs_of(data / "foam")]
    [anatomy] = pairs_of(data / "anatomy")
    rows = []
    for pair, title in [
        *((p, title) for p in pairs for title in METHODS),
        (anatomy, "bmo"),
        (anatomy, "pbm"),
    ]:
        matching, correct = _run(pair, title, K)
        share, paper = f"{matching.largest_share:.0%}", PAPER.get((pair.name, title), "")
        rows.append((pair.name, title, correct, paper, _by_chance(matching), share, matching.one_sided))
        if (pair.name, title) == ("russia12", "bmo"):
            plot_dendrogram(matching, out / "blocks-dendrogram.svg")
    print(f"Classes in {K} blocks:\n")
    print_table(
        ("pair", "method", "correctness", "the paper", "by chance", "largest block", "one-sided blocks"), rows
    )
    _plot_counts([replace(pair, kinds="class,property") for pair in pairs], out / "blocks-correctness.svg")


def _run(pair: Pair, title: str, k: int) -> tuple[BlockMatching, float]:
    matching = blocks_of(*pair.ontologies, BlockOptions(k, *METHODS[title]))
    return matching, correctness(matching, read_alignment(pair.reference))


def _by_chance(matching: BlockMatching) -> float:
    """The correctness of random blocks of the same sizes."""
    sources, targets = (
        np.array([len(getattr(b, side)) for b in matching.blocks]) for side in ("source", "target")
    )
    return float(sources @ targets / (sources.sum() * targets.sum()))


def _plot_counts(pairs: list[Pair], path: Path) -> None:
    figure = new_figure(9, 5)
    for pair, (above, below) in zip(pairs, figure.subplots(2, len(pairs), sharex=True).T, strict=True):
        for title, style in zip(METHODS, ("-", "--", ":"), strict=True):
            runs = [_run(pair, title, k) for k in COUNTS]
            above.plot(COUNTS, [correct for _, correct in runs], style, label=title)
            below.plot(COUNTS, [matching.largest_share for matching, _ in runs], style, label=title)
        above.set(title=pair.name, ylabel="Correctness", ylim=(0, 1.02))
        below.set(xlabel="Blocks", ylabel="Share of the largest block", ylim=(0, 1.02))
        above.legend(loc="lower left", fontsize=8)
        above.grid(alpha=0.3)
        below.grid(alpha=0.3)
    save_figure(figure, path)
