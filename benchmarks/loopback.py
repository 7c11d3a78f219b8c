"""A Dask scheduler and worker processes on this machine, reachable from it alone."""

import json
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from distributed import Client

START_SECONDS = 120

_PRIVATE = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")


@dataclass(frozen=True)
class Loopback:
    address: str
    scheduler: subprocess.Popen[bytes]
    workers: list[subprocess.Popen[bytes]]


@contextmanager
def loopback_cluster(workers: int) -> Iterator[Loopback]:
    """Workers have one thread each, and run in an empty folder."""
    processes: list[subprocess.Popen[bytes]] = []
    with tempfile.TemporaryDirectory() as folder, open(Path(folder, "log"), "wb") as log:
        file = Path(folder, "scheduler.json")

        def start(*arguments: str) -> None:
            command = [sys.executable, "-m", "dask", *arguments, *_PRIVATE]
            processes.append(subprocess.Popen(command, cwd=folder, stdout=log, stderr=log))

        try:
            start("scheduler", "--port", "0", "--scheduler-file", str(file))
            address = _address_in(file)
            for _ in range(workers):
                start("worker", address, "--nthreads", "1", "--no-nanny", "--local-directory", folder)
            if workers:
                with Client(address, set_as_default=False) as client:
                    client.wait_for_workers(workers, timeout=START_SECONDS)
            yield Loopback(address, processes[0], processes[1:])
        finally:
            for process in processes:
                process.kill()
                process.wait()


def _address_in(file: Path) -> str:
    deadline = time.monotonic() + START_SECONDS
    while time.monotonic() < deadline:
        try:
            return str(json.loads(file.read_bytes())["address"])
        except (OSError, ValueError):
            time.sleep(0.05)
    raise TimeoutError(file.with_name("log").read_text())
