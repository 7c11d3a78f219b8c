"""Equations 3.3 to 3.6: statements are as alike as their nodes, and nodes as alike as their statements."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import Annotated, Literal

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from storematch.matchers.falcon.gmo.graph import Category, Graph
from storematch.measures.vectors import Floats, Indices, Sparse, ratio
from storematch.model.settings import Bounds, Share
from storematch.model.similarity import Mask
from storematch.runtime.progress import tracked

CELLS_AT_ONCE = 200_000
# Adding this and taking it away leaves a multiple of 2⁻³², and sums of those are exact in any order. So the
# order of nodes, which comes from their names, cannot tip a tie that sharpening would then blow up.
_GRID = 2.0**20
_CLEAR = 0.5  # two equal rivals stay below this similarity

Block = tuple[slice, slice]


@dataclass(frozen=True)
class Side:
    """The paper's matrix A, for some of a graph's statements."""

    nodes: Indices  # internal ones by category, then the external ones that have a counterpart
    bounds: list[int]  # where each category starts among them
    roles: tuple[Sparse, Sparse]  # statements by nodes: the subject, and the predicate and object

    @classmethod
    def of(cls, graph: Graph, internal: Mask, paired: Mask, chosen: Mask | slice = slice(None)) -> "Side":
        """A statement without an internal node bears on no result, and is left out."""
        statements = graph.statements[chosen]
        statements = statements[internal[statements].any(axis=1)]
        used = np.unique(statements)
        used = used[(internal | paired)[used]]
        categories = np.where(internal[used], graph.categories[used], Category.EXTERNAL)
        order = np.argsort(categories, kind="stable")
        count, shape = len(statements), (len(statements), len(graph.categories))
        subject, predicate, value = (
            sparse.csr_array((np.ones(count), (np.arange(count), nodes)), shape=shape)[:, used[order]]
            for nodes in statements.T
        )
        bounds = np.searchsorted(categories[order], np.arange(len(Category))).tolist()
        return cls(used[order], bounds, (subject, predicate + value))

    @property
    def size(self) -> int:
        """The number of statements."""
        return int(self.roles[0].shape[0])

    @property
    def degrees(self) -> Floats:
        return np.asarray((self.roles[0] + self.roles[1]).sum(axis=0))


def cells(source: Side, target: Side) -> int:
    """The most numbers that `Equations.solve` holds at a time."""
    inner = [(r.stop - r.start) * (c.stop - c.start) for r, c in _blocks(source, target)]
    return (
        source.size * target.size + len(source.nodes) * len(target.nodes) + sum(inner) + max(inner, default=0)
    )


@dataclass(frozen=True)
class Solution:
    blocks: list[tuple[Indices, Indices, Floats]]  # by category: the nodes of each side, and their scores
    unsettled: int  # the pairs that the last iteration made clear or unclear, if it had not converged


@dataclass(frozen=True)
class Equations:
    iterations: Annotated[int, Bounds(2, 1000)] = 12  # at most; two of them take nodes to nodes
    precision: Share = 0.001  # no similarity moves by more than this: converged
    normalisation: Literal["balanced", "plain"] = "balanced"
    statement_sharpness: Annotated[float, Bounds(1, 16)] = 8.0
    node_sharpness: Annotated[float, Bounds(1, 16)] = 2.0
    slack: Share = 0.01  # a rival to every statement, so that a poor match cannot win unopposed

    def solve(self, source: Side, target: Side, external: Sparse, forbidden: Sparse) -> Solution:
        """The inputs are by graph nodes."""
        blocks = _blocks(source, target)
        nodes = external[source.nodes][:, target.nodes].toarray()
        barred = forbidden[source.nodes][:, target.nodes]
        similarities = [np.ones(nodes[block].shape) for block in blocks]
        statements = np.empty((source.size, target.size))
        for _ in tracked("iterations", range(self.iterations // 2)):
            for block, similarity in zip(blocks, similarities, strict=True):
                nodes[block] = similarity
                self._sharpen(nodes[block], self.node_sharpness)
            _compare_statements(source, target, nodes, statements)
            self._sharpen(statements, self.statement_sharpness, top=3, slack=self.slack)
            moved, unsettled = 0.0, 0
            for place, block in enumerate(blocks):
                similarity = self._compare_nodes(source, target, statements, block)
                similarity[barred[block].nonzero()] = 0
                for part in _parts(*similarity.shape):
                    before, after = similarities[place][part] > _CLEAR, similarity[part] > _CLEAR
                    unsettled += int(np.count_nonzero(before != after))
                similarities[place] -= similarity  # in place, to need no third matrix
                moved = max(moved, similarities[place].max(), -similarities[place].min())
                similarities[place] = similarity
            if moved <= self.precision:
                break
        found = [
            (source.nodes[rows], target.nodes[columns], similarity)
            for (rows, columns), similarity in zip(blocks, similarities, strict=True)
        ]
        return Solution(found, unsettled if moved > self.precision else 0)

    def _compare_nodes(self, source: Side, target: Side, statements: Floats, block: Block) -> Floats:
        """Equations 3.3 to 3.5, for one category."""
        rows, columns = block
        sums = np.zeros((rows.stop - rows.start, columns.stop - columns.start))
        for ours, theirs in zip(source.roles, target.roles, strict=True):
            left, right = ours[:, rows].T.tocsr(), theirs[:, columns].T.tocsr()
            for part in _parts(len(sums), target.size):
                sums[part] += (right @ (left[part] @ statements).T).T
        if self.normalisation == "plain":
            sums /= sums.max() or 1
            return sums
        our_degrees, their_degrees = source.degrees[rows], target.degrees[columns]
        for part in _parts(*sums.shape):
            sums[part] /= (our_degrees[part, None] + their_degrees) / 2
        return sums.clip(0, 1, out=sums)

    def _sharpen(self, matrix: Floats, power: float, top: float = 1, slack: float = 0) -> None:
        """In place. Rivals come to share one unit, and the best of them takes most of it."""
        if self.normalisation == "plain":
            _snap(matrix)
            return
        of_rows, of_columns = np.zeros(matrix.shape[0]), np.zeros(matrix.shape[1])
        for part in _parts(*matrix.shape):
            rows = matrix[part]
            np.minimum(rows / top, 1, out=rows)
            rows **= power
            _snap(rows)
            of_rows[part] = rows.sum(axis=1)
            of_columns += rows.sum(axis=0)
        row_scale, column_scale = (ratio(np.ones(1), np.sqrt(sums + slack)) for sums in (of_rows, of_columns))
        for part in _parts(*matrix.shape):
            rows = matrix[part]
            rows *= row_scale[part, None] * column_scale
            _snap(rows)


def _compare_statements(source: Side, target: Side, nodes: Floats, statements: Floats) -> None:
    """Equation 3.6. Its twelve terms are these two, as `nodes` has all six similarities on its diagonal."""
    for part in _parts(source.size, max(target.size, len(target.nodes))):
        subjects, others = (
            theirs @ (ours[part] @ nodes).T for ours, theirs in zip(source.roles, target.roles, strict=True)
        )
        statements[part] = (subjects + others).T


def _blocks(source: Side, target: Side) -> list[Block]:
    spans = zip(pairwise(source.bounds), pairwise(target.bounds), strict=True)
    return [(slice(a, b), slice(c, d)) for (a, b), (c, d) in spans if a < b and c < d]


def _parts(height: int, width: int) -> Iterator[slice]:
    step = max(1, CELLS_AT_ONCE // max(width, 1))
    return (slice(start, min(start + step, height)) for start in range(0, height, step))


def _snap(matrix: NDArray[np.float64]) -> None:
    matrix += _GRID
    matrix -= _GRID
