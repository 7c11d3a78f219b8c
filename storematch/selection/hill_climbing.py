"""The genetic algorithm's baseline: make the best swaps until none raises the coincidence weight."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from storematch.model.errors import warn
from storematch.model.settings import Count
from storematch.model.similarity import Indices, Mask, Scores
from storematch.selection.genetic.coincidence import DIGITS, Coincidence
from storematch.selection.genetic.extraction import Extraction
from storematch.selection.genetic.operators import random_mappings, swap


@dataclass(frozen=True)
class HillClimbing(Extraction):
    """With the same seed, it starts from the first mapping of the genetic algorithm's population."""

    steps: Count | None = None  # the most swaps; each raises the weight, so the search ends without a limit

    def search(self, model: Coincidence, seeds: Mask) -> Mask:
        [start] = random_mappings(model, 1, seeds, np.random.default_rng(self.seed))
        return climb(model, start, self.steps)


def climb(model: Coincidence, start: Mask, steps: int | None = None) -> Mask:
    """Swaps that do not affect each other are made in one round, so a large input needs few rounds."""
    mapping, made = start.copy(), 0
    while len(swaps := _independent_swaps(model, mapping)):
        if made == steps:
            warn(
                f"Hill climbing stopped at its limit of {steps:,} swaps, while more would still improve the "
                "result. Raise selection.steps, or leave it out."
            )
            break
        swaps = swaps[: None if steps is None else steps - made]
        mapping[swaps[swaps >= 0]] ^= True
        made += len(swaps)
    return mapping


def swap_gains(model: Coincidence, mapping: Mask) -> Scores:
    """For each candidate, what the swap that brings it in would add to the weight."""
    changed = _swaps(model, mapping)
    move, part = np.nonzero(changed >= 0)
    signs = np.array([-1.0, -1.0, 1.0, 1.0])[part]
    moves = sparse.csr_array((signs, (move, changed[move, part])), shape=(len(model), len(model)))
    slope = model.alone + model.together @ mapping.astype(np.float64)
    gains: Scores = moves @ slope + (moves @ model.together).multiply(moves).sum(axis=1) / 2
    return gains.round(DIGITS)


def _swaps(model: Coincidence, mapping: Mask) -> Indices:
    """For each candidate, a row of the two that leave and the two that enter with it; -1 is none."""
    wishes = np.arange(len(model))
    return np.concatenate(swap(model, mapping[None], np.zeros_like(wishes), wishes)).T


def _independent_swaps(model: Coincidence, mapping: Mask) -> Indices:
    """Those that raise the weight, best first, less any that shares an entity or edge with a better one."""
    gains, together = swap_gains(model, mapping), model.together
    swaps = _swaps(model, mapping)[np.argsort(-gains, kind="stable")[: np.count_nonzero(gains > 0)]]
    sources, targets, adjacent = (np.zeros(len(model), bool) for _ in range(3))
    independent = np.zeros(len(swaps), bool)
    for place, row in enumerate(swaps):
        changed = row[row >= 0]
        rows, columns = model.rows[changed], model.columns[changed]
        if not (sources[rows] | targets[columns] | adjacent[changed]).any():
            independent[place] = sources[rows] = targets[columns] = True
            for candidate in changed:
                adjacent[together.indices[together.indptr[candidate] : together.indptr[candidate + 1]]] = True
    return swaps[independent]
