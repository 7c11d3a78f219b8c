"""An alignment for a person at a terminal, for a pipe, and as JSON."""

import shutil
import sys
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import asdict
from typing import TYPE_CHECKING, Any

from storematch.cli.terminal import plain, print_fitted_table, print_table
from storematch.model import Alignment, Correspondence, NoMatch

if TYPE_CHECKING:
    from storematch.api.types import Sample

BANDS = {"from 0.95": 0.95, "from 0.8": 0.8, "below 0.8": 0.0}
FEWEST_ROWS = 5
OTHER_LINES = 6  # the command, a gap, the header, the count of the rest, the closing message, the prompt


def print_pairs(alignment: Alignment, heading: Sequence[str] = ()) -> None:
    """A pipe gets every pair with whole IRIs. A terminal gets a summary, and the rows that fit below it."""
    if not sys.stdout.isatty():
        _print_heading(heading)
        return print_all_pairs(alignment)
    heading = [*heading, *_summary(alignment)]
    _print_heading(heading)
    if not alignment:
        return
    from storematch.model.curies import Prefixes

    window = shutil.get_terminal_size()
    taken = sum(-(-len(line) // window.columns) for line in heading) + OTHER_LINES
    shown = list(alignment)[: max(window.lines - taken, FEWEST_ROWS)]
    curie = Prefixes(dict(alignment.prefixes)).contract
    rows = [(*_cells(c), *map(curie, c.pair)) for c in shown]
    print_fitted_table(
        ("source", "", "target", "conf.", "source ID", "target ID"), rows, window.columns, (0, 2)
    )
    if rest := len(alignment) - len(shown):
        print(f"… and {rest:,} more. A pipe, such as `| less -S`, gets them all.")


def print_all_pairs(pairs: Iterable[Correspondence]) -> None:
    header = ("source", "", "target", "confidence", "source IRI", "target IRI")
    print_table(header, ((*_cells(c), *c.pair) for c in pairs))


def _print_heading(lines: Sequence[str]) -> None:
    if lines:
        print(*map(plain, lines), "", sep="\n")


def _summary(alignment: Alignment) -> list[str]:
    kinds = Counter(str(c.source.kind or "unknown") for c in alignment)
    bands = Counter(next(band for band, least in BANDS.items() if c.confidence >= least) for c in alignment)
    lines = (
        labelled("kinds", tally(dict(kinds.most_common()))),
        labelled("confidence", tally({band: bands[band] for band in BANDS})),
    )
    return list(lines) if alignment else []


def labelled(title: str, text: str) -> str:
    return f"{title:12}{text}"


def tally(counts: dict[str, int]) -> str:
    return ", ".join(f"{count:,} {name}" for name, count in counts.items())


def _cells(c: Correspondence) -> tuple[str, ...]:
    return c.source.name, c.relation.symbol, c.target.name, f"{c.confidence:.2f}"


def pair_json(c: Correspondence) -> dict[str, Any]:
    return {
        "source": c.source.iri,
        "source_label": c.source.name,
        "relation": c.relation,
        "target": c.target.iri,
        "target_label": c.target.name,
        "confidence": c.confidence if c.confidence_stated else None,
        "kind": c.source.kind,
        "status": c.status,
        "bulk": bool(c.verdict and c.verdict.bulk),
    }


def no_match_json(mark: NoMatch) -> dict[str, Any]:
    return {"iri": mark.term.iri, "label": mark.term.name, "side": mark.side} | {
        key: getattr(mark, key) for key in ("who", "when", "comment")
    }


def sample_json(sample: "Sample") -> dict[str, Any]:
    counts = {"size": len(sample.pairs), "waiting": len(sample.waiting), "outdated": sample.outdated}
    return counts | {"estimate": sample.estimate and asdict(sample.estimate)}


def alignment_json(alignment: Alignment) -> dict[str, Any]:
    """`correspondences` are those that hold, so that a script takes no rejected pair for right."""
    return {
        "counts": alignment.counts(),
        "correspondences": [pair_json(c) for c in alignment],
        "not_holding": [pair_json(c) for c in alignment.records if not c.holds],
        "no_match": list(map(no_match_json, alignment.no_matches)),
    }
