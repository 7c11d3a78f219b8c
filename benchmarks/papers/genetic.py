"""Both searches beside greedy selection, and the paper's experiments on the FOAM pairs' classes."""

from dataclasses import replace
from itertools import compress
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.papers.tables import print_table
from benchmarks.papers.variants import INDEPENDENT, RIVALS, Variant, print_precision_and_recall
from benchmarks.quality import aligned
from benchmarks.tracks import Pair, pairs_of
from storematch.features.entities import entities
from storematch.features.task import Task
from storematch.model import Kind
from storematch.model.entity import local_name
from storematch.workflow.alignments.plots import new_figure, save_figure
from storematch.workflow.match.results import correspondences
from storematch.workflow.recipes.recipe import Recipe, load_recipe
from storematch.workflow.recipes.running import score, select

SCHEMES = {
    "all, 0.5": {},
    "lower half, 0.7": {"mutate": "lower-half", "mutation": 0.7},
    "lower half, 0.3": {"mutate": "lower-half", "mutation": 0.3},
}
SHIPPED: dict[str, Variant] = {
    "`genetic`": ("genetic", {}),
    "`hill-climbing`": ("hill-climbing", {}),
    "rival: greedy selection, same candidates": ("hill-climbing", {"selection.use": "greedy"}),
    "`hill-climbing`, `closeness = 0`": ("hill-climbing", {"closeness": 0}),
    **RIVALS,
}
# The paper's candidates, and its weight but for a trace that gives an entity with no edge a partner.
PAPER = {"edit-distance.edited_share": 1, "closeness": 0.001}
SELECTORS = {
    **{f"`genetic`, {title}": settings for title, settings in SCHEMES.items()},
    "`genetic`, random start": {"start": "random"},
    "`hill-climbing`": {"selection.use": "hill-climbing"},
    "optimal assignment": {"selection.use": "optimal"},
    "greedy selection": {"selection.use": "greedy"},
}
SEEDS = range(10)


def _as_in_the_paper(settings: dict[str, object]) -> Recipe:
    use = settings.get("selection.use", "genetic")
    if use in ("optimal", "greedy"):
        return load_recipe("genetic", settings)
    return load_recipe("genetic", PAPER | settings | ({"climb": False} if use == "genetic" else {}))


class Problem:
    def __init__(self, pair: Pair) -> None:
        self.pair, self.task, recipe = pair, Task.of(*pair.ontologies), _as_in_the_paper({})
        self.candidates = score(recipe, self.task)
        self.pairs, self.model, self.seeds = recipe.selector.problem(self.candidates, self.task)
        sides = (entities(side) for side in pair.ontologies)
        classes = {iri for known in sides for iri in compress(known.iris, known.of_kind(Kind.CLASS))}
        self.expected = sum(classes.issuperset(link) for link in pair.expected)  # it has other kinds too

    def outcome(self, settings: dict[str, object]) -> tuple[float, float, float]:
        """Precision, recall and weight."""
        chosen = select(_as_in_the_paper(settings), self.candidates, self.task)
        counts = self.pair.count(correspondences(self.task, chosen, self.candidates))
        [weight] = self.model.weights((chosen.find(self.pairs.rows, self.pairs.columns) >= 0)[None])
        return counts.precision, counts.correct / self.expected, float(weight)


def report(data: Path, out: Path) -> None:
    print_precision_and_recall(data, INDEPENDENT, SHIPPED)
    problems = {
        pair.name: Problem(replace(pair, kinds="class")) for pair in reversed(pairs_of(data / "foam"))
    }
    print_table(
        ("", *(heading for name in problems for heading in (f"{name}: precision", "recall", "weight"))),
        (
            (title, *(cell for problem in problems.values() for cell in problem.outcome(settings)))
            for title, settings in SELECTORS.items()
        ),
    )
    for name, problem in problems.items():
        leads = [
            problem.outcome({"seed": seed})[2]
            - problem.outcome({"selection.use": "hill-climbing", "seed": seed})[2]
            for seed in SEEDS
        ]
        wins, losses = sum(lead > 0 for lead in leads), sum(lead < 0 for lead in leads)
        print(
            f"{name}, {len(leads)} seeds: `genetic` beats `hill-climbing` with {wins}, loses with {losses}."
        )
    _report_copy(problems["tourismAB"].pair)
    _plot_convergence(problems["tourismAB"], out / "genetic-convergence.svg")


def _report_copy(pair: Pair) -> None:
    with TemporaryDirectory() as folder:
        copy = Path(folder, pair.source.name)
        copy.write_bytes(pair.source.read_bytes().replace(b"http://meh/tourism1", b"http://example.org/copy"))
        found = aligned(replace(pair, target=copy), load_recipe("genetic"))
    right = sum(local_name(c.source.iri) == local_name(c.target.iri) for c in found)
    print(f"tourismA against its copy in another namespace: {right} of {len(found)} pairs are right.\n")


def _plot_convergence(problem: Problem, path: Path) -> None:
    figure = new_figure(6.4, 3.4)
    axes = figure.subplots()
    for title, settings in SCHEMES.items():
        selector = _as_in_the_paper(settings | {"start": "random"}).selector
        axes.plot(
            [weight for _, weight in selector.evolve(problem.model, problem.seeds & False)], label=title
        )
    axes.set(xlabel="Generation, from a random start", ylabel="Highest weight")
    axes.legend(title="Mutation")
    save_figure(figure, path)
