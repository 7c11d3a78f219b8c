"""python -m tests.store.killing SIGNAL STORE COPIES COMMAND...

Runs the command on a copy of the store again and again, and signals it one step later each time: a moment
into a call that changes a store, and on leaving that call. Forking saves the start-up time.
"""

import itertools
import os
import shutil
import signal
import sys
import threading

import pyoxigraph

import storematch.workflow.matching  # noqa: F401
from storematch.cli.app import run
from storematch.store.embedded import EmbeddedStore

CHANGING = {"add", "bulk_extend", "bulk_load", "extend", "load", "remove_graph", "update"}
MOMENT = 0.002
NOT_SIGNALLED = 99


def run_until(step, number, arguments):
    steps, write, timers = itertools.count(), EmbeddedStore.write, []

    def watch(frame, event, function):
        is_change = (
            isinstance(getattr(function, "__self__", None), pyoxigraph.Store)
            and function.__name__ in CHANGING
        )
        if event.startswith("c_") and is_change and next(steps) == step:
            timers.append(threading.Timer(MOMENT * (event == "c_call"), os.kill, (os.getpid(), number)))
            timers[0].start() if event == "c_call" else timers[0].run()

    def watched_write(store, change):
        if store.location:
            sys.setprofile(watch)
        write(store, change)

    EmbeddedStore.write = watched_write
    status = run(arguments)
    return status if timers or status else NOT_SIGNALLED


def main(name, store, copies, *command):
    for step in itertools.count():
        copy = os.path.join(copies, str(step))
        if os.path.exists(store):
            shutil.copytree(store, copy)
        if not (child := os.fork()):
            try:
                os._exit(run_until(step, signal.Signals[name], [*command, "--store", copy]))
            except KeyboardInterrupt:
                os._exit(130)
        status = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
        if status not in (0, 130, -signal.SIGKILL):
            sys.exit(status != NOT_SIGNALLED)


if __name__ == "__main__":
    main(*sys.argv[1:])
