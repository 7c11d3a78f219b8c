"""What repair costs and keeps.

python -m benchmarks.repair cost DATA_OR_TRACK...   F1 and CPU time of `match` with and without repair
python -m benchmarks.repair files DATA              the published alignments, before and after `repair`
python -m benchmarks.repair growth [--classes N]    CPU time of the fast reasoner on generated ontologies
python -m benchmarks.repair network [--classes N]   the same for 5, 10 and 20 ontologies, matched in a ring
"""

import argparse
import random
import resource
import time
from collections import defaultdict
from collections.abc import Callable, Iterator
from pathlib import Path

from pyoxigraph import RdfFormat

from benchmarks.tracks import Counts, Pair, pairs_of, tracks_in
from storematch.features.names import labels
from storematch.features.ontology import Ontology
from storematch.formats.alignments.io import read_alignment
from storematch.model import Alignment, Correspondence, Entity, Kind, Scope
from storematch.model.vocabulary import OWL, RDFS
from storematch.reasoning.deadline import Deadline
from storematch.reasoning.hermit.process import classify
from storematch.reasoning.merged_ontology import AllBut, MergedOntology
from storematch.reasoning.repair.complete import mend
from storematch.reasoning.repair.fast import repair_fast, resolve_fast
from storematch.store.opening import open_store
from storematch.store.protocol import Change
from storematch.workflow.alignments.exchange import place
from storematch.workflow.match.aligning import run_match
from storematch.workflow.match.options import MatchOptions
from storematch.workflow.ontologies.sides import open_side
from storematch.workflow.recipes.recipe import load_recipe

DEPTH = 1000
WRONG = 0.01  # of the generated pairs
SHAPES: dict[str, Callable[[int, random.Random], int]] = {  # a class's parent
    "bushy": lambda number, chance: chance.randrange(number // 8, number // 4 + 1),
    "flat": lambda number, _: 2 - number % 2,
    "deep": lambda number, _: number - 2 if number % (2 * DEPTH) > 2 else 2 - number % 2,
    "comb": lambda number, _: (
        max(number - 2 - number % 2, 1) if number > 3 else 2
    ),  # one chain, with a leaf on each link
    "parts": lambda number, _: number - 2,  # two chains, with an existential on each link
}


def cost(groups: dict[str, list[Pair]], method: str, settings: dict[str, str], judged: bool) -> None:
    recipe = load_recipe(method, settings | {"repair.enabled": False})
    for name, pairs in groups.items():
        before, after, matching, repairing, unions = Counts(), Counts(), 0.0, 0.0, []
        for pair in pairs:
            start = time.process_time()
            raw = run_match(*pair.ontologies, recipe, MatchOptions(), Alignment()).alignment
            middle = time.process_time()
            repaired = repair_fast(*pair.ontologies, raw)
            matching, repairing = matching + middle - start, repairing + time.process_time() - middle
            before, after = before + pair.count(raw), after + pair.count(repaired)
            unions += [MergedOntology(pair.ontologies, list(repaired))] * judged
        print(
            f"{name:16} F1 {before.f1:.3f} -> {after.f1:.3f}  pairs {before.found} -> {after.found}  "
            f"CPU {matching:.2f} s + {repairing:.2f} s ({repairing / (matching + repairing):.0%} of both)"
            + (f"  faults left: {faults_left(unions)}" if judged else ""),
            flush=True,
        )


def faults_left(unions: list[MergedOntology]) -> int:
    """By HermiT, beyond those of the inputs. An inconsistency counts as one."""
    answers = classify([merged.axioms for merged in unions])
    faulty = [(u, a) for u, a in zip(unions, answers, strict=True) if a.unsatisfiable or not a.consistent]
    inputs = classify([merged.without(AllBut()) for merged, _ in faulty])
    return sum(
        len(joined.unsatisfiable - apart.unsatisfiable) + (apart.consistent and not joined.consistent)
        for (_, joined), apart in zip(faulty, inputs, strict=True)
    )


def files(data: Path) -> None:
    """A file is named SYSTEM-SOURCE-TARGET.rdf."""
    totals: dict[tuple[str, str], list[int]] = defaultdict(lambda: [0, 0, 0, 0])
    for track in tracks_in(data):
        for pair in pairs_of(track):
            pattern = f"alignment-files/*/*-{pair.source.stem}-{pair.target.stem}.rdf"
            for file in sorted(path for path in data.glob(pattern) if path.parent.name.startswith("oaei")):
                total = totals[file.name.partition("-")[0], track.name]
                total[:] = map(sum, zip(total, _repaired(pair, file), strict=True))
    for (system, track_name), (removed, correct, kept, left) in sorted(totals.items()):
        share = f"{kept} of {correct} correct ({kept / correct:.1%})"
        print(f"{system:12}{track_name:12} removed {removed:3}  kept {share}  unresolved {left}")


def _repaired(pair: Pair, file: Path) -> tuple[int, int, int, int]:
    sides = open_side(None, pair.source), open_side(None, pair.target)
    alignment = place(read_alignment(file), sides)
    mended = mend([side.ontology() for side in sides], alignment, False, Deadline())
    correct = pair.count(alignment).correct, pair.count(mended.alignment).correct
    return len(mended.removed), *correct, len(mended.unresolved)


def growth(largest: int) -> None:
    for shape in SHAPES:
        for size in (largest // 16, largest // 4, largest):
            source, target = (generated(namespace, shape, size) for namespace in ("urn:a:", "urn:b:"))
            alignment = Alignment(tuple(noisy_identity(size)))
            start = time.process_time()
            removed = size - len(repair_fast(source, target, alignment))
            spent = time.process_time() - start
            print(
                f"{shape:6}{size:9,} classes a side  removed {removed:6,}  "
                f"CPU {spent:6.2f} s  {spent / size * 1e6:4.0f} µs a pair",
                flush=True,
            )


def network(size: int) -> None:
    for count in (5, 10, 20):
        spaces = [f"urn:o{number}:" for number in range(count)]
        pairs = [p for n in range(count) for p in noisy_identity(size, spaces[n - 1], spaces[n], seed=n)]
        merged = MergedOntology([generated(namespace, "bushy", size) for namespace in spaces], pairs)
        start = time.process_time()
        removed = resolve_fast(merged, range(len(pairs)))[0].removed
        spent, peak = time.process_time() - start, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
        print(
            f"{count:3} ontologies {len(pairs):9,} pairs  removed {len(removed):6,}  CPU {spent:6.2f} s  "
            f"{spent / len(pairs) * 1e6:4.0f} µs a pair  peak {peak / 2**20:.1f} GB",
            flush=True,
        )


def generated(namespace: str, shape: str, size: int) -> Ontology:
    """Classes 1 and 2, and one pair of siblings in ten, are disjoint."""
    chance, last_child = random.Random(0), dict[int, int]()
    lines = []
    for number in range(1, size):
        parent = SHAPES[shape](number, chance) if number > 2 else 0
        lines.append(f"<{namespace}{number}> <{RDFS}subClassOf> <{namespace}{parent}> .")
        if parent in last_child and (number == 2 or chance.random() < 0.1):
            lines.append(f"<{namespace}{number}> <{OWL}disjointWith> <{namespace}{last_child[parent]}> .")
        last_child[parent] = number
        if shape == "parts":
            restriction = (
                f"[ <{OWL}onProperty> <urn:part> ; <{OWL}someValuesFrom> <{namespace}part{number}> ]"
            )
            lines.append(f"<{namespace}{number}> <{RDFS}subClassOf> {restriction} .")
    if shape == "parts":
        lines.append(f"<urn:part> <{RDFS}range> <{namespace}1> .")
    store, text = open_store(None), "\n".join(lines)
    store.write(Change(replace={namespace: lambda into, to: into.load(text, RdfFormat.TURTLE, to_graph=to)}))
    ontology = Ontology(store, Scope((namespace,)))
    labels(ontology)  # `match` has these features before it repairs
    return ontology


def noisy_identity(
    size: int, first: str = "urn:a:", second: str = "urn:b:", seed: int = 1
) -> Iterator[Correspondence]:
    chance = random.Random(seed)
    for number in range(size):
        wrong = chance.random() < WRONG
        ends = f"{first}{number}", f"{second}{chance.randrange(size) if wrong else number}"
        confidence = round(chance.uniform(0.5, 0.9 if wrong else 1), 4)
        source, target = (Entity(iri, Kind.CLASS) for iri in ends)
        yield Correspondence(source, target, confidence=confidence)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("what", choices=("cost", "files", "growth", "network"))
    parser.add_argument("data", type=Path, nargs="*")
    parser.add_argument("--method", default="default")
    parser.add_argument("--set", action="append", default=[], metavar="KEY=VALUE")
    parser.add_argument("--judge", action="store_true", help="have HermiT count the faults that are left")
    parser.add_argument("--classes", type=int, help="64,000 for growth and 10,000 for network")
    parser.add_argument("--each", action="store_true", help="a line of `cost` for each pair, not each track")
    arguments = parser.parse_args()
    if arguments.what == "growth":
        growth(arguments.classes or 64_000)
    elif arguments.what == "network":
        network(arguments.classes or 10_000)
    elif not arguments.data:
        parser.error("name the data folder")
    elif arguments.what == "files":
        files(arguments.data[0])
    else:
        tracks = [track for folder in arguments.data for track in tracks_in(folder)]
        groups = {track.name: list(pairs_of(track)) for track in tracks}
        if arguments.each:
            groups = {pair.name: [pair] for pairs in groups.values() for pair in pairs}
        cost(groups, arguments.method, dict(item.split("=", 1) for item in arguments.set), arguments.judge)


if __name__ == "__main__":
    main()
