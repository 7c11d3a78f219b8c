import numpy as np
import pytest

from storematch.matchers.lexical.embeddings import search
from storematch.model import StorematchWarning


@pytest.fixture
def sides(monkeypatch):
    """Vectors, and each of them slightly moved, at a size that counts as large."""
    monkeypatch.setattr(search, "MOST_EXACT", 1000)
    monkeypatch.setattr(search, "LEAST_INDEXED", 1000)
    draw = np.random.default_rng(1)
    among = draw.normal(size=(2000, 32))
    both = among + draw.normal(scale=0.2, size=among.shape), among
    return [(side / np.linalg.norm(side, axis=1, keepdims=True)).astype(np.float32) for side in both]


def test_the_index_finds_the_close_vectors_and_the_same_each_time(sides, monkeypatch):
    monkeypatch.delattr(search, "exact")
    places, cosines = search.nearest_vectors(*sides, 3)
    assert places[:, 0].tolist() == list(range(2000))
    assert cosines[:, 0] == pytest.approx((sides[0] * sides[1]).sum(axis=1), abs=1e-5)
    again = search.nearest_vectors(*sides, 3)
    assert np.array_equal(places, again[0]) and np.array_equal(cosines, again[1])


def test_places_that_the_index_cannot_fill_count_for_nothing(sides):
    places, cosines = search.indexed(sides[0][:5], sides[1], 1500)
    assert places.min() == 0
    assert not cosines[:, -1].any()


def test_an_installation_without_faiss_still_searches(sides, monkeypatch):
    monkeypatch.setattr(search, "find_spec", lambda _: None)
    with pytest.warns(StorematchWarning, match="faiss-cpu"):
        places, _ = search.nearest_vectors(*sides, 1)
    assert places[:, 0].tolist() == list(range(2000))
