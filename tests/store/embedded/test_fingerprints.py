import shutil

import pyoxigraph
import pytest

from storematch.store.protocol import Change
from tests.store.helpers import G, H, filler, opened, put, quad


@pytest.fixture
def folder(tmp_path):
    with opened(tmp_path / "kb") as store:
        put(store, G, ":a :p 1 .")
    return tmp_path / "kb"


def fingerprint(folder):
    with opened(folder) as store:
        return store.fingerprint([G])


def test_it_outlasts_openings_and_writes_to_other_graphs(folder):
    first = fingerprint(folder)
    with opened(folder) as store:
        put(store, H, ":b :p 1 .")
        store.optimize()
        assert store.fingerprint([G, H]) == store.fingerprint([H, G]) != first
    assert first and fingerprint(folder) == first


@pytest.mark.parametrize(
    "change",
    [
        Change(drop=[G]),
        Change(replace={G: filler(":a :p 2 .")}),
        Change(forget=[(G, "urn:x:s")]),
        Change(delete=[quad("s", 1)]),
        Change(insert=[quad("s", 1)]),
    ],
)
def test_any_write_to_the_graph_changes_it(folder, change):
    first = fingerprint(folder)
    with opened(folder) as store:
        store.write(change)
    assert fingerprint(folder) != first


def test_another_programs_write_changes_it(folder):
    first = fingerprint(folder)
    pyoxigraph.Store(folder).add(quad("s", 1))
    opened(folder).thing.close()
    assert fingerprint(folder) != first


def test_old_tokens_put_back_count_for_nothing(folder, tmp_path):
    first = fingerprint(folder)
    with opened(folder) as store:
        shutil.copytree(store.cache_folder, tmp_path / "old")
        cache = store.cache_folder
    with opened(folder) as store:
        put(store, G, ":a :p 2 .")
    shutil.copytree(tmp_path / "old", cache, dirs_exist_ok=True)
    assert fingerprint(folder) != first


def test_a_store_that_others_may_change_has_none(folder):
    for location in (None, pyoxigraph.Store(folder)):
        with opened(location) as store:
            assert store.fingerprint([G]) is None and store.cache_folder is None
