"""The generalised M-step: a next match whose Q is no lower, from random samples and the parent heuristic."""

from dataclasses import dataclass
from typing import Annotated, Literal

import numpy as np

from storematch.matchers.gem.expectation import Mixture, Posterior
from storematch.model.errors import warn
from storematch.model.settings import Bounds, Count
from storematch.model.similarity import Indices, Mask, Scores, Similarity, ranks
from storematch.runtime.progress import stage

DRAWS_AT_ONCE = 1_000_000


def next_prior(posterior: Posterior, size: int, smoothing: float) -> Scores:
    """Each model node's mean posterior, relative to the uniform prior."""
    counts = np.bincount(posterior.columns, posterior.probabilities, size) + max(smoothing, 1e-12)
    prior: Scores = (counts / counts.mean()).clip(1e-12)
    return prior


@dataclass(frozen=True)
class Maximization:
    sampling: Literal["by-node", "whole-match"] = "by-node"  # the second is the paper's
    samples: Annotated[int, Bounds(0, 10**6)] = 100  # random matches in a set
    sample_sets: Count = 100  # the most that one step draws in search of a better whole match
    parent_heuristic: bool = True

    def next_match(
        self, mixture: Mixture, posterior: Posterior, match: Indices, fixed: Mask, random: np.random.Generator
    ) -> Indices:
        parents = matched_parents(mixture, match) if self.parent_heuristic else Similarity.of(mixture.shape)
        step = self._by_node if self.sampling == "by-node" else self._whole_match
        return step(mixture, posterior, match, fixed, parents.keep(~fixed[parents.rows]), random)

    def _by_node(
        self,
        mixture: Mixture,
        posterior: Posterior,
        match: Indices,
        fixed: Mask,
        parents: Similarity,
        random: np.random.Generator,
    ) -> Indices:
        """Q is a sum over the data nodes, so each takes the best that any candidate match offers it, or none.

        The present match wins a tie, and then the heuristic. A random pair must raise Q.
        """
        matched, drawn = np.flatnonzero(match >= 0), sampled(posterior, self.samples, random)
        rows = np.concatenate([matched, parents.rows, posterior.rows[drawn]])
        columns = np.concatenate([match[matched], parents.columns, posterior.columns[drawn]])
        gains = mixture.gains(posterior, rows, columns)
        reasoned = np.arange(len(rows)) < len(rows) - len(drawn)
        best = (ranks(rows, gains) == 0) & np.where(reasoned, gains >= 0, gains > 0)
        improved = np.full(len(match), -1)
        improved[rows[best]] = columns[best]
        return np.where(fixed, match, improved)

    def _whole_match(
        self,
        mixture: Mixture,
        posterior: Posterior,
        match: Indices,
        fixed: Mask,
        parents: Similarity,
        random: np.random.Generator,
    ) -> Indices:
        """Section 6: the best of the heuristic's match and a set of matches drawn evenly from all."""
        nodes = np.arange(len(match))
        rows, columns = np.indices(mixture.shape).reshape(2, -1)
        possible = mixture.possible(rows, columns)
        rows, columns = rows[possible], columns[possible]
        gains = np.zeros((len(match), mixture.shape[1] + 1))  # -1 falls on the added column
        gains[rows, columns] = mixture.gains(posterior, rows, columns)

        def q(matches: Indices) -> Scores:
            totals: Scores = gains[nodes, matches].sum(axis=-1).round(9)
            return totals

        best = match.copy()
        best[parents.rows] = parents.columns
        if (q(best), np.count_nonzero(best >= 0)) <= (q(match), np.count_nonzero(match >= 0)):
            best = match
        counts = np.bincount(rows, minlength=len(match))
        partners = np.insert(columns, np.cumsum(counts), -1)  # each node's possible partners, and then none
        starts = np.cumsum(counts + 1) - counts - 1
        for _ in range(self.sample_sets):
            with stage("sample set"):
                for size in _batches(self.samples, len(match)):
                    drawn = partners[starts + random.integers(counts + 1, size=(size, len(match)))]
                    drawn[:, fixed] = match[fixed]
                    if (totals := q(drawn)).max() > q(best):
                        best = drawn[totals.argmax()]
            if best is not match:
                return best
        if gains[~fixed].max(axis=1).sum() > gains[nodes, match][~fixed].sum() + 1e-6:
            warn(
                f"GEM stopped at its limit of {self.sample_sets:,} sets of {self.samples:,} samples, "
                "though a better match exists. Raise gem.samples, or give --set sampling=by-node."
            )
        return match


def sampled(posterior: Posterior, samples: int, random: np.random.Generator) -> Indices:
    """The posterior's pairs that occur in so many random matches, in random order.

    Each match draws a node's partner evenly from those that the posterior keeps.
    """
    _, starts, counts = np.unique(posterior.rows, return_index=True, return_counts=True)
    drawn = np.zeros(len(posterior.rows), bool)
    for size in _batches(samples, len(starts)):
        drawn[starts + random.integers(counts, size=(size, len(starts)))] = True
    return random.permutation(np.flatnonzero(drawn))


def _batches(samples: int, nodes: int) -> list[int]:
    step = max(1, DRAWS_AT_ONCE // max(nodes, 1))
    return [min(step, samples - done) for done in range(0, samples, step)]


def matched_parents(mixture: Mixture, match: Indices) -> Similarity:
    """The parents of matched nodes, paired. Among several, resemblance decides."""
    matched = np.flatnonzero(match >= 0)
    rows, columns = (
        mixture.data.edges["parent"][matched].T @ mixture.model.edges["parent"][match[matched]]
    ).nonzero()
    pairs = Similarity.of(mixture.shape, rows, columns)
    pairs = pairs.keep(mixture.possible(pairs.rows, pairs.columns))
    return pairs.keep(ranks(pairs.rows, mixture.resemblance.at(pairs.rows, pairs.columns)) == 0)
