"""The generalised M-step: a next match whose Q is no lower, from random samples and the parent heuristic."""

import numpy as np

from storematch.matchers.gem.expectation import Mixture, Posterior
from storematch.model.similarity import Indices, Mask, Scores, Similarity, ranks

DRAWS_AT_ONCE = 1_000_000


def next_prior(posterior: Posterior, size: int, smoothing: float) -> Scores:
    """Each model node's mean posterior, relative to the uniform prior."""
    counts = np.bincount(posterior.columns, posterior.probabilities, size) + max(smoothing, 1e-12)
    prior: Scores = (counts / counts.mean()).clip(1e-12)
    return prior


def next_match(
    mixture: Mixture,
    posterior: Posterior,
    match: Indices,
    fixed: Mask,
    samples: int,
    random: np.random.Generator,
) -> Indices:
    """Q is a sum over the data nodes, so each takes the best that any candidate match offers it, or none.

    The present match is one of them and wins ties.
    """
    matched, drawn = np.flatnonzero(match >= 0), sampled(posterior, samples, random)
    parents = matched_parents(mixture, match)
    rows = np.concatenate([matched, parents.rows, posterior.rows[drawn]])
    columns = np.concatenate([match[matched], parents.columns, posterior.columns[drawn]])
    gains = mixture.gains(posterior, rows, columns)
    best = (ranks(rows, gains) == 0) & (gains >= 0)
    improved = np.full(len(match), -1)
    improved[rows[best]] = columns[best]
    return np.where(fixed, match, improved)


def sampled(posterior: Posterior, samples: int, random: np.random.Generator) -> Indices:
    """The posterior's pairs that occur in so many random matches, in random order.

    Each match draws a node's partner evenly from those that the posterior keeps.
    """
    _, starts, counts = np.unique(posterior.rows, return_index=True, return_counts=True)
    drawn = np.zeros(len(posterior.rows), bool)
    step = max(1, DRAWS_AT_ONCE // max(len(starts), 1))
    for done in range(0, samples, step):
        drawn[starts + random.integers(counts, size=(min(step, samples - done), len(starts)))] = True
    return random.permutation(np.flatnonzero(drawn))


def matched_parents(mixture: Mixture, match: Indices) -> Similarity:
    """The parents of matched nodes, paired. Among several, resemblance decides."""
    matched = np.flatnonzero(match >= 0)
    rows, columns = (
        mixture.data.edges["parent"][matched].T @ mixture.model.edges["parent"][match[matched]]
    ).nonzero()
    pairs = Similarity.of(mixture.shape, rows, columns)
    pairs = pairs.keep(mixture.possible(pairs.rows, pairs.columns))
    return pairs.keep(ranks(pairs.rows, mixture.resemblance.at(pairs.rows, pairs.columns)) == 0)
