"""On a real scheduler with worker processes."""

import os
import shutil
import signal
import socket
import sys
from pathlib import Path

import pytest
from distributed import Client, WorkerPlugin

import storematch
from benchmarks.loopback import loopback_cluster
from storematch.workflow.match import cluster as connection
from tests.support import SHOP, WORKSHOP, turtle

SPANNER = "http://example.org/workshop#Spanner"
FILES = ("workshop.ttl", "shop.owl", "small.ttl", "empty.ttl")


@pytest.fixture(scope="module")
def cluster():
    with loopback_cluster(3) as started:
        yield started


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    """Under relative names, which lead nowhere on a worker."""
    monkeypatch.chdir(tmp_path)
    for file in (WORKSHOP, SHOP):
        shutil.copy(file, tmp_path)
    header = "<> a owl:Ontology ; owl:imports <base.ttl> ."
    Path("small.ttl").write_text(turtle(header + ':Bicycle a owl:Class ; rdfs:comment "Rolls .\\nÉ ." .'))
    Path("base.ttl").write_text(turtle(":Wrench a owl:Class .", "http://example.org/base#"))
    Path("empty.ttl").write_text(turtle("<> a owl:Ontology ."))


def kill_the_first_worker_to_run(task, cluster, marker):
    """Returns the number of workers that are dead by now."""

    class Fatal(WorkerPlugin):
        name = "fatal"

        def transition(self, key, start, finish, **details):
            if finish == "executing" and task in str(key):
                try:
                    marker.touch(exist_ok=False)
                except FileExistsError:
                    return
                os.kill(os.getpid(), signal.SIGKILL)

    Fatal.__module__ = "__main__"  # so that it is sent whole
    with Client(cluster.address, set_as_default=False) as client:
        client.register_plugin(Fatal())
    return dead(cluster)


def dead(cluster):
    return sum(worker.poll() is not None for worker in cluster.workers)


def written(folder):
    return {file.name: file.read_bytes() for file in Path(folder).glob("*.rdf")}


def test_match_all_survives_a_killed_worker_and_gives_the_local_result(cli, cluster, tmp_path):
    local = cli("match-all", *FILES, "-o", "local")
    before = kill_the_first_worker_to_run("on_worker", cluster, tmp_path / "killed")
    spread = cli("match-all", *FILES, "-o", "spread", "--scheduler", cluster.address)
    assert dead(cluster) == before + 1
    assert (spread.status, spread.out) == (2, local.out), spread.err
    assert "error: shop-empty: There are no entities in empty.ttl" in spread.err
    assert len(written("local")) == 3
    assert written("spread") == written("local")


def test_one_match_survives_a_killed_worker_and_gives_the_local_result(cluster, tmp_path, monkeypatch):
    monkeypatch.setattr(connection, "BLOCK_PRODUCTS", 10)
    before = kill_the_first_worker_to_run("search", cluster, tmp_path / "killed")
    assert storematch.match(WORKSHOP, SHOP, scheduler=cluster.address) == storematch.match(WORKSHOP, SHOP)
    assert dead(cluster) == before + 1


def test_verdicts_travel_and_the_client_writes_to_the_store(cluster, kb):
    with storematch.open(kb) as workspace:
        options = {"background": "small.ttl", "subsumptions": True, "languages": "en"}
        for name in ("local", "workshop-shop"):
            workspace.match("workshop", "shop", name=name)
            workspace.reject(name, SPANNER, "wrench")
        [outcome] = workspace.match_all(["workshop", "shop"], scheduler=cluster.address, **options)
        local, spread = (
            workspace.match("workshop", "shop", "local", **options),
            workspace.alignment(outcome.name),
        )
    assert outcome.status == "matched"
    assert list(spread) == list(local)
    assert [c.source.iri for c in spread.records if c.verdict] == [SPANNER]


def test_a_workers_warning_reaches_the_user(cli, cluster):
    outcome = cli(
        "match-all", *FILES[:2], "-o", "out", "--method", "extensional", "--scheduler", cluster.address
    )
    assert "warning: workshop-shop: extensional found no individual" in outcome.err


def test_workers_with_other_code_are_named(cli, cluster, monkeypatch):
    monkeypatch.setattr(connection, "code_digest", lambda: "the next release")
    assert "Another release" in cli("match", *FILES[:2], "--scheduler", cluster.address).err


def test_a_cluster_with_no_workers_or_no_scheduler_left_is_an_error(cli, monkeypatch):
    monkeypatch.setattr(connection, "WORKER_SECONDS", 0)
    with loopback_cluster(0) as empty:
        outcome = cli("match-all", *FILES, "-o", "out", "--scheduler", empty.address)
        assert (outcome.status, "has had no worker" in outcome.err) == (3, True)
        monkeypatch.setattr(connection.Cluster, "check_workers", lambda cluster: None)
        monkeypatch.setattr(connection, "CONNECT_SECONDS", 2)
        with (
            pytest.raises(storematch.ServiceError, match="is gone"),
            connection.connected(empty.address) as lost,
        ):
            waiting = lost.share(1)
            empty.scheduler.kill()
            empty.scheduler.wait()
            lost.result(waiting)


def test_a_scheduler_that_is_not_there_is_named(cli, monkeypatch):
    monkeypatch.setattr(connection, "CONNECT_SECONDS", 0.2)
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{deaf.getsockname()[1]}"
        outcome = cli("match", *FILES[:2], "--scheduler", address)
    assert (outcome.status, address in outcome.err) == (3, True)


@pytest.mark.parametrize("address", ["", "nonsense://", "tcp://127.0.0.1:port"])
def test_a_bad_address_is_refused(cli, address):
    outcome = cli("match", *FILES[:2], "--scheduler", address)
    assert (outcome.status, "tcp://HOST:8786" in outcome.err) == (2, True)


def test_the_missing_extra_is_named(cli, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    assert "'dask' extra" in cli("match", *FILES[:2], "--scheduler", "").err
