"""The genetic algorithm's baseline: make the best single swap until none raises the coincidence weight."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from storematch.model.settings import Count
from storematch.model.similarity import Mask, Scores
from storematch.selection.genetic.coincidence import DIGITS, Coincidence
from storematch.selection.genetic.extraction import Extraction
from storematch.selection.genetic.operators import mutated, random_mappings, swap


@dataclass(frozen=True)
class HillClimbing(Extraction):
    """With the same seed, it starts from the first mapping of the genetic algorithm's population."""

    steps: Count = 1000

    def search(self, model: Coincidence, seeds: Mask) -> Mask:
        current = random_mappings(model, 1, seeds, np.random.default_rng(self.seed))
        for _ in range(self.steps):
            gains = swap_gains(model, current[0])
            if gains.max() <= 0:
                break
            current = mutated(model, current, gains.argmax(axis=0, keepdims=True))
        mapping: Mask = current[0]
        return mapping


def swap_gains(model: Coincidence, mapping: Mask) -> Scores:
    """For each candidate, what the swap that brings it in would add to the weight."""
    wishes = np.arange(len(model))
    changed = np.concatenate(swap(model, mapping[None], np.zeros_like(wishes), wishes))
    part, move = np.nonzero(changed >= 0)
    signs = np.array([-1.0, -1.0, 1.0, 1.0])[part]
    moves = sparse.csr_array((signs, (move, changed[part, move])), shape=(len(model), len(model)))
    slope = model.alone + model.together @ mapping.astype(np.float64)
    gains: Scores = moves @ slope + (moves @ model.together).multiply(moves).sum(axis=1) / 2
    return gains.round(DIGITS)
