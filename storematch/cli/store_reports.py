"""What the `store` commands print for people."""

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any

from storematch.cli.terminal import print_table, say

if TYPE_CHECKING:
    from storematch.api.types import Item, Listing, Optimized, Statistics

Rows = list[tuple[object, ...]]
IRIS_SHOWN = 3


def print_listing(found: "Listing") -> None:
    result = ("source", "target", "method", "made", "")
    ontologies: Rows = [(o.name, f"{o.statements:,}", o.graph, _iris(o.iris)) for o in found.ontologies]
    alignments: Rows = [(a.name, f"{a.correspondences:,}", *_result(a)) for a in found.alignments]
    blocks: Rows = [(b.name, f"{b.statements:,}", *_result(b)) for b in found.blocks]
    graphs: Rows = [(g.graph, f"{g.statements:,}", _iris(g.iris)) for g in found.graphs]
    _print_tables(
        (("ontology", "statements", "graph", "ontology IRI"), ontologies),
        (("alignment", "correspondences", *result), alignments),
        (("block matching", "statements", *result), blocks),
        (("other graph", "statements", "ontology IRI"), graphs),
    )
    if not (ontologies or alignments or blocks or graphs):
        say("The store is empty.")
    if found.leftovers:
        say(f"Unfinished writes have left {_count(len(found.leftovers), 'graph')}. See `store verify`.")


def print_statistics(found: "Statistics") -> None:
    disk = "" if found.bytes is None else f", {_megabytes(found.bytes)} on disk"
    version = "" if found.format is None else f", format {found.format}"
    print(f"{size(found.statements, found.graphs)}{disk}{version}")
    for title, counts in (("ontology", found.ontologies), ("alignment", found.alignments)):
        if columns := list(dict.fromkeys(key for row in counts.values() for key in row)):
            print()
            rows = ((name, *(f"{row.get(key, 0):,}" for key in columns)) for name, row in counts.items())
            print_table((title, *columns), rows)


def print_optimized(done: "Optimized") -> None:
    print(f"Cleared {_count(len(done.cleared), 'leftover graph')}.")
    if done.kept:
        cause = "of a write that may be running or stopped halfway"
        print(f"Kept {_count(len(done.kept), 'graph')} {cause}; --force clears them.")
    if done.bytes_before is not None and done.bytes_after is not None:
        print(f"The folder went from {_megabytes(done.bytes_before)} to {_megabytes(done.bytes_after)}.")


def named(items: Iterable["Item"]) -> list[dict[str, object]]:
    return [{"kind": item.kind, "name": item.name, "graphs": item.graphs} for item in items]


def size(statements: int, graphs: int) -> str:
    return f"{_count(statements, 'statement')} in {_count(graphs, 'graph')}"


def _print_tables(*tables: tuple[Sequence[str], Rows]) -> None:
    for number, (header, rows) in enumerate(table for table in tables if table[1]):
        if number:
            print()
        print_table(header, rows)


def _result(result: Any) -> tuple[str, ...]:
    return result.source, result.target, result.method, result.made, "stale" if result.stale else ""


def _iris(iris: list[str]) -> str:
    more = f" and {len(iris) - IRIS_SHOWN:,} more" if len(iris) > IRIS_SHOWN else ""
    return " ".join(iris[:IRIS_SHOWN]) + more


def _count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'s' * (number != 1)}"


def _megabytes(size: int) -> str:
    return f"{size / 10**6:,.1f} MB"
