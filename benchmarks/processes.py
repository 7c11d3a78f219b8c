"""Whole processes: their wall time, CPU time and peak memory."""

import subprocess
import sys
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from statistics import median

STOREMATCH = str(Path(sys.executable).with_name("storematch"))

Command = Sequence[str | Path]

# A child's peak memory starts at its parent's, so a small process in between runs the command and reports.
_LAUNCHER = """
import resource, subprocess, sys, time
start = time.perf_counter()
status = subprocess.call(sys.argv[1:], stdout=sys.stderr)
used = resource.getrusage(resource.RUSAGE_CHILDREN)
print(time.perf_counter() - start, used.ru_maxrss, used.ru_utime + used.ru_stime)
sys.exit(status)
"""


@dataclass(frozen=True)
class Cost:
    seconds: float
    megabytes: float
    log: str = ""
    cpu_seconds: float = 0.0  # of all its threads


def cost_of(command: Command) -> Cost:
    done = subprocess.run([sys.executable, "-Sc", _LAUNCHER, *command], capture_output=True, text=True)
    if done.returncode:
        raise RuntimeError(f"{' '.join(map(str, command))} failed:\n{done.stderr[-2000:]}")
    seconds, peak, cpu_seconds = map(float, done.stdout.split())
    return Cost(seconds, peak * (1 if sys.platform == "darwin" else 1024) / 1e6, done.stderr, cpu_seconds)


def alternating(commands: Mapping[str, Command], runs: int) -> dict[str, Cost]:
    """Medians of runs that take turns, so that a change in the machine's load touches all alike."""
    rounds = [{name: cost_of(command) for name, command in commands.items()} for _ in range(runs)]
    return {
        name: Cost(
            median(r[name].seconds for r in rounds),
            median(r[name].megabytes for r in rounds),
            rounds[-1][name].log,
            median(r[name].cpu_seconds for r in rounds),
        )
        for name in commands
    }
