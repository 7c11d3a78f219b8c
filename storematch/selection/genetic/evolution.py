"""The genetic algorithm: selection, crossover and mutation, until the best mapping stops improving."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Annotated, Any, Literal

import numpy as np
from numpy.typing import NDArray

from storematch.model import InputError
from storematch.model.errors import warn
from storematch.model.settings import Bounds, Count, Share
from storematch.model.similarity import Indices, Mask, Scores
from storematch.runtime.progress import stage
from storematch.selection.genetic.coincidence import Coincidence
from storematch.selection.genetic.extraction import Extraction
from storematch.selection.genetic.operators import crossover, mutated, random_mappings
from storematch.selection.hill_climbing import climb

MOST_FLAGS = 200_000_000  # in a population, at a byte each; a generation holds about five such arrays
FLAGS_AT_ONCE = 1_000_000  # in arithmetic, where each takes some eighty bytes


@dataclass(frozen=True)
class Genetic(Extraction):
    """The paper's three schemes of mutation are all at 0.5, and the lower half at 0.7 or at 0.3."""

    population: Annotated[int, Bounds(4)] = 1000
    mutate: Literal["lower-half", "all"] = "all"
    mutation: Share = 0.5
    patience: Count = 15  # generations without a better mapping
    generations: Count = 1000
    climb: bool = True  # end by hill climbing: on a large input, random swaps leave much undone

    def search(self, model: Coincidence, seeds: Mask) -> Mask:
        with stage("generations"):
            for mapping, _ in self.evolve(model, seeds):
                best = mapping
        return climb(model, best) if self.climb else best

    def evolve(self, model: Coincidence, seeds: Mask) -> Iterator[tuple[Mask, float]]:
        """The best mapping so far and its weight: at the start, and after each generation."""
        if self.population * len(model) > MOST_FLAGS:
            raise InputError(
                f"{self.population:,} mappings of {len(model):,} candidates need too much memory. "
                f"Raise --threshold, or give --set population={MOST_FLAGS // len(model)}."
            )
        random = np.random.default_rng(self.seed)
        population = _in_batches(
            model, self.population, lambda part: random_mappings(model, len(part), seeds, random)
        )
        weights = _weights(model, population)
        best, record, idle = population[weights.argmax()].copy(), float(weights.max()), 0
        yield best, record
        for _ in range(self.generations):
            population, weights = self._next(model, population, weights, random)
            idle += 1
            if weights.max() > record:
                best, record, idle = population[weights.argmax()].copy(), float(weights.max()), 0
            yield best, record
            if idle >= self.patience:
                return
        warn(
            f"The genetic search stopped at its limit of {self.generations:,} generations, while it was "
            "still improving. Raise selection.generations, or use hill-climbing."
        )

    def _next(
        self, model: Coincidence, population: Mask, weights: Scores, random: np.random.Generator
    ) -> tuple[Mask, Scores]:
        """Each of the better half mates with the next; of the two and their offspring, the best two live."""
        chosen = np.argsort(-weights, kind="stable")[: self.population // 2]
        parents, size = population[chosen], len(chosen)

        def offspring_of(part: Indices) -> Mask:
            mates = parents[np.append(part, part[-1] + 1) % size]
            nodes = model.node_weights(mates)
            return crossover(model, (mates[:-1], mates[1:]), (nodes[:-1], nodes[1:]), random)

        offspring = _in_batches(model, size, offspring_of)
        weights = np.concatenate([weights[chosen], _weights(model, offspring)])
        places = np.arange(size)
        families = np.stack([places + size, places, (places + 1) % size], axis=1)
        ranked = np.argsort(-weights[families], axis=1, kind="stable")
        living = np.take_along_axis(families, ranked[:, :2], axis=1).ravel()
        living = living[np.argsort(-weights[living], kind="stable")]
        children, weights = np.concatenate([parents, offspring])[living], weights[living]

        exposed = np.arange(size if self.mutate == "lower-half" else 0, len(children))
        struck = exposed[random.random(len(exposed)) < self.mutation]
        wishes = random.integers(len(model), size=len(struck))
        children[struck] = _in_batches(
            model, len(struck), lambda part: mutated(model, children[struck[part]], wishes[part])
        )
        weights[struck] = _weights(model, children[struck])
        return children, weights


def _weights(model: Coincidence, population: Mask) -> Scores:
    return _in_batches(model, len(population), lambda part: model.weights(population[part]))


def _in_batches(model: Coincidence, count: int, work: Callable[[Indices], NDArray[Any]]) -> NDArray[Any]:
    step = max(1, FLAGS_AT_ONCE // len(model))
    return np.concatenate([work(np.arange(s, min(s + step, count))) for s in range(0, max(count, 1), step)])
