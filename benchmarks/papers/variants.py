"""Methods, their variants and their rivals, scored track by track."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import cache
from math import inf
from pathlib import Path
from unittest.mock import patch

from benchmarks.papers.tables import print_table
from benchmarks.quality import aligned
from benchmarks.tracks import Counts, Pair, pairs_of
from storematch.features import kinds
from storematch.workflow.recipes.recipe import load_recipe

Variant = tuple[str, Mapping[str, object]]  # a method and its settings

INDEPENDENT = ("benchmark-3xx", "conference", "foam", "anatomy")  # of ontologies that were built apart
RIVALS: dict[str, Variant] = {"rival: `words`": ("words", {}), "rival: `strings`": ("strings", {})}

track_pairs = cache(pairs_of)  # so that all variants share the ontologies' features


def counts_of(pair: Pair, variant: Variant) -> Counts:
    return pair.count(aligned(pair, load_recipe(variant[0], dict(variant[1]))))


def total(track: Path, variant: Variant) -> Counts:
    return _total(track, variant[0], tuple(variant[1].items()))


@cache
def _total(track: Path, method: str, settings: tuple[tuple[str, object], ...]) -> Counts:
    return sum((counts_of(pair, (method, dict(settings))) for pair in track_pairs(track)), Counts())


def print_f1(data: Path, tracks: Sequence[str], variants: Mapping[str, Variant]) -> None:
    rows = ((title, *(total(data / t, variant).f1 for t in tracks)) for title, variant in variants.items())
    print_table(("F1", *tracks), rows)


def print_precision_and_recall(data: Path, tracks: Sequence[str], variants: Mapping[str, Variant]) -> None:
    def cell(counts: Counts) -> str:
        return f"{counts.f1:.3f} ({counts.precision:.2f}, {counts.recall:.2f})"

    rows = ((title, *(cell(total(data / t, variant)) for t in tracks)) for title, variant in variants.items())
    print_table(("F1 (precision, recall)", *tracks), rows)


def print_property_kinds(data: Path, methods: Sequence[str]) -> None:
    """What each method owes to the rule, shared by all, that may pair object with data properties."""
    track = data / "benchmark-3xx"

    def row(method: str) -> tuple[object, ...]:
        with _property_kinds_apart():
            apart = sum((counts_of(pair, (method, {})) for pair in track_pairs(track)), Counts())
        return f"`{method}`", total(track, (method, {})).f1, apart.f1

    print_table(("F1 on benchmark-3xx", "as shipped", "object and data properties apart"), map(row, methods))


@contextmanager
def _property_kinds_apart() -> Iterator[None]:
    with patch.object(kinds, "LEAST_CROSSING", inf):
        yield
