"""Making and changing mappings. A population has a row for each mapping and a column for each candidate."""

from collections.abc import Sequence

import numpy as np

from storematch.model.similarity import Indices, Mask, Scores, Similarity
from storematch.selection.genetic.coincidence import Coincidence


def random_mappings(model: Coincidence, size: int, seeds: Mask, random: np.random.Generator) -> Mask:
    """The seeds are placed first. The first mapping is the same for any size."""
    nothing = np.zeros((size, len(model)), bool)
    mappings, candidates = np.nonzero(~nothing)
    return _claimed(model, nothing, mappings, candidates, random.random(len(mappings)) - seeds[candidates])


def crossover(
    model: Coincidence, parents: Sequence[Mask], node_weights: Sequence[Scores], random: np.random.Generator
) -> Mask:
    """Each source takes its partner from the parent in which it weighs more, the first of equals.

    If an earlier source has taken that partner, it waits in reserve for a random one of those left over.
    """
    inherited = np.where((node_weights[0] >= node_weights[1])[:, model.rows], parents[0], parents[1])
    mappings, candidates = np.nonzero(inherited)
    children = _claimed(model, np.zeros_like(inherited), mappings, candidates, candidates.astype(np.float64))
    mappings, candidates = np.nonzero(_open(model, children))
    return _claimed(model, children, mappings, candidates, random.random(len(mappings)))


def swap(model: Coincidence, population: Mask, mappings: Indices, wishes: Indices) -> tuple[Indices, Indices]:
    """Two sources exchange partners, such that each of these mappings gets the candidate that it wishes for.

    Returns the two candidates that leave and the two that enter, with -1 for none: a source may have no
    partner, and the second new pair may be no candidate.
    """
    own = _held(model.rows, population)[mappings, model.rows[wishes]]
    rival = _held(model.columns, population)[mappings, model.columns[wishes]]
    shape = (model.rows.max() + 1, model.columns.max() + 1)
    crossed = Similarity.of(shape, model.rows, model.columns).find(model.rows[rival], model.columns[own])
    leaving, entering = (
        np.stack([own, rival]),
        np.stack([wishes, np.where((own < 0) | (rival < 0), -1, crossed)]),
    )
    idle = own == wishes
    return np.where(idle, -1, leaving), np.where(idle, -1, entering)


def mutated(model: Coincidence, population: Mask, wishes: Indices) -> Mask:
    mappings = np.arange(len(population))
    leaving, entering = swap(model, population, mappings, wishes)
    flags = np.pad(population, ((0, 0), (0, 1)))  # -1 falls on the added column
    flags[mappings, leaving], flags[mappings, entering] = False, True
    return flags[:, :-1]


def _held(ends: Indices, population: Mask) -> Indices:
    """In each mapping, the candidate that holds each entity, or -1."""
    held = np.full((len(population), ends.max() + 1), -1)
    mappings, candidates = np.nonzero(population)
    held[mappings, ends[candidates]] = candidates
    return held


def _open(model: Coincidence, population: Mask) -> Mask:
    sources, targets = _held(model.rows, population) < 0, _held(model.columns, population) < 0
    both: Mask = sources[:, model.rows] & targets[:, model.columns]
    return both


def _claimed(model: Coincidence, start: Mask, mappings: Indices, candidates: Indices, order: Scores) -> Mask:
    """As if the claims were granted one by one in this order, each if its two entities are still free."""
    population, width = start.copy(), max(model.rows.max(), model.columns.max()) + 1
    ends = np.stack([2 * model.rows[candidates], 2 * model.columns[candidates] + 1]) + 2 * width * mappings
    while len(candidates):
        first = np.full(2 * width * len(population), np.inf)
        for end in ends:
            np.minimum.at(first, end, order)
        granted = (first[ends] == order).all(axis=0)
        population[mappings[granted], candidates[granted]] = True
        first[ends[:, granted]] = -np.inf
        waiting = np.isfinite(first[ends]).all(axis=0)
        mappings, candidates, order, ends = (
            mappings[waiting],
            candidates[waiting],
            order[waiting],
            ends[:, waiting],
        )
    return population
