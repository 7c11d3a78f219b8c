"""LMO and Falcon beside their parts and rivals, and Falcon beside the paper's Table 1."""

from pathlib import Path

from benchmarks.papers.gmo import GROUPS, NO_REPAIR, SERIES, group_means
from benchmarks.papers.tables import print_table
from benchmarks.papers.variants import INDEPENDENT, RIVALS, Variant, counts_of, print_f1, track_pairs

# On the 2005 edition.
TABLE_1 = {
    "precision": (1.0, 0.96, 0.86, 0.93, 0.89),
    "recall": (1.0, 0.95, 0.82, 0.81, 0.85),
    "f1": (1.0, 0.95, 0.83, 0.86, 0.87),
}
NEIGHBOURS = {
    "undirected neighbours": {},
    "neighbours by position": {"neighbours": "by-position"},
    "no neighbours": {"neighbour": 0},
}


def report(data: Path, out: Path) -> None:
    methods: dict[str, Variant] = {"`falcon`": ("falcon", {}), "`lmo`": ("lmo", {})}
    print_f1(data, ("benchmark-2xx", *INDEPENDENT), methods | RIVALS)
    documents: dict[str, Variant] = {
        f"`{method}`, {title}": (method, settings)
        for method in ("documents", "lmo")
        for title, settings in NEIGHBOURS.items()
    }
    print_f1(data, ("benchmark-2xx", *INDEPENDENT), documents)

    print("Falcon, the mean of each group's tests (the paper's in brackets):\n")
    ours = {p: counts_of(p, ("falcon", NO_REPAIR)) for track in SERIES for p in track_pairs(data / track)}
    rows = (
        (measure, *(f"{a:.2f} ({b:.2f})" for a, b in zip(group_means(ours, measure), papers, strict=True)))
        for measure, papers in TABLE_1.items()
    )
    print_table(("", *GROUPS, "all"), rows)
