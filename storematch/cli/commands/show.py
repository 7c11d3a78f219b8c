from dataclasses import asdict
from typing import TYPE_CHECKING

from storematch.cli import options as o
from storematch.cli.alignment_reports import alignment_json, labelled, print_pairs, sample_json, tally
from storematch.cli.invocation import workspace
from storematch.cli.terminal import print_json

if TYPE_CHECKING:
    from storematch.api.types import Summary


def command(name: o.AlignmentName, store: o.StoreOption, as_json: o.Json = False) -> None:
    """Show an alignment: its run, its counts, the coverage of each side, and its pairs."""
    with workspace(store) as kb:
        summary = kb.show(name)
    if not as_json:
        return print_pairs(summary.alignment, _heading(summary))
    run = {key: value for key, value in vars(summary).items() if key != "alignment"}
    coverage = {end: asdict(counted) for end, counted in summary.coverage.items()}
    print_json(
        run
        | {"coverage": coverage, "sample": sample_json(summary.sample)}
        | alignment_json(summary.alignment)
    )


def _heading(summary: "Summary") -> list[str]:
    lines = {"alignment": summary.name, "made": f"{summary.made}, by {summary.method}"}
    if summary.stale:
        cure = (
            "Import it again." if summary.method == "import" else f"Run `storematch rematch {summary.name}`."
        )
        lines["stale"] = f"An ontology has changed since. {cure}"
    if summary.options:
        lines["options"] = ", ".join(f"{key} {_value(value)}" for key, value in summary.options.items())
    for end, title in (("source", summary.source), ("target", summary.target)):
        lines[end] = title
        if counted := summary.coverage.get(end):
            share = f" ({counted.matched / counted.entities:.0%})" if counted.entities else ""
            lines[end] += f": {counted.matched:,} of {counted.entities:,} terms have a partner{share}"
    lines["status"] = tally(summary.counts)
    if in_bulk := sum(bool(c.verdict and c.verdict.bulk) for c in summary.alignment.records):
        lines["status"] += f"; {in_bulk:,} of the verdicts were given in bulk"
    if marks := summary.alignment.no_matches:
        lines["no match"] = f"{len(marks):,} term{'s' * (len(marks) != 1)}"
    if learned := summary.learned:
        lines["learned"] = (
            f"from {learned['verdicts']:,} verdicts: {len(learned['weights']):,} weights and "
            f"{len(learned['words']):,} differences in words, which --json lists"
        )
    if summary.sample.pairs or summary.sample.outdated:
        hint = "" if summary.sample.estimate else f" See `storematch sample {summary.name}`."
        lines["precision"] = f"{summary.sample}{hint}"
    stated = {"mapping_set_id": "identifier", "license": "licence"}
    lines |= {title: summary.metadata[key] for key, title in stated.items() if key in summary.metadata}
    return [labelled(title, text) for title, text in lines.items()]


def _value(value: object) -> str:
    if isinstance(value, bool):
        return "on" if value else "off"
    return ",".join(map(str, value)) if isinstance(value, list) else str(value)
