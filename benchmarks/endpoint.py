"""`match` against servers on loopback, beside the embedded store on disk: the same bytes, and the time.

python -m benchmarks.endpoint DATA [--repeats N]

Each server reads Anatomy's RDF/XML itself. A time is the whole process's, the shortest of the repeats. The
work column adds the processor time of the command and of the server, which a busy machine disturbs less.
Only a folder has a feature cache, so it is timed both without one and with a full one.
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from collections import defaultdict
from contextlib import ExitStack
from pathlib import Path

import httpx

from tests.servers import has_virtuoso, oxigraph_server, virtuoso_server

GRAPHS = {name: f"http://example.org/graphs/{name}" for name in ("mouse", "human")}
JOBS = {"to a file": (), "and into the store": ("--name", "mouse-human")}


def storematch(*arguments: object) -> None:
    subprocess.run(
        [sys.executable, "-m", "storematch", *map(str, arguments)], check=True, capture_output=True
    )


def processor_time() -> float:
    """Of the commands that have ended and, on Linux, of the servers."""
    children = Path(f"/proc/self/task/{os.getpid()}/children")
    servers = children.read_text().split() if children.exists() else []
    ticks = (Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[11:13] for pid in servers)
    ended = os.times().children_user + os.times().children_system
    return ended + sum(int(user) + int(system) for user, system in ticks) / os.sysconf("SC_CLK_TCK")


def filled_stores(stack: ExitStack, scratch: Path, files: dict[str, Path]) -> dict[str, str]:
    stores = {
        "folder": str(scratch / "kb"),
        "Oxigraph": stack.enter_context(oxigraph_server("--location", str(scratch / "served"))),
    }
    uploads = [stores["Oxigraph"].replace("/query", "/store")]
    if has_virtuoso():
        stores["Virtuoso"] = stack.enter_context(virtuoso_server())
        uploads.append(stores["Virtuoso"] + "-graph-crud")
    for graph, path in files.items():
        storematch("load", path, "--store", stores["folder"], "--graph", graph)
        for url in uploads:
            body, syntax = path.read_bytes(), {"Content-Type": "application/rdf+xml"}
            httpx.put(
                url, params={"graph": graph}, content=body, headers=syntax, timeout=600
            ).raise_for_status()
    return stores


def report(job: str, runs: dict[str, list[tuple[float, float, bool]]]) -> None:
    base_times, base_works, _ = zip(*runs["folder"], strict=True)
    cached = min(seconds for seconds, _, _ in runs["cached"])
    for kind, results in runs.items():
        times, works, same = zip(*results, strict=True)
        print(
            f"{job:20}{kind:10}{min(times):6.2f} s ({min(times) / min(base_times):.2f} of the folder's, "
            f"{min(times) / cached:.2f} of the cached)  "
            f"work {min(works):6.2f} s ({min(works) / min(base_works):.2f})  "
            + ("the files' alignment" if all(same) else "ANOTHER ALIGNMENT"),
            flush=True,
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("--repeats", type=int, default=5)
    arguments = parser.parse_args()
    files = {graph: arguments.data / "anatomy" / f"{name}.owl" for name, graph in GRAPHS.items()}
    with ExitStack() as stack:
        scratch = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        stores = filled_stores(stack, scratch, files)
        ways = {kind: ("--store", store, "--no-cache") for kind, store in stores.items()}
        ways["cached"] = ("--store", stores["folder"], "--cache")
        expected, found = scratch / "files.rdf", scratch / "found.rdf"
        storematch("match", *files.values(), "-o", expected)
        storematch("match", *files, *ways["cached"], "-o", found)  # fills the cache
        all_same = True
        for job, options in JOBS.items():
            runs = defaultdict(list)
            for kind, way in [*ways.items()] * arguments.repeats:
                start, work = time.perf_counter(), processor_time()
                storematch("match", *files, *way, "-o", found, *options)
                is_same = found.read_bytes() == expected.read_bytes()
                runs[kind].append((time.perf_counter() - start, processor_time() - work, is_same))
                all_same &= is_same
            report(job, runs)
    sys.exit(not all_same)


if __name__ == "__main__":
    main()
