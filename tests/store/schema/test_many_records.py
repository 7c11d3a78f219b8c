"""Large records take a quicker road into a folder, and arrive the same."""

import pytest

import storematch
from storematch.store.embedded import writing as embedded_writing
from tests.support import SHOP, WORKSHOP


@pytest.fixture(autouse=True)
def all_are_many(monkeypatch):
    monkeypatch.setattr(embedded_writing, "MANY_RECORDS", 0)
    monkeypatch.setattr(embedded_writing, "LONG_UPDATE", 0)


def test_they_are_written_and_replaced_whole(kb):
    for kinds in (None, "class", "property"):
        with storematch.open(kb) as store:
            written = store.match("workshop", "shop", name="ws", kinds=kinds)
        with storematch.open(kb) as store:
            assert store.alignment("ws") == written
            assert store.verify() == []


def test_a_failed_write_leaves_none_of_them(tmp_path, monkeypatch):
    def fail(steps):
        raise OSError("No space left on device")

    with storematch.open(tmp_path / "kb") as store:
        names = store.load(WORKSHOP), store.load(SHOP)
        before = store.contents()
        monkeypatch.setattr(embedded_writing.updates, "request", fail)
        with pytest.raises(storematch.ServiceError):
            store.match(*names, name="ws")
        assert store.contents() == before
        assert not store.query("ASK { GRAPH <urn:storematch:records:ws> { ?s ?p ?o } }")
