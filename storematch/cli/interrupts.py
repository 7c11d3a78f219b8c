"""Ctrl-C and the time limit end a command promptly, even inside a call that Python cannot interrupt."""

import os
import signal
import socket
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

INTERRUPTED = 130  # as shells report it
GRACE = 3.0  # seconds to tidy up. After that we just leave, which a store survives as it does kill -9.


@contextmanager
def interruptible() -> Iterator[None]:
    ours, pythons = socket.socketpair()
    pythons.setblocking(False)
    signal.set_wakeup_fd(pythons.detach())  # written at once, where a handler would wait for the call to end
    threading.Thread(target=_leave_after_signal, args=(ours,), daemon=True).start()
    try:
        yield
    except KeyboardInterrupt:
        sys.exit(INTERRUPTED)


def _leave_after_signal(signals: socket.socket) -> None:
    while received := signals.recv(1):
        if received[0] == signal.SIGINT:
            time.sleep(GRACE)
            os._exit(INTERRUPTED)
        if received[0] == getattr(signal, "SIGALRM", None):
            from storematch.cli.time_limit import overdue  # at the top, it would load before Ctrl-C is caught

            time.sleep(GRACE)
            error = overdue()
            print(f"error: {error}", file=sys.stderr, flush=True)
            os._exit(error.exit_status)
