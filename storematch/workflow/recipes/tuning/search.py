"""A compass search over a recipe's thresholds and weights."""

import hashlib
import math
import tomllib
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from storematch.features.task import Task
from storematch.matchers.matcher import Matcher
from storematch.model import InputError
from storematch.model.similarity import Similarity
from storematch.runtime.progress import stage
from storematch.workflow.recipes.combining import Combination
from storematch.workflow.recipes.overrides import full_key
from storematch.workflow.recipes.recipe import Recipe
from storematch.workflow.recipes.running import score, select

THRESHOLD = "selection.threshold"
THRESHOLDS = np.linspace(0, 1, 21).round(2).tolist()
STRIDES = (0.4, 0.2, 0.1, 0.05)
LEAST_GAIN = 1.002  # a smaller one is chance
REMEMBERED = 32  # matchers' results

Settings = dict[str, Any]


def adjustable(recipe: Recipe, chosen: Sequence[str] = ()) -> Settings:
    """Unless some are chosen: the threshold, weights, and the matchers' numbers from 0 to 1."""
    settings = dict(_flattened(tomllib.loads(recipe.to_toml())))
    if not chosen:
        return {
            ".".join(key): value
            for key, value in sorted(settings.items(), key=lambda entry: entry[0][-1] != "weights")
            if ".".join(key) == THRESHOLD or (key[0] == "matchers" and _is_adjustable(key, value))
        }
    try:
        found = {".".join(key): settings[key] for key in (full_key(name, list(settings)) for name in chosen)}
    except InputError as error:
        raise InputError(f"--vary: {error}") from None
    for name, value in found.items():
        if not all(isinstance(number, float) for number in _listed(value)):
            raise InputError(f"--vary: {name} is not a threshold or a weight.")
    return found


def _is_adjustable(key: tuple[str, ...], value: Any) -> bool:
    return "weights" in key[-2:] or (isinstance(value, float) and 0 <= value <= 1 and key[-1] != "tolerance")


def _listed(value: Any) -> list[Any]:
    return value if isinstance(value, list) else [value]


def _flattened(table: Mapping[str, Any], *place: str) -> Iterator[tuple[tuple[str, ...], Any]]:
    for name, value in table.items():
        yield from _flattened(value, *place, name) if isinstance(value, dict) else [((*place, name), value)]


class Search:
    def __init__(self, task: Task, load: Callable[[Settings], Recipe], merit: Callable[[Similarity], float]):
        self._task, self._load, self._merit = task, load, merit
        self._results: dict[tuple[str, bytes], Similarity] = {}

    def result(self, settings: Settings) -> Similarity:
        recipe = self._load(settings)
        return self._equivalences(recipe, self._candidates(recipe))

    def best(self, start: Settings, trials: int) -> Settings:
        """A trial runs the matchers once and tries every threshold. What gains nothing stays as it was."""
        with stage("tuning", trials) as advance:
            merit, best = self._with_best_threshold(start)
            tried = [_but_threshold(start)]
            for stride in STRIDES:
                moves = _moves(best, stride)
                while moves and len(tried) < trials:
                    key, value = moves.pop(0)
                    trial = best | {key: value}
                    if _but_threshold(trial) in tried or not self._is_valid(trial):
                        continue
                    tried.append(_but_threshold(trial))
                    reached, trial = self._with_best_threshold(trial)
                    advance()
                    if reached > merit * LEAST_GAIN:
                        merit, best = reached, trial
                        moves = sorted(_moves(best, stride), key=lambda move: move not in moves)
        return best

    def _is_valid(self, settings: Settings) -> bool:
        try:
            self._load(settings)
        except InputError:
            return False
        return True

    def _with_best_threshold(self, settings: Settings) -> tuple[float, Settings]:
        recipe = self._load(settings)
        candidates = self._candidates(recipe)
        merit = self._merit(self._equivalences(recipe, candidates))
        for threshold in sorted(THRESHOLDS, key=lambda t: abs(t - recipe.threshold)) * (
            THRESHOLD in settings
        ):
            reached = self._merit(self._equivalences(replace(recipe, threshold=threshold), candidates))
            if reached > merit * LEAST_GAIN:
                merit, settings = reached, settings | {THRESHOLD: threshold}
        return merit, settings

    def _candidates(self, recipe: Recipe) -> Similarity:
        matchers: dict[str, Matcher | Combination] = {
            name: matcher if isinstance(matcher, Combination) else _Remembering(matcher, self._results)
            for name, matcher in recipe.matchers.items()
        }
        return score(replace(recipe, matchers=matchers), self._task)

    def _equivalences(self, recipe: Recipe, candidates: Similarity) -> Similarity:
        chosen = select(recipe, candidates, self._task)
        return chosen.keep(chosen.relations == 0)


def _but_threshold(settings: Settings) -> Settings:
    return settings | {THRESHOLD: None}


def _moves(settings: Settings, stride: float) -> list[tuple[str, Any]]:
    """Each number up and down. One from 0 to 1 stays there; another moves in proportion. Signs stay."""
    moves: list[tuple[str, Any]] = []
    for key, value in settings.items():
        numbers = _listed(value) if key != THRESHOLD else []
        scale = max([1.0, *map(abs, numbers)])
        highest = 1.0 if scale == 1 and ".weights." not in key else np.inf
        for place, number in enumerate(numbers):
            for step in (stride * scale, -stride * scale):
                moved = round(math.copysign(min(max(abs(number) + step, 0.0), highest), number), 4)
                changed = [*numbers[:place], moved, *numbers[place + 1 :]]
                moves.append((key, changed if isinstance(value, list) else moved))
    return moves


@dataclass(frozen=True)
class _Remembering:
    """A matcher runs again only if its settings or its input have changed."""

    matcher: Matcher
    results: dict[tuple[str, bytes], Similarity]

    @property
    def score(self) -> object:
        return getattr(self.matcher, "score", None)

    def match(self, task: Task) -> Similarity:
        arrays = task.found.rows, task.found.columns, task.found.scores, task.found.relations
        key = repr(self.matcher), hashlib.sha256(b"".join(array.tobytes() for array in arrays)).digest()
        self.results[key] = self.results.pop(key) if key in self.results else self.matcher.match(task)
        if len(self.results) > REMEMBERED:
            del self.results[next(iter(self.results))]
        return self.results[key]
