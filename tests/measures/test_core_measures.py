from itertools import product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import sparse

from storematch.measures.belief import marginals
from storematch.measures.nearest import nearest
from storematch.measures.ragged import joined
from storematch.measures.text import normalised, words
from storematch.model.similarity import Similarity

keys = st.lists(st.integers(0, 4), max_size=8).map(lambda numbers: np.array(numbers, np.int64))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("hasURLPrefix", "has url prefix"),
        ("Smith's No_2 (1.5cm)", "smith no 2 1.5 cm"),
        ("ÉcoleÉlémentaire", "ecole elementaire"),
        ("Straße", "strasse"),
        ("CD4+ cell", "cd 4 + cell"),
        ("会議paper", "会 議 paper"),
        ("йод", "йод"),
    ],
)
def test_words(text, expected):
    assert normalised(text) == expected


@given(st.text())
def test_a_word_is_never_empty_and_has_no_space(text):
    assert normalised(text).split() == words(text)


@given(keys, keys)
def test_a_join_gives_every_pair_of_equal_keys(left, right):
    expected = [(i, j) for i, j in product(range(len(left)), range(len(right))) if left[i] == right[j]]
    assert list(zip(*joined(left, right, 100), strict=True)) == expected


@given(st.lists(st.floats(-4, 4), min_size=3, max_size=3))
def test_marginals_are_exact_on_a_path(log_odds):
    a, b, c = np.exp(log_odds)  # the middle pair excludes each of the others
    expected = np.array([a + a * c, b, c + a * c]) / (1 + a + b + c + a * c)
    assert marginals(np.array([0, 0, 1]), np.array([0, 1, 1]), np.array(log_odds)) == pytest.approx(expected)


@given(st.integers(0, 1000))
def test_the_index_finds_the_best_partner_of_each_row_and_column(seed):
    first, second = (sparse.random_array((n, 9), density=0.3, format="csr", rng=seed + n) for n in (6, 8))
    dense = (first @ second.T).toarray()
    best = (dense > 0) & ((dense == dense.max(axis=0)) | (dense == dense.max(axis=1, keepdims=True)))
    assert set(zip(*nearest(first, second, 1), strict=True)) == set(zip(*best.nonzero(), strict=True))


@given(st.lists(st.tuples(st.integers(0, 2), st.integers(0, 3), st.floats(0, 1)), max_size=12))
def test_a_similarity_keeps_each_pairs_highest_score(entries):
    dense = np.zeros((3, 4))
    for row, column, score in entries:
        dense[row, column] = max(dense[row, column], score)
    similarity = Similarity.of(dense.shape, *zip(*entries, strict=True))
    assert (similarity.at(*np.indices(dense.shape)) == dense).all()
    assert len(similarity) == np.count_nonzero(dense)
