"""Graphs that a write fills before it switches, and how to tell those that it left behind."""

import os
import time
import zlib
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from functools import cache

from pyoxigraph import NamedNode

from storematch.model.vocabulary import OWN, SM
from storematch.store import updates
from storematch.store.protocol import Store
from storematch.store.queries import query_text

STAGING = OWN + "staging:"
FILLS = NamedNode(SM + "fills")  # from a write to each graph that it has not finished
REPLACES = NamedNode(SM + "replaces")  # from a staged graph to its place, once the switch has begun
ABANDONED_AFTER = 24 * 3600  # seconds, for a write from another machine

_running: set[str] = set()


@contextmanager
def writing() -> Iterator[str]:
    """The start of the names of one write's graphs. It tells when and where the write began."""
    name = f"{STAGING}{int(time.time())}-{_machine()}-{os.getpid()}-{os.urandom(6).hex()}:"
    _running.add(name)
    try:
        yield name
    finally:
        _running.discard(name)


def is_running_here(graph: str) -> bool:
    return graph.startswith(tuple(_running))


def is_any_running_here() -> bool:
    return bool(_running)


def may_be_running(graph: str) -> bool:
    """Whether its writer is known to be alive, or is on another machine and began lately."""
    try:
        started, machine, process, _ = graph.removeprefix(STAGING).split("-")
        if time.time() - int(started) > ABANDONED_AFTER:
            return False
        if machine != _machine():
            return True
        return is_running_here(graph) if int(process) == os.getpid() else _is_alive(int(process))
    except (ValueError, OverflowError):
        return False


def only_copies(store: Store, size: Callable[[str], int | None]) -> dict[str, str]:
    """Staged graphs whose switch began and fell short, each with the graph that lacks its statements."""
    copies = sorted(store.select(query_text("store/staged-copies")).rows("staged", "graph"))
    return {
        staged: graph
        for staged, graph in copies
        if staged.startswith(STAGING) and (size(graph) or 0) < (size(staged) or 0)
    }


def is_needed(graph: str, copies: Iterable[str]) -> bool:
    """Whether it is one of these only copies, or the list that tells one from other leftovers."""
    return any(graph in (copy, copy.rstrip("0123456789")) for copy in copies)


def how_to_put_back(staged: str, graph: str) -> str:
    lines = (line for line in updates.copy(staged, graph).splitlines() if line and not line.startswith("#"))
    return (
        f"`store optimize --force` discards it, and this update on the server puts it back: {' '.join(lines)}"
    )


def _is_alive(process: int) -> bool:
    if os.name != "posix":
        return True
    try:
        os.kill(process, 0)  # sends nothing
    except OSError as error:
        return isinstance(error, PermissionError)
    return True


@cache
def _machine() -> str:
    """Containers may share a host name, but then number their processes apart."""
    host = os.uname().nodename if hasattr(os, "uname") else os.environ.get("COMPUTERNAME", "")
    processes = os.readlink("/proc/self/ns/pid") if os.path.islink("/proc/self/ns/pid") else ""
    return f"{zlib.crc32(f'{host} {processes}'.encode()):08x}"
