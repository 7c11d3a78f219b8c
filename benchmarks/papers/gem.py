"""GEM beside its rivals, and with each of its parts taken away."""

from pathlib import Path

from benchmarks.papers.tables import print_table
from benchmarks.papers.variants import INDEPENDENT, RIVALS, Variant, counts_of, print_f1, track_pairs

VARIANTS: dict[str, Variant] = {
    "`gem`": ("gem", {}),
    "without edges": ("gem", {"edge_weight": 0}),
    "without instances": ("gem", {"instance_weight": 0}),
    "without weighting by agreement": ("gem", {"agreement_exponent": 0}),
}


def report(data: Path, out: Path) -> None:
    print_f1(data, ("benchmark-2xx", *INDEPENDENT), VARIANTS | RIVALS | {"rival: `lmo`": ("lmo", {})})
    pairs = track_pairs(data / "benchmark-3xx")
    print_table(
        ("F1 by likelihood", *(pair.name for pair in pairs)),
        (
            (f"`{form}`", *(counts_of(pair, ("gem", {"likelihood": form})).f1 for pair in pairs))
            for form in ("neighbourhood", "printed")
        ),
    )
