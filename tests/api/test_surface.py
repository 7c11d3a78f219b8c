"""What a user of the API relies on beyond each call's result."""

import asyncio
import inspect
import re
import threading

import httpx
import pytest

import storematch
from storematch import Workspace
from tests.reviewing import pair
from tests.serving import pets
from tests.support import REFERENCE, SHOP, WORKSHOP

CALLS = {name: value for name in storematch.__all__ if inspect.isroutine(value := getattr(storematch, name))}
CALLS |= {f"Workspace.{name}": value for name, value in inspect.getmembers(Workspace) if name[0] != "_"}
NOT_OURS = {"Path", "None", "Results", "DataFrame", "World"}


def test_everything_public_has_a_docstring():
    types = {name: getattr(storematch, name) for name in storematch.__all__}
    docs = {name: value.__doc__ or "" for name, value in (CALLS | types).items()}
    assert [name for name, doc in docs.items() if not doc or doc.startswith(f"{name}(")] == []


def test_every_returned_type_is_exported():
    for name, call in CALLS.items():
        returned = str(inspect.signature(call).return_annotation)
        assert set(re.findall(r"\b[A-Z]\w+", returned)) <= {*storematch.__all__, *NOT_OURS}, name


def test_results_have_short_reprs(tmp_path):
    with storematch.open() as kb:
        kb.load_all([WORKSHOP, SHOP])
        results = [
            kb,
            *kb.match("workshop", "shop", "ws").records,
            kb.show("ws"),
            kb.evaluate("ws", REFERENCE),
            kb.check("ws", fast=True),
            kb.repair("ws", fast=True),
            kb.explain("ws", "Spanner", "wrench"),
            kb.merge("ws", tmp_path / "merged.ttl", fast=True),
            kb.blocks("workshop", "shop", 2),
            kb.translate("ws", WORKSHOP),
            kb.answer("ASK {}"),
            kb.reject("ws", "Spanner", "wrench"),
            *kb.diff("ws", REFERENCE),
            *storematch.saved_queries().values(),
            kb.contents(),
            kb.stats(),
            kb.drop("ws"),
        ]
        assert [repr(each) for each in results if len(repr(each)) > 300 or " at 0x" in repr(each)] == []


def test_a_partial_reference_judges_only_pairs_with_a_known_end():
    found = storematch.Alignment((pair("A", "a"), pair("B", "x"), pair("Y", "c"), pair("Z", "z")))
    known = storematch.Alignment((pair("A", "a"), pair("B", "b"), pair("C", "c"), pair("Z", "y", "narrower")))
    result = storematch.evaluate(found, known, partial=True)
    assert (result.found, len(result.correct), result.expected, result.unscored) == (3, 1, 3, 1)
    assert storematch.evaluate(found, known).found == 4


def test_settings_go_before_the_environment_and_reach_a_sides_store(cli, monkeypatch, tmp_path):
    side = pets(tmp_path / "side")
    monkeypatch.setenv("STOREMATCH_LOCK_WAIT", "soon")
    with pytest.raises(storematch.InputError, match="not 'soon'"):
        storematch.open(tmp_path / "kb")
    with storematch.open(tmp_path / "kb", lock_wait=1) as kb:
        kb.match("a", "b", "ab", source_store=side, target_store=side)
        assert kb.show("ab").coverage["source"].entities == 6
    assert cli("--lock-wait", 1, "match", "a", SHOP, "--source-store", side).status == 0
    with pytest.raises(TypeError, match="Did you mean 'lock_wait'"):
        storematch.open(lockwait=1)


def test_a_workspace_serves_in_the_background_and_works_on(tmp_path):
    with storematch.open(pets(tmp_path / "kb")) as kb:
        with kb.serve(port=0, wait=False, max_rows=5) as server:
            answer = httpx.get(f"{server.url}sparql", params={"query": "ASK {}"}, trust_env=False)
        assert answer.json()["boolean"] is True
        assert len(kb.alignment("ab")) == 4
    with pytest.raises(storematch.InputError, match="folder or its URL"):
        storematch.open().serve()


def test_serve_waits_inside_a_running_event_loop(tmp_path):
    statuses = []

    def visit(server):
        try:
            statuses.append(httpx.get(server.link, trust_env=False).status_code)
        finally:
            server.stop()

    async def cell():
        start = lambda server: threading.Thread(target=visit, args=(server,)).start()  # noqa: E731
        storematch.serve(pets(tmp_path / "kb"), port=0, on_start=start)

    asyncio.run(cell())
    assert statuses == [200]
