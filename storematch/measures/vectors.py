"""Bags of tokens as sparse rows: TF-IDF, cosine, and an index for the nearest rows."""

from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass
from itertools import chain
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from storematch.measures.threads import in_parts

Sparse = Any  # a scipy.sparse.csr_array; scipy ships no types
Indices = NDArray[np.int64]
Floats = NDArray[np.float64]


@dataclass(frozen=True)
class Bags:
    """One row of token weights per document."""

    matrix: Sparse
    tokens: list[str]  # sorted, so that nothing depends on the order in which they were met

    @classmethod
    def of(cls, documents: Sequence[Sequence[str]]) -> "Bags":
        flat = list(chain.from_iterable(documents))
        tokens = sorted(set(flat))
        starts = np.concatenate([[0], np.cumsum(np.fromiter(map(len, documents), np.int64, len(documents)))])
        matrix = sparse.csr_array(
            (np.ones(len(flat)), positions(flat, tokens), starts), shape=(len(documents), len(tokens))
        )
        matrix.sum_duplicates()
        return cls(matrix, tokens)

    @classmethod
    def of_texts(cls, texts: Sequence[str], split: Callable[[str], Sequence[str]]) -> "Bags":
        """A text that repeats is split once."""
        different = dict.fromkeys(texts)
        bags = cls.of(list(map(split, different)))
        return cls(bags.matrix[positions(texts, different)], bags.tokens)

    def merged(self, spelling: Callable[[str], str]) -> "Bags":
        """With one token for all that get the same spelling."""
        spelled = list(map(spelling, self.tokens))
        tokens = sorted(set(spelled))
        merging = incidence(np.arange(len(spelled)), positions(spelled, tokens), (len(spelled), len(tokens)))
        return Bags(self.matrix @ merging, tokens)

    def over(self, tokens: list[str]) -> Sparse:
        """The matrix in the columns of a larger sorted vocabulary."""
        matrix = self.matrix
        columns = positions(self.tokens, tokens)[matrix.indices]
        return sparse.csr_array((matrix.data, columns, matrix.indptr), shape=(matrix.shape[0], len(tokens)))


def positions(items: Sequence[Hashable], among: Iterable[Hashable]) -> Indices:
    place = {item: number for number, item in enumerate(among)}
    return np.fromiter(map(place.__getitem__, items), np.int64, len(items))


def shared_columns(first: Bags, second: Bags) -> tuple[Sparse, Sparse]:
    tokens = sorted({*first.tokens, *second.tokens})
    return first.over(tokens), second.over(tokens)


def document_frequency(matrix: Sparse) -> Indices:
    return np.bincount(matrix.indices, minlength=matrix.shape[1])


def rarity(first: Sparse, second: Sparse) -> Floats:
    """Inverse document frequency over both sets of rows, above 0 even for a token that all have."""
    frequency = document_frequency(first) + document_frequency(second)
    idf: Floats = np.log1p((first.shape[0] + second.shape[0]) / np.maximum(frequency, 1))
    return idf


def scale_columns(matrix: Sparse, factors: NDArray[Any]) -> Sparse:
    data = matrix.data * factors[matrix.indices]
    scaled = sparse.csr_array((data, matrix.indices.copy(), matrix.indptr.copy()), shape=matrix.shape)
    scaled.eliminate_zeros()
    return scaled


def scale_rows(matrix: Sparse, factors: NDArray[Any]) -> Sparse:
    data = matrix.data * np.repeat(factors, np.diff(matrix.indptr))
    scaled = sparse.csr_array((data, matrix.indices.copy(), matrix.indptr.copy()), shape=matrix.shape)
    scaled.eliminate_zeros()
    return scaled


def ratio(above: NDArray[Any], below: NDArray[Any]) -> Floats:
    """0 where the divisor is 0."""
    quotient: Floats = np.divide(
        above, below, out=np.zeros(np.broadcast(above, below).shape), where=below != 0
    )
    return quotient


def unit_rows(matrix: Sparse) -> Sparse:
    return scale_rows(matrix, ratio(np.ones(1), np.sqrt(matrix.multiply(matrix).sum(axis=1))))


def tf_idf(first: Sparse, second: Sparse) -> tuple[Sparse, Sparse]:
    """Rows of length 1, so that a product of two is their cosine."""
    idf = rarity(first, second)
    return unit_rows(scale_columns(first, idf)), unit_rows(scale_columns(second, idf))


def paired_products(first: Sparse, second: Sparse, rows: Indices, columns: Indices, jobs: int = 1) -> Floats:
    """`(first @ second.T)[rows, columns]`, without the other entries."""
    first, second = first.tocsr(), second.tocsr()
    products = np.zeros(len(rows))
    filled = np.flatnonzero((np.diff(first.indptr)[rows] > 0) & (np.diff(second.indptr)[columns] > 0))
    if len(filled):
        rows, columns = rows[filled], columns[filled]
        parts = in_parts(
            lambda part: first[rows[part]].multiply(second[columns[part]]).sum(axis=1), len(rows), jobs
        )
        products[filled] = np.concatenate(parts)
    return products


def incidence(rows: Indices, columns: Indices, shape: tuple[int, int]) -> Sparse:
    """1 at each of these places, however often it is given."""
    matrix = sparse.csr_array((np.ones(len(rows)), (rows, columns)), shape=shape)
    matrix.data[:] = 1
    return matrix
