"""Fitting a recipe to a user's reference."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from storematch.features.task import Task
from storematch.formats.files import check_writable, written_whole
from storematch.model import InputError
from storematch.runtime.progress import stage
from storematch.store.protocol import Store
from storematch.workflow.alignments.exchange import AlignmentSpec, as_alignment
from storematch.workflow.match.options import MatchOptions
from storematch.workflow.ontologies.sides import OntologySpec, open_side
from storematch.workflow.recipes.recipe import Recipe, load_recipe
from storematch.workflow.recipes.tuning.reference import Score, split
from storematch.workflow.recipes.tuning.search import Search, Settings, adjustable


@dataclass(frozen=True)
class TuneOptions:
    held_out: float = 0.3  # the share of the reference that the search never sees
    complete: bool = False  # the reference has every true pair
    vary: tuple[str, ...] = ()
    trials: int = 40
    seed: int = 0

    def __post_init__(self) -> None:
        if not 0 < self.held_out < 1:
            raise InputError(f"--held-out is a share above 0 and below 1, not {self.held_out}.")
        if self.trials < 1 or self.seed < 0:
            raise InputError(
                f"--trials must be at least 1 and --seed at least 0, not {self.trials} and {self.seed}."
            )


@dataclass(frozen=True)
class Outcome:
    correspondences: int
    tuning: Score
    held_out: Score


@dataclass(frozen=True)
class Tuned:
    """A fitted recipe, with its scores before and after."""

    recipe: Recipe
    changes: dict[str, tuple[Any, Any]]  # the old value and the new
    before: Outcome
    after: Outcome

    def __repr__(self) -> str:
        scores = f"{self.before.held_out.f1:.3f} to {self.after.held_out.f1:.3f}"
        return f"<Tuned: {len(self.changes)} settings changed, held-out F1 from {scores}>"


def tune(
    store: Store | None,
    sides: tuple[OntologySpec, OntologySpec],
    reference: AlignmentSpec,
    options: MatchOptions,
    tuning: TuneOptions,
    output: Path | None = None,
) -> Tuned:
    """Results are scored before repair. The tuned recipe is written to `output`."""

    def load(changes: Settings) -> Recipe:
        return load_recipe(options.method, {**options.settings, **changes})

    start = adjustable(load({}), tuning.vary)
    if output:
        if output.suffix.lower() != ".toml":
            raise InputError(f"Cannot write a recipe to {output}: the name must end in .toml.")
        check_writable(output)
    known = as_alignment(reference)
    with stage("loading"):
        source, target = (open_side(store, side, options.reading).ontology(options.view) for side in sides)
    task = Task.of(source, target, jobs=options.threads)
    seen, unseen = split(task, known, tuning.held_out, tuning.seed, tuning.complete)
    search = Search(task, load, seen.merit)
    results = [search.result(start)]
    best = search.best(start, tuning.trials)
    results.append(search.result(best))
    before, after = (Outcome(len(found), seen.score(found), unseen.score(found)) for found in results)
    changes = {key: (start[key], value) for key, value in best.items() if value != start[key]}
    tuned = Tuned(load(best), changes, before, after)
    if output:
        with written_whole(output) as file:
            file.write(tuned.recipe.to_toml().encode())
    return tuned
