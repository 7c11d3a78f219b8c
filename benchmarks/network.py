"""Many alignments together.

python -m benchmarks.network quality TRACK          F1 after a network's repair, and with its evidence
python -m benchmarks.network growth [--classes N]   `clusters` and `check --fast` on 5, 10 and 20 ontologies
"""

import argparse
import resource
import time
import warnings
from collections.abc import Callable, Mapping
from pathlib import Path

import storematch
from benchmarks.repair import generated, noisy_identity
from benchmarks.tracks import Counts, pairs_of
from storematch.model import Alignment, Scope
from storematch.store.opening import open_store
from storematch.store.protocol import Change, filled_with
from storematch.store.schema.catalog import AlignmentEntry, Run, now, put_alignment
from storematch.store.schema.records import put_records


def quality(track: Path) -> None:
    pairs = {f"pair{number}": pair for number, pair in enumerate(pairs_of(track))}

    def score(title: str, alignments: Mapping[str, Alignment]) -> None:
        counts = sum((pair.count(alignments[name]) for name, pair in pairs.items()), Counts())
        print(f"{title:46}{sum(map(len, alignments.values())):5} pairs  F1 {counts.f1:.3f}")

    def with_evidence(title: str) -> None:
        now_ = {name: kb.alignment(name) for name in pairs}
        score(title, now_)
        gaps = [gap for gap in kb.gaps(all=True) if not gap.contested]
        for least in (1, 2):
            added = {n: [g.pair for g in gaps if g.alignment == n and len(g.via) >= least] for n in now_}
            score(
                f"  with gaps of {least} or more chains",
                {n: a.with_records([*a, *added[n]]) for n, a in now_.items()},
            )
        clusters = kb.clusters(all=True)
        weak = {(c.weakest_link.source, c.weakest_link.target) for each in clusters for c in each.clashes}
        alone = {frozenset(cluster.members) for cluster in clusters}
        for what, is_out in (
            ("the weakest links of flagged clusters", lambda c: c.pair in weak),
            ("pairs that no third ontology joins", lambda c: frozenset(c.pair) in alone),
        ):
            score(
                f"  without {what}",
                {n: a.with_records(c for c in a if not is_out(c)) for n, a in now_.items()},
            )

    with storematch.open() as kb:
        for name, pair in pairs.items():
            kb.match(pair.source, pair.target, name)
        print(f"unsatisfiable classes: {len(kb.check(all=True, time_limit=600).unsatisfiable)}")
        with_evidence("each pair alone")
        kb.repair(all=True)
        with_evidence("repaired together")
        print(f"unsatisfiable classes: {len(kb.check(all=True, time_limit=600).unsatisfiable)}")


def growth(size: int, counts: list[int]) -> None:
    """Bushy ontologies, matched in a ring, with one pair in a hundred wrong."""
    for count in counts:
        store, spaces = open_store(None), [f"urn:o{number}:" for number in range(count)]
        for number, space in enumerate(spaces):
            change, name, before = Change(), f"a{number}", spaces[number - 1]
            triples = list(generated(space, "bushy", size).store.triples(space))
            change.replace[space] = filled_with(triples.copy)
            put_records(change, name, Alignment(tuple(noisy_identity(size, before, space, seed=number))))
            put_alignment(
                change, AlignmentEntry(name, Scope((before,)), Scope((space,)), Run("import", now(), now()))
            )
            store.write(change)
        with storematch.Workspace(store) as kb:
            _measure("clusters", count, size, lambda: f"{len(kb.clusters(all=True)):,} clusters")
            _measure("check", count, size, lambda: _faults(kb.check(all=True, fast=True, time_limit=3600)))


def _faults(report: storematch.CheckReport) -> str:
    return f"{len(report.unsatisfiable):,} unsatisfiable{', timed out' * report.timed_out}"


def _measure(what: str, count: int, size: int, work: Callable[[], str]) -> None:
    start = time.process_time()
    found = work()
    spent, peak = time.process_time() - start, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    print(
        f"{what:9}{count:3} ontologies {count * size:9,} pairs  CPU {spent:6.1f} s  "
        f"{spent / count / size * 1e6:4.0f} µs a pair  peak {peak / 2**20:.1f} GB  {found}",
        flush=True,
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("what", choices=("quality", "growth"))
    parser.add_argument("track", type=Path, nargs="?")
    parser.add_argument("--classes", type=int, default=10_000)
    parser.add_argument("--ontologies", type=int, nargs="+", default=[5, 10, 20])
    arguments = parser.parse_args()
    warnings.simplefilter("ignore", storematch.StorematchWarning)
    if arguments.what == "growth":
        growth(arguments.classes, arguments.ontologies)
    elif arguments.track:
        quality(arguments.track)
    else:
        parser.error("name the track's folder")


if __name__ == "__main__":
    main()
