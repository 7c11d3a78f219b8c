from math import log

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from storematch.measures.bags import BAG_MEASURES
from storematch.measures.vectors import Bags, shared_columns

documents = st.lists(st.lists(st.sampled_from("abcd"), max_size=5), min_size=1, max_size=3)


def first_against_first(name, ours, theirs):
    compare = BAG_MEASURES[name](*shared_columns(Bags.of(ours), Bags.of(theirs)))
    return compare(np.array([0]), np.array([0]))[0]


def test_jaccard_counts_repeated_words():
    assert first_against_first("jaccard", ["aab"], ["aaac"]) == 2 / 5


@pytest.mark.parametrize(
    ("others", "idf"), [(["a", "a"], 0), (["x", "y"], 1), (["x", "y", "z", "x", "y", "z"], 2)]
)
def test_tf_idf_of_a_word_in_all_half_and_a_quarter_of_the_documents(others, idf):
    assert first_against_first("tf-idf", ["abcd", *others], ["aef"]) == pytest.approx(idf / 3)


def test_tf_idf_stops_at_one():
    assert first_against_first("tf-idf", ["a", *"bcdefg"], ["a"]) == 1


def test_cosine_weighs_by_rarity():
    shared, rare = log(1 + 2 / 2), log(1 + 2 / 1)
    assert first_against_first("cosine", ["ab"], ["ac"]) == pytest.approx(shared**2 / (shared**2 + rare**2))


@pytest.mark.parametrize("name", BAG_MEASURES)
@given(ours=documents, theirs=documents)
def test_range_symmetry_and_bags_with_nothing_in_common(name, ours, theirs):
    score = first_against_first(name, ours, theirs)
    assert 0 <= score <= bool(set(ours[0]) & set(theirs[0]))
    assert score == pytest.approx(first_against_first(name, theirs, ours))
