"""python -m tests.store.killing SIGNAL STORE COPIES COMMAND...

Runs the command on a copy of the store again and again, and signals it one step later each time: a moment
into a call that changes a store, and on leaving that call. Forking saves the start-up time.
"""

import _thread
import itertools
import os
import shutil
import signal
import sys
import time

import pyoxigraph

from storematch.cli.app import MODULES, build, run
from storematch.store.embedded import writing
from storematch.store.embedded.store import EmbeddedStore
from tests.support import WORKSHOP

CHANGING = {"add", "bulk_extend", "bulk_load", "load", "remove_graph", "update"}
MOMENT = 0.002
NOT_SIGNALLED = 99


def run_until(step, number, arguments):
    steps, write, sent = itertools.count(), EmbeddedStore.write, []

    def send(delay):
        time.sleep(delay)
        os.kill(os.getpid(), number)

    def watch(frame, event, function):
        is_of_store = isinstance(getattr(function, "__self__", None), pyoxigraph.Store)
        if is_of_store and function.__name__ in CHANGING and next(steps) == step:
            sent.append(step)
            _thread.start_new_thread(send, (MOMENT,)) if event == "c_call" else send(0)

    def watched_write(store, change):
        if store.location:
            sys.setprofile(watch)
        write(store, change)

    EmbeddedStore.write = watched_write
    status = run(arguments)
    return status if sent or status else NOT_SIGNALLED


def main(name, store, copies, *command):
    writing.MANY_STATEMENTS = 0  # or a small alignment would be one step
    build(MODULES)
    run(
        ["match", str(WORKSHOP), str(WORKSHOP), "--method", "documents", "--jobs", "1"]
    )  # imports what the children need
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
