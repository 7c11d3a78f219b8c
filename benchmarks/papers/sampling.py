"""GEM's section 8: the size of the sample sets, with and without the parent heuristic."""

from collections import Counter
from contextlib import nullcontext
from dataclasses import replace
from itertools import product
from pathlib import Path
from statistics import fmean

from benchmarks.papers.tables import print_table
from benchmarks.papers.variants import total
from storematch.features.entities import entities
from storematch.features.task import Task, as_similarity
from storematch.matchers.gem.matcher import Gem
from storematch.model import Correspondence, Entity
from storematch.model.entity import local_name
from storematch.runtime.progress import listening
from storematch.workflow.ontologies.sides import open_side

FILES = [
    Path(__file__).parents[2] / "fixtures" / "weapons" / f"larger-{side}.ttl" for side in ("data", "model")
]
RENAMED = {
    "CombatVehicle": "ArmoredVehicle",
    "Warship": "NavalVessel",
    "MissileBoat": "FastAttackCraft",
    "PTBoat": "FastAttackCraft",
}
RUNS = range(10)
SIZES = (100, 1000, 5000)


def report(data: Path, out: Path) -> None:
    task = Task.of(*(open_side(None, file).ontology() for file in FILES))
    tanks = [Entity(next(i for i in entities(s).iris if "Tank" in i)) for s in (task.source, task.target)]
    task = replace(task, given=as_similarity(task.source, task.target, [Correspondence(*tanks)]))

    def row(samples: int, heuristic: bool) -> tuple[object, ...]:
        cells: list[object] = [samples, "yes" if heuristic else "no"]
        for likelihood in ("neighbourhood", "printed"):
            gem = Gem(sampling="whole-match", samples=samples, parent_heuristic=heuristic, seed_labels=False)
            runs = [_run(replace(gem, likelihood=likelihood, seed=seed), task) for seed in RUNS]
            early, last, sets = map(fmean, zip(*runs, strict=True))
            cells += [f"{early:.2f}", f"{last:.2f}", f"{sets * bool(samples):.0f}"]
        return tuple(cells)

    print(f"Whole matches, from one pair; the mean of {len(RUNS)} runs:\n")
    figures = ("recall after 3 iterations", "final recall", "sample sets")
    print_table(
        ("samples", "heuristic", *figures, *(f"printed: {figure}" for figure in figures)),
        (row(*setting) for setting in [(0, True), *product(SIZES, (False, True))]),
    )

    def f1(samples: int, heuristic: bool) -> float:
        return total(data / "foam", ("gem", {"samples": samples, "parent_heuristic": heuristic})).f1

    print("Sampling by node, F1 on foam:\n")
    rows = ((samples, f1(samples, False), f1(samples, True)) for samples in (0, 1, 10, 100))
    print_table(("samples", "without the heuristic", "with it"), rows)


def _run(gem: Gem, task: Task) -> tuple[float, float, int]:
    """The recall after three iterations and at the end, and the sets drawn before the last better match."""
    ours, theirs = ([local_name(iri) for iri in entities(side).iris] for side in (task.source, task.target))
    partners = {node: RENAMED.get(name, name) for node, name in enumerate(ours)}
    expected = {node: theirs.index(name) for node, name in partners.items() if name in theirs}
    stages: Counter[str] = Counter()

    def counted(name: str, _: int | None) -> nullcontext:
        stages[name] += 1
        return nullcontext(lambda: None)

    with listening(counted):
        steps = [
            (fmean(match[node] == partner for node, partner in expected.items()), stages["sample set"])
            for match, _ in gem.iterate(gem.problem(task, gem.resemblance(task)))
        ]
    return steps[:4][-1][0], *steps[-1]
