"""Whole processes: their wall time and peak memory."""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from statistics import median

STOREMATCH = str(Path(sys.executable).with_name("storematch"))

Command = Sequence[str | Path]


@dataclass(frozen=True)
class Cost:
    seconds: float
    megabytes: float
    log: str = ""


def cost_of(command: Command) -> Cost:
    with tempfile.TemporaryFile("w+") as log:
        start = time.perf_counter()
        process = subprocess.Popen(command, stdout=log, stderr=log)
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
        process.returncode = os.waitstatus_to_exitcode(status)
        log.seek(0)
        if process.returncode:
            sys.exit(f"{' '.join(map(str, command))} failed:\n{log.read()[-2000:]}")
        return Cost(seconds, usage.ru_maxrss / 1024, log.read())


def alternating(commands: Mapping[str, Command], runs: int) -> dict[str, Cost]:
    """Medians of runs that take turns, so that a change in the machine's load touches all alike."""
    rounds = [{name: cost_of(command) for name, command in commands.items()} for _ in range(runs)]
    return {
        name: Cost(
            median(r[name].seconds for r in rounds),
            median(r[name].megabytes for r in rounds),
            rounds[-1][name].log,
        )
        for name in commands
    }
