"""Precision and recall against the threshold."""

from dataclasses import dataclass
from itertools import groupby
from pathlib import Path

from storematch.formats.files import FilePath, check_writable, written_whole
from storematch.model import Alignment, InputError, Relation
from storematch.model.errors import missing_extra

# What each kind of file must leave out, so that the same curve gives the same bytes.
_UNDATED = {".png": {}, ".svg": {"Date": None}, ".pdf": {"CreationDate": None}}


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


def check_plot(path: FilePath) -> None:
    if Path(path).suffix.lower() not in _UNDATED:
        raise InputError(f"Cannot plot to {path}: the name must end in {' or '.join(_UNDATED)}.")
    check_writable(path)


def plot_threshold_curve(alignment: Alignment, reference: Alignment, path: FilePath) -> None:
    check_plot(path)
    try:
        from matplotlib import rc_context
        from matplotlib.figure import Figure
    except ImportError:
        raise missing_extra("A plot", "plot") from None

    points = threshold_curve(alignment, reference)
    figure = Figure(figsize=(6.4, 4), layout="constrained")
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
    ending = Path(path).suffix.lower()
    with rc_context({"svg.hashsalt": "storematch"}), written_whole(path) as file:
        figure.savefig(file, format=ending[1:], dpi=150, metadata=_UNDATED[ending])


def _equivalences(alignment: Alignment) -> dict[frozenset[str], float]:
    """Each with its highest confidence."""
    rising = sorted(alignment, key=lambda correspondence: correspondence.confidence)
    return {frozenset(c.pair): c.confidence for c in rising if c.relation is Relation.EQUIVALENT}
