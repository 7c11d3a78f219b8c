import sys

import pytest

from storematch.model import Alignment, Correspondence, Entity, InputError, Verdict
from tests.reviewing import pair
from tests.support import A, B


def test_an_alignment_shows_its_first_rows_with_labels_as_text():
    marked = Correspondence(Entity(A + '"A', label="<b>&"), Entity(B + "b"))
    html = Alignment((marked, *(pair(f"T{n}", f"T{n}") for n in range(99))))._repr_html_()
    assert "&lt;b&gt;&amp;" in html and "#&quot;A" in html
    assert "100 correspondences, the first 30" in html and html.count("<tr>") == 31


def test_a_frame_has_the_pairs_that_hold():
    records = pair("A", "a", "narrower", 0.25, verdict=Verdict(True)), pair("B", "b", verdict=Verdict(False))
    frame = Alignment(records).to_pandas()
    assert frame.drop(columns="kind").values.tolist() == [
        [A + "A", "A", "narrower", B + "a", "a", 0.25, True]
    ]
    assert list(Alignment().to_pandas().columns) == list(frame.columns)


def test_without_pandas_the_extra_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "pandas", None)
    with pytest.raises(InputError, match="'pandas' extra"):
        Alignment().to_pandas()
