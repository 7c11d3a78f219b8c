"""Similarities of bags of words. A bag is a sparse row of counts, and an empty one resembles nothing.

Each function takes two collections over one vocabulary, and returns what scores pairs of their rows.
"""

from collections.abc import Callable
from functools import partial

import numpy as np

from storematch.measures.linkage import Compare
from storematch.measures.vectors import (
    Floats,
    Indices,
    Sparse,
    document_frequency,
    paired_products,
    ratio,
    scale_columns,
    scale_rows,
    tf_idf,
)


def jaccard(first: Sparse, second: Sparse) -> Compare:
    """Of multisets: a word counts as often as both have it, out of as often as either has it."""
    our_sizes, their_sizes = first.sum(axis=1), second.sum(axis=1)

    def compare(rows: Indices, columns: Indices) -> Floats:
        common = first[rows].minimum(second[columns]).sum(axis=1)
        return ratio(common, our_sizes[rows] + their_sizes[columns] - common)

    return compare


def central_word(first: Sparse, second: Sparse) -> Compare:
    """Borgwardt's TF-IDF measure: the highest TF-IDF value, at most 1, that a shared word has in either."""
    frequency = document_frequency(first) + document_frequency(second)
    idf = np.log2(max(first.shape[0] + second.shape[0], 1) / np.maximum(frequency, 1))
    ours, theirs = (
        scale_columns(scale_rows(bags, ratio(np.ones(1), bags.sum(axis=1))), idf) for bags in (first, second)
    )

    def compare(rows: Indices, columns: Indices) -> Floats:
        left, right = ours[rows], theirs[columns]
        shared = left.maximum(right).multiply(left.multiply(right).sign()).tocoo()
        highest = np.zeros(len(rows))
        np.maximum.at(highest, shared.row, shared.data)
        return highest.clip(0, 1)

    return compare


def cosine(first: Sparse, second: Sparse) -> Compare:
    """Of TF-IDF vectors."""
    products = partial(paired_products, *tf_idf(first, second))
    return lambda rows, columns: products(rows, columns).clip(0, 1)


BAG_MEASURES: dict[str, Callable[[Sparse, Sparse], Compare]] = {
    "jaccard": jaccard,
    "tf-idf": central_word,
    "cosine": cosine,
}
