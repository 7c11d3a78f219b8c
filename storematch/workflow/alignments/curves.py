"""Precision and recall against the threshold."""

from dataclasses import dataclass
from itertools import groupby

from storematch.formats.files import FilePath
from storematch.model import Alignment, Relation
from storematch.workflow.alignments.plots import check_plot, new_figure, save_figure


@dataclass(frozen=True)
class Point:
    threshold: float
    precision: float
    recall: float
    f1: float


def threshold_curve(alignment: Alignment, reference: Alignment) -> list[Point]:
    """Of the equivalences, in either direction: one point for each confidence, from the lowest."""
    expected = _equivalences(reference).keys()
    best_first = sorted(_equivalences(alignment).items(), key=lambda entry: -entry[1])
    points, kept, correct = [], 0, 0
    for confidence, entries in groupby(best_first, key=lambda entry: entry[1]):
        links = [link for link, _ in entries]
        kept, correct = kept + len(links), correct + sum(link in expected for link in links)
        recall = correct / (len(expected) or 1)
        points.append(Point(confidence, correct / kept, recall, 2 * correct / (kept + len(expected))))
    return points[::-1]


def plot_threshold_curve(alignment: Alignment, reference: Alignment, path: FilePath) -> None:
    check_plot(path)
    points = threshold_curve(alignment, reference)
    figure = new_figure(6.4, 4)
    axes = figure.subplots()
    for measure, style in (("precision", "--"), ("recall", ":"), ("f1", "-")):
        # Below the lowest confidence nothing changes.
        values = [getattr(point, measure) for point in points[:1] + points]
        thresholds = [0.0][: len(points)] + [point.threshold for point in points]
        axes.step(thresholds, values, style, where="pre", label=measure.capitalize())
    best = max(points, key=lambda point: point.f1, default=None)
    title = f"Best F1 {best.f1:.3f}, at {best.threshold:.4g}" if best else "No equivalences"
    axes.set(xlim=(0, 1), ylim=(0, 1.02), xlabel="Threshold", title=title)
    axes.grid(alpha=0.3)
    axes.legend(loc="lower left")
    save_figure(figure, path)


def _equivalences(alignment: Alignment) -> dict[frozenset[str], float]:
    """Each with its highest confidence."""
    rising = sorted(alignment, key=lambda correspondence: correspondence.confidence)
    return {frozenset(c.pair): c.confidence for c in rising if c.relation is Relation.EQUIVALENT}
