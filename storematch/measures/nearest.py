"""The nearest rows of two sparse matrices, at a cost that grows with their size and not with its square."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Protocol

import numpy as np
from scipy import sparse

from storematch.measures.vectors import Indices, Sparse, document_frequency, scale_columns

PRODUCTS_PER_ROW = 400  # what a search may spend
FREE_PRODUCTS = 20_000_000  # up to here no token is left out


class Workers(Protocol):
    """Other processes that can search blocks of rows."""

    def blocks_for(self, products: int) -> int:
        """Into how many blocks to cut a search of this cost. With fewer than two it stays here."""

    def map(self, search: Callable[..., Sparse], blocks: list[Sparse], index: Sparse, k: int) -> list[Sparse]:
        """`search(block, index, k)` for each block, in order."""


_workers: ContextVar[Workers | None] = ContextVar("workers", default=None)


@contextmanager
def searching_on(workers: Workers) -> Iterator[None]:
    token = _workers.set(workers)
    try:
        yield
    finally:
        _workers.reset(token)


def nearest(first: Sparse, second: Sparse, k: int, jobs: int = 1) -> tuple[Indices, Indices]:
    """The pairs of rows whose product is among the k largest of either row.

    Past a budget, the commonest tokens are left out of the search: they would pair every row with every
    other and tell little. Score the pairs with the whole rows afterwards.
    """
    affordable = _affordable(first, second)
    first, second = scale_columns(first, affordable), scale_columns(second, affordable)
    forward, backward = top_products(first, second, k, jobs), top_products(second, first, k, jobs)
    both = sparse.coo_array(forward + backward.T)
    return both.row.astype(np.int64), both.col.astype(np.int64)


def top_products(first: Sparse, second: Sparse, k: int, jobs: int = 1) -> Sparse:
    """The k largest entries in each row of `first @ second.T`.

    Each row is searched alone and in the order of its tokens, so blocks and threads change nothing, not even
    which of several equal entries are kept.
    """
    if not first.nnz or not second.nnz:
        return sparse.csr_array((first.shape[0], second.shape[0]))
    left, right = sparse.csr_matrix(first), sparse.csr_matrix(second.T)
    for matrix in (left, right):
        matrix.sort_indices()
        matrix.indices, matrix.indptr = matrix.indices.astype(np.int32), matrix.indptr.astype(np.int32)
    if workers := _workers.get():
        spent = np.append(0, np.cumsum(np.diff(right.indptr)[left.indices], dtype=np.int64))[left.indptr]
        if (count := workers.blocks_for(int(spent[-1]))) > 1:
            found = workers.map(_search, _blocks(left, spent, count), right, k)
            return sparse.csr_array(sparse.vstack(found, format="csr"))
    return _search(left, right, k, jobs)


def _blocks(rows: Sparse, spent: Indices, count: int) -> list[Sparse]:
    """Of about equal cost. `spent` is the number of products before each row."""
    starts = np.unique(spent[:-1].searchsorted(np.arange(count) * spent[-1] / count)).tolist()
    ends = [*starts[1:], rows.shape[0]]
    return [rows[start:end] for start, end in zip(starts, ends, strict=True) if start < end]


def _search(rows: Sparse, index: Sparse, k: int, jobs: int = 1) -> Sparse:
    from sparse_dot_topn import sp_matmul_topn

    return sparse.csr_array(sp_matmul_topn(rows, index, top_n=k, threshold=0.0, n_threads=jobs))


def _affordable(first: Sparse, second: Sparse) -> Indices:
    cost = document_frequency(first) * document_frequency(second)
    budget = max(FREE_PRODUCTS, PRODUCTS_PER_ROW * (first.shape[0] + second.shape[0]))
    order = np.argsort(cost, kind="stable")
    affordable = np.zeros(len(cost), np.int64)
    affordable[order[np.cumsum(cost[order]) <= budget]] = 1
    return affordable
