"""The log likelihood of a data node given a model node, and what a match is worth before any edge is seen.

Both forms are linear in the count of consistent edges, which makes Q linear in the match.
"""

from dataclasses import dataclass
from typing import Annotated, Protocol

import numpy as np
from scipy import sparse

from storematch.matchers.gem.graph import Graph, directed_roles
from storematch.measures.vectors import ratio, scale_columns, scale_rows
from storematch.model.settings import Bounds
from storematch.model.similarity import Indices, Scores, Sparse

LEAST_ERROR = 1e-4  # the paper too avoids errors of 0

Weight = Annotated[float, Bounds(0, 1000)]
Sizes = tuple[int, int] | tuple[Indices, Indices]  # of the data's and the model's part, with their neighbours


class Likelihood(Protocol):
    @property
    def unmatched(self) -> float:
        """The log likelihood of having no partner."""

    def roles(self, graph: Graph) -> list[str]:
        """Of the edges that count."""

    def weighted(self, roles: list[Sparse]) -> Sparse:
        """A graph's edges of each role, side by side, with what each counts for."""

    def base(self, resemblance: Scores, sizes: Sizes) -> Scores:
        """With no consistent edge."""

    def slope(self, resemblance: Scores) -> Scores:
        """What a consistent edge adds."""

    def preference(self, resemblance: Scores) -> Scores:
        """The log of the prior odds that a pair is in the match."""


@dataclass(frozen=True)
class Printed:
    """Equation 15: a factor for every pair of nodes of two parts, which is 1 - error for a consistent edge,
    and else the error. Where each graph is one part, that is equation 9.
    """

    unmatched: float = -np.inf

    def roles(self, graph: Graph) -> list[str]:
        return directed_roles(graph)

    def weighted(self, roles: list[Sparse]) -> Sparse:
        return sparse.hstack(roles, format="csr")

    def base(self, resemblance: Scores, sizes: Sizes) -> Scores:
        factors = sizes[0] * sizes[1]
        logs: Scores = (factors - 1) * np.log(sizes[0]) + factors * np.log(_error(resemblance))
        return logs

    def slope(self, resemblance: Scores) -> Scores:
        log_odds: Scores = np.log(1 / _error(resemblance) - 1)
        return log_odds

    def preference(self, resemblance: Scores) -> Scores:
        return np.zeros(len(resemblance))


def _error(resemblance: Scores) -> Scores:
    return (1 - resemblance).clip(LEAST_ERROR, 1 - LEAST_ERROR)


@dataclass(frozen=True)
class Neighbourhood:
    """The error counts once, and only a node's own edges count. All weights are logarithms of odds."""

    name_weight: Weight = 16.0  # of a resemblance of 1
    chance: Annotated[float, Bounds(0, 0.99)] = 0.5  # a resemblance up to this is worth nothing
    edge_weight: Weight = 24.0  # of a consistent edge between nodes that have no other
    unmatched: Weight = 10.0
    pair_cost: Weight = 3.0  # what a pair must be worth to enter the match

    def roles(self, graph: Graph) -> list[str]:
        return list(graph.edges)

    def weighted(self, roles: list[Sparse]) -> Sparse:
        """A consistent edge has four ends, and is divided by the geometric mean of their degrees."""
        share = ratio(np.ones(1), np.sum([role.sum(axis=1) for role in roles], axis=0)) ** (1 / 4)
        return scale_columns(
            scale_rows(sparse.hstack(roles, format="csr"), share), np.tile(share, len(roles))
        )

    def base(self, resemblance: Scores, sizes: Sizes) -> Scores:
        return self._of_names(resemblance)

    def slope(self, resemblance: Scores) -> Scores:
        return np.full(len(resemblance), self.edge_weight)

    def preference(self, resemblance: Scores) -> Scores:
        return self._of_names(resemblance) - self.pair_cost

    def _of_names(self, resemblance: Scores) -> Scores:
        above_chance: Scores = (resemblance - self.chance).clip(0) / (1 - self.chance)
        return self.name_weight * above_chance
