"""--time-limit for the work that does not watch the clock, such as waiting for a store or reading from it."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager

from storematch.model import ServiceError
from storematch.runtime.progress import Advance, listening

MARGIN = 5.0  # seconds past the limit, in which a reasoner that stopped in time can still give its answer
LONGEST = 10**8  # seconds; a longer timer overflows the system call
DELIVERING = ("writing", "merging")  # the stages that save a finished result


class _Overdue(BaseException):
    """Like Ctrl-C, it passes the handlers that would retry or go on."""


@contextmanager
def time_limited(seconds: float) -> Iterator[None]:
    """A senseless limit is left for the work itself to refuse."""
    has_timer = hasattr(signal, "setitimer") and threading.current_thread() is threading.main_thread()
    if not (has_timer and 0 < seconds < LONGEST):
        yield
        return
    before = signal.signal(signal.SIGALRM, _stop)
    try:
        try:
            signal.setitimer(signal.ITIMER_REAL, seconds + MARGIN)
            with listening(_sparing_the_result):
                yield
        finally:
            signal.setitimer(signal.ITIMER_REAL, 0)
    except _Overdue:
        raise overdue() from None
    finally:
        signal.signal(signal.SIGALRM, before)


def overdue() -> ServiceError:
    return ServiceError("The command did not finish in time, and nothing was changed. Raise --time-limit.")


def _stop(*_: object) -> None:
    raise _Overdue


@contextmanager
def _sparing_the_result(name: str, total: int | None) -> Iterator[Advance]:
    if name in DELIVERING:
        signal.setitimer(signal.ITIMER_REAL, 0)
    yield lambda: None
