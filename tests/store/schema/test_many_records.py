"""Large records take a quicker road into a folder, and arrive the same."""

from contextlib import contextmanager

import pytest
from pyoxigraph import Literal, NamedNode, Quad, Store

import storematch
from storematch.runtime.progress import listening
from storematch.store import protocol
from storematch.store.embedded import writing as embedded_writing
from storematch.store.staging import FILLS, STAGING
from tests.support import SHOP, WORKSHOP


@pytest.fixture(autouse=True)
def all_are_many(monkeypatch):
    monkeypatch.setattr(embedded_writing, "MANY_STATEMENTS", 0)
    monkeypatch.setattr(embedded_writing, "LONG_UPDATE", 0)
    monkeypatch.setattr(protocol, "PART", 50)


@pytest.mark.parametrize("subject", ["<urn:example:s>", "_:s"])
@pytest.mark.parametrize("on_disk", [False, True])
def test_statements_in_parts_keep_their_one_subject(tmp_path, subject, on_disk):
    store = Store(tmp_path if on_disk else None)
    protocol.Statements(f'{subject} <urn:example:p> "{n}" .\n' for n in range(170))(
        store, NamedNode("urn:example:g")
    )
    assert (len(store), len({quad.subject for quad in store})) == (170, 1)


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


def test_a_large_leftover_is_cleared_in_parts_and_with_a_word(kb, monkeypatch):
    graph, oxigraph = NamedNode("urn:storematch:records:killed"), Store(kb)
    before = set(oxigraph)
    oxigraph.extend(Quad(graph, graph, Literal(number), graph) for number in range(25))
    oxigraph.add(Quad(NamedNode(STAGING + "1-elsewhere-1-0:"), FILLS, graph, embedded_writing._MARKS))
    del oxigraph
    monkeypatch.setattr(embedded_writing, "REMOVED_AT_ONCE", 10)
    steps = []

    @contextmanager
    def listener(name, total):
        yield lambda: steps.append((name, total))

    with listening(listener), pytest.warns(storematch.StorematchWarning, match="Clearing 25 statements"):
        storematch.open(kb).close()
    assert steps == [("clearing", 2)] * 2 and set(Store(kb)) == before
