"""The matchers of structure beside the names that they start from."""

from pathlib import Path

from benchmarks.papers.variants import (
    INDEPENDENT,
    Variant,
    print_f1,
    print_precision_and_recall,
    print_property_kinds,
)

WEIGHTED = ("constraints", "neighbours", "elh")


def report(data: Path, out: Path) -> None:
    variants: dict[str, Variant] = {"`words`": ("words", {})}
    for method in WEIGHTED:
        variants[f"`{method}`"] = method, {}
        variants[f"`{method}`, `weight = 0`"] = method, {f"{method}.weight": 0}
    print_f1(data, INDEPENDENT, variants)
    strict: dict[str, Variant] = {
        "`common-subgraph`": ("common-subgraph", {}),
        "`words`, `threshold = 0.95`": ("words", {"selection.threshold": 0.95}),
    }
    print_precision_and_recall(data, INDEPENDENT, strict)
    print_property_kinds(data, ("words", "lmo", "falcon", "gem"))
