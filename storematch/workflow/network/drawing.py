"""A network as SVG, for the page and the report. It needs no style sheet, and takes the text's colour."""

import math
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from html import escape
from itertools import groupby

RED, AMBER = "#d1242f", "#bf8700"
ROOM = 150  # along the circle, for each ontology
MARGIN = 170  # beside the circle, for names
LONGEST_NAME = 22
MOST_LABELS = 30  # with more lines, only the tooltip tells a size

Point = tuple[float, float]


@dataclass(frozen=True)
class Edge:
    """An alignment, as it is drawn."""

    name: str
    ends: tuple[str, str]
    pairs: int  # that hold
    accepted: int
    removed: int
    stale: bool
    conflicts: int  # that run through it

    @property
    def words(self) -> str:
        counts = f"{self.pairs:,} hold, {self.accepted:,} accepted, {self.removed:,} removed"
        conflicts = f"; conflicts: {self.conflicts:,}" * bool(self.conflicts)
        return f"{self.name}: {counts}{conflicts}{'; stale' * self.stale}"


def network_svg(edges: Sequence[Edge]) -> str:
    """Ontologies lie on a circle, and a line's width tells its alignment's size."""
    titles = sorted({end for edge in edges for end in edge.ends})
    radius = max(130, ROOM * len(titles) / math.tau / (1 + len(titles) / 20))
    angles = {title: math.tau * (place / len(titles) - 0.25) for place, title in enumerate(titles)}
    places = {title: (radius * math.cos(a), radius * math.sin(a)) for title, a in angles.items()}
    lines, labels = zip(*_lines(edges, places), strict=True)
    nodes = (_node(title, places[title]) for title in titles)
    width, height = 2 * (radius + MARGIN), 2 * (radius + 60)
    spoken = escape("; ".join(edge.words for edge in edges))
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" role="img" aria-label="The network. {spoken}" '
        f'viewBox="{-width / 2:.0f} {-height / 2:.0f} {width:.0f} {height:.0f}" width="100%" '
        f'height="{height:.0f}" font-size="13" fill="currentColor">'
        f"{''.join(lines)}{''.join(labels) * (len(edges) <= MOST_LABELS)}{''.join(nodes)}</svg>"
    )


def _lines(edges: Sequence[Edge], places: Mapping[str, Point]) -> Iterator[tuple[str, str]]:
    """Each line and its label. Alignments of the same two ontologies bend apart."""
    largest, sharing = (
        max(edge.pairs for edge in edges) or 1,
        Counter(min(e.ends, e.ends[::-1]) for e in edges),
    )
    for ends, group in groupby(
        sorted(edges, key=lambda e: sorted(e.ends)), lambda e: min(e.ends, e.ends[::-1])
    ):
        (x1, y1), (x2, y2) = places[ends[0]], places[ends[1]]
        for number, edge in enumerate(group):
            if length := math.dist((x1, y1), (x2, y2)):
                bend = 60 * (number - (sharing[ends] - 1) / 2) / length
                x, y = (x1 + x2) / 2 - bend * (y2 - y1), (y1 + y2) / 2 + bend * (x2 - x1)
                path = f"M{x1:.0f} {y1:.0f}Q{x:.0f} {y:.0f} {x2:.0f} {y2:.0f}"
                # A little off the middle, where lines across the circle meet.
                at = 0.32 * x1 + 0.49 * x + 0.19 * x2, 0.32 * y1 + 0.49 * y + 0.19 * y2
            else:
                reach = 60 + 30 * number
                path = f"M{x1:.0f} {y1:.0f}c{-reach} {reach} {reach} {reach} 0 0"
                at = x1, y1 + 0.75 * reach
            colour = RED if edge.conflicts else AMBER if edge.stale else "currentColor"
            dashes = ' stroke-dasharray="8 5"' * edge.stale
            label = f"{edge.pairs:,}{' !' * bool(edge.conflicts)}"
            tip = f"<title>{escape(edge.words)}</title>"
            yield (
                f'<path d="{path}" fill="none" stroke="{colour}" opacity="{0.75 if edge.conflicts else 0.4}" '
                f'stroke-width="{1 + 5 * math.sqrt(edge.pairs / largest):.1f}"{dashes}>{tip}</path>',
                f'<text x="{at[0]:.0f}" y="{at[1] + 4:.0f}" text-anchor="middle" stroke="Canvas" '
                f'stroke-width="5" paint-order="stroke">{tip}{label}</text>',
            )


def _node(title: str, place: Point) -> str:
    x, y = place
    name = title if len(title) <= LONGEST_NAME else f"…{title[1 - LONGEST_NAME :]}"
    anchor, dx, dy = (
        ("middle", 0, 26 if y > 0 else -16) if abs(x) < 1 else ("start", 14, 4) if x > 0 else ("end", -14, 4)
    )
    return (
        f'<g><title>{escape(title)}</title><circle cx="{x:.0f}" cy="{y:.0f}" r="8"/>'
        f'<text x="{x + dx:.0f}" y="{y + dy:.0f}" text-anchor="{anchor}" font-weight="bold">'
        f"{escape(name)}</text></g>"
    )
