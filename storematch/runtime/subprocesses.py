"""Work in a process of its own, as nothing else stops Oxigraph or a matcher at a time limit."""

import faulthandler
import os
import pickle
import signal
import subprocess
import sys
import warnings
from collections.abc import Callable
from typing import TypeVar

from storematch.model import ServiceError, StorematchError

Result = TypeVar("Result")

GRACE = 2.0  # seconds past the limit, after which a worker whose parent has died ends itself

_PROGRAM = f"import sys; sys.path[:] = sys.argv[1:]; from {__name__} import work; work()"
_running: set["subprocess.Popen[bytes]"] = set()


class OutOfTime(ServiceError):
    """The work was stopped."""


def run_in_subprocess(
    title: str, job: Callable[[], Result], seconds: float, memory: int | None = None
) -> Result:
    """The job and its result must pickle. `memory` is in bytes, and holds on Linux."""
    pipe = subprocess.PIPE
    with subprocess.Popen([sys.executable, "-c", _PROGRAM, *sys.path], stdin=pipe, stdout=pipe) as worker:
        _running.add(worker)
        try:
            output, _ = worker.communicate(pickle.dumps((job, seconds, memory)), seconds)
        except subprocess.TimeoutExpired:
            raise OutOfTime(f"{title} was stopped at its time limit of {seconds:g} s.") from None
        finally:
            worker.kill()
            _running.discard(worker)
    if worker.returncode or not output:
        raise ServiceError(
            f"{title} ended without an answer. It may be too complex, or need too much memory."
        )
    outcome: Result | StorematchError = pickle.loads(output)
    if isinstance(outcome, StorematchError):
        raise outcome
    return outcome


def stop_workers() -> None:
    for worker in list(_running):
        worker.kill()


def work() -> None:
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    warnings.showwarning = lambda *_, **__: None  # they would speak of options that a client cannot give
    answer = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # what a library prints must not mix with the answer
    job, seconds, memory = pickle.load(sys.stdin.buffer)
    faulthandler.dump_traceback_later(seconds + GRACE, exit=True, file=os.open(os.devnull, os.O_WRONLY))
    if memory and sys.platform == "linux":
        import resource

        inherited = [limit for limit in resource.getrlimit(resource.RLIMIT_DATA) if limit > 0]
        resource.setrlimit(resource.RLIMIT_DATA, (min([memory, *inherited]),) * 2)
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    try:
        outcome = job()
    except StorematchError as error:
        outcome = error
    except MemoryError:
        os._exit(1)
    with answer:
        pickle.dump(outcome, answer)
    os._exit(0)  # freeing a large store would only keep the client waiting
