"""The dendrogram of a block matching, as a picture."""

import warnings
from typing import TYPE_CHECKING

import numpy as np

from storematch.formats.files import FilePath
from storematch.model import InputError
from storematch.model.blocks import BlockMatching, Dendrogram
from storematch.workflow.alignments.plots import check_plot, new_figure, save_figure

if TYPE_CHECKING:
    from matplotlib.axes import Axes

__all__ = ["check_plot", "plot_dendrogram"]

INCHES_PER_BLOCK = 0.4
MOST_INCHES = 100
LEVELS_IN_A_BLOCK = 3  # further cuts would be a blur
LONGEST_LABEL = 50
ABOVE_THE_BLOCKS = "0.25"  # a grey


def plot_dendrogram(matching: BlockMatching, path: FilePath) -> None:
    """Each block has a band and a colour. A fork stands at the number of entities that it parts."""
    check_plot(path)
    if not (trees := matching.dendrograms):
        raise InputError("Blocks that were read back have no dendrogram. Match them again to draw it.")
    height = min(1 + INCHES_PER_BLOCK * len(matching.blocks), MOST_INCHES)
    figure = new_figure(9, height * len(trees))
    titles = ("Source", "Target") if len(trees) > 1 else ("",)
    for axes, tree, title in zip(figure.subplots(len(trees), squeeze=False).flat, trees, titles, strict=True):
        _draw(axes, tree, matching)
        axes.set_title(title)
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # one for each letter of a script that it lacks
        save_figure(figure, path)


def _draw(axes: "Axes", tree: Dendrogram, matching: BlockMatching) -> None:
    from matplotlib.collections import LineCollection

    blocks = sorted((branch.start, branch.block) for branch in tree if branch.block is not None)
    edges = [start for start, _ in blocks] + [tree[0].stop]
    heights = np.interp([(branch.start + branch.stop) / 2 for branch in tree], edges, range(len(edges)))
    for place in reversed(range(len(tree))):
        if (halves := tree[place].halves) and not _within(edges, tree[place].start, tree[place].stop):
            heights[place] = heights[list(halves)].mean()
    lines, colours = [], []
    waiting = [(0, ABOVE_THE_BLOCKS, len(tree))]
    while waiting:
        place, colour, levels = waiting.pop()
        branch, height = tree[place], heights[place]
        if branch.block is not None:
            colour, levels = f"C{branch.block % 10}", LEVELS_IN_A_BLOCK
        if branch.halves and levels:
            for half in branch.halves:
                lines.append(
                    [(branch.size, height), (branch.size, heights[half]), (tree[half].size, heights[half])]
                )
                colours.append(colour)
                waiting.append((half, colour, levels - 1))
        else:
            lines.append([(branch.size, height), (1, height)])
            colours.append(colour)
    axes.add_collection(LineCollection(lines, colors=colours, linewidths=1))
    axes.set(xscale="log", xlim=(1.2 * tree[0].size, 1), ylim=(len(blocks), 0), xlabel="Entities")
    axes.xaxis.set_major_formatter("{x:,.0f}")
    axes.tick_params(axis="x", which="minor", labelbottom=False)
    axes.yaxis.tick_right()
    labels = [_label(matching, block) for _, block in blocks]
    axes.set_yticks(np.arange(len(blocks)) + 0.5, labels, fontsize=8, parse_math=False)
    axes.spines[["left", "top", "right"]].set_visible(False)


def _within(edges: list[int], start: int, stop: int) -> bool:
    """Whether a span lies in one block."""
    return bool(stop <= edges[np.searchsorted(edges, start, "right")])


def _label(matching: BlockMatching, place: int) -> str:
    block = matching.blocks[place]
    label = "".join(letter if letter.isprintable() else " " for letter in block.label)
    if len(label) > LONGEST_LABEL:
        label = label[: LONGEST_LABEL - 1] + "…"
    return f"{place + 1}. {label} ({len(block.source):,} + {len(block.target):,})"
