"""The E-step, and Q. A match gives each data node's partner in the model graph, or -1."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from storematch.matchers.gem.graph import IDLE, Graph
from storematch.matchers.gem.likelihood import Likelihood, Printed
from storematch.matchers.gem.partition import Part, expanded_sizes, parts_of
from storematch.measures.vectors import incidence, paired_products, positions
from storematch.model.similarity import Indices, Mask, Scores, Similarity, Sparse, ranks

KEPT = 10  # partners that a data node's posterior keeps

Entries = tuple[Indices, Indices, Scores, Scores]  # as in a `Posterior`


@dataclass(frozen=True)
class Posterior:
    """Sorted by data node, and for each from the likeliest partner. The rest of 1 is for having none."""

    rows: Indices
    columns: Indices
    log_likelihoods: Scores
    probabilities: Scores


class Mixture:
    def __init__(
        self,
        data: Graph,
        model: Graph,
        resemblance: Similarity,
        forbidden: Similarity,
        likelihood: Likelihood,
        part_size: int,
    ) -> None:
        """Pairs with neither a resemblance nor a consistent edge are taken to be impossible."""
        self.data, self.model, self.shape = data, model, (len(data), len(model))
        self.resemblance, self.forbidden, self.likelihood = resemblance, forbidden, likelihood
        roles = [role for role in likelihood.roles(data) if data.edges[role].nnz and role in model.edges]
        roles = [role for role in roles if model.edges[role].nnz] or ["parent"]
        self._roles = sparse.eye_array(len(roles))
        self._edges = [likelihood.weighted([graph.edges[role] for role in roles]) for graph in (data, model)]
        self._parts = [
            parts_of(edges, graph.edges["parent"], part_size)
            for edges, graph in zip(self._edges, (data, model), strict=True)
        ]
        sorts = sorted({IDLE, *data.sorts, *model.sorts})
        self._sorts = positions(data.sorts, sorts), positions(model.sorts, sorts)

    def possible(self, rows: Indices, columns: Indices) -> Mask:
        ours, theirs = self._sorts[0][rows], self._sorts[1][columns]
        possible: Mask = (ours == theirs) & (ours > 0) & (self.forbidden.find(rows, columns) < 0)
        return possible

    def posterior(self, match: Indices, prior: Scores) -> Posterior:
        """`prior` is relative: 1 is what each model node has under a uniform one."""
        rows = np.flatnonzero(match >= 0)
        by_role = sparse.kron(self._roles, incidence(rows, match[rows], self.shape), format="csr")
        of_part = self._within_parts if isinstance(self.likelihood, Printed) else self._across_parts
        found = [of_part(part, by_role[part.fringe], prior) for part in self._parts[0]]
        rows, columns, log_likelihoods, probabilities = map(np.concatenate, zip(*found, strict=True))
        order = np.lexsort((columns, -probabilities, rows))
        return Posterior(rows[order], columns[order], log_likelihoods[order], probabilities[order])

    def _likelihoods(self, part: Part, match: Sparse) -> Iterator[tuple[Indices, Indices, Scores]]:
        """For one part of the model at a time: places in `part`, their partners, and the log likelihoods.

        The count of consistent edges is A·M·Bᵀ.
        """
        reached = sparse.csc_array(part.edges @ match)
        alike = sparse.csc_array(self.resemblance.matrix[part.nodes])
        for other in self._parts[1]:
            # One complex matrix holds both numbers for every pair that has either.
            block = sparse.coo_array(reached[:, other.fringe] @ other.edges.T + 1j * alike[:, other.nodes])
            valid = self.possible(part.nodes[block.row], other.nodes[block.col])
            counts, resemblance = block.data.real[valid], block.data.imag[valid]
            base = self.likelihood.base(resemblance, (part.expanded, other.expanded))
            logs = (base + self.likelihood.slope(resemblance) * counts).round(9)
            yield block.row[valid].astype(np.int64), other.nodes[block.col[valid]], logs

    def _within_parts(self, part: Part, match: Sparse, prior: Scores) -> Entries:
        """Equation 14. Each pair of parts has an exponent of its own, and so a posterior of its own."""
        found = []
        for places, partners, logs in self._likelihoods(part, match):
            totals, joint = np.full(len(part.nodes), -np.inf), logs + np.log(prior[partners])
            np.logaddexp.at(totals, places, joint)
            found.append((part.nodes[places], partners, logs, np.exp(joint - totals[places]).round(12)))
        rows, columns, logs, probabilities = map(np.concatenate, zip(*found, strict=True))
        return rows, columns, logs, probabilities

    def _across_parts(self, part: Part, match: Sparse, prior: Scores) -> Entries:
        """One posterior over the whole model, of which only the likeliest partners stay in memory."""
        totals = np.full(len(part.nodes), self.likelihood.unmatched, np.float64)
        places, columns, logs = np.zeros(0, np.int64), np.zeros(0, np.int64), np.zeros(0)
        for members, partners, new in self._likelihoods(part, match):
            np.logaddexp.at(totals, members, new + np.log(prior[partners]))
            places, columns = np.append(places, members), np.append(columns, partners)
            logs = np.append(logs, new)
            order = np.argsort(columns, kind="stable")
            kept = order[ranks(places[order], (logs + np.log(prior[columns]))[order]) < KEPT]
            places, columns, logs = places[kept], columns[kept], logs[kept]
        probabilities = np.exp(logs + np.log(prior[columns]) - totals[places]).round(12)
        return part.nodes[places], columns, logs, probabilities

    def gains(self, posterior: Posterior, rows: Indices, columns: Indices) -> Scores:
        """What each of these pairs adds to Q by being in the next match."""
        slopes = self.likelihood.slope(self.resemblance.at(posterior.rows, posterior.columns))
        pull = sparse.csr_array(
            (posterior.probabilities * slopes, (posterior.rows, posterior.columns)), self.shape
        )
        ours = _side_by_side(self._edges[0].T @ pull, self.shape[0])
        gains = self.likelihood.preference(self.resemblance.at(rows, columns))
        gains += paired_products(ours, _side_by_side(self._edges[1].T, self.shape[1]), rows, columns)
        return gains.round(9)

    def q(self, posterior: Posterior, match: Indices) -> float:
        """The term of Q that depends on the next match: the first of equation 3."""
        rows = np.flatnonzero(match >= 0)
        ours, theirs = map(expanded_sizes, self._parts)
        sizes = ours[posterior.rows], theirs[posterior.columns]
        base = self.likelihood.base(self.resemblance.at(posterior.rows, posterior.columns), sizes)
        return float(posterior.probabilities @ base + self.gains(posterior, rows, match[rows]).sum())


def _side_by_side(stacked: Sparse, height: int) -> Sparse:
    """The blocks of this height, one for each role, moved from below each other to beside each other."""
    entries, width = stacked.tocoo(), stacked.shape[1]
    roles, rows = np.divmod(entries.row.astype(np.int64), height)
    shape = height, stacked.shape[0] // height * width
    return sparse.csr_array((entries.data, (rows, roles * width + entries.col)), shape=shape)
