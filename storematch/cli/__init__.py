"""The command line. Each module of `commands` offers a function `command`, or a group `COMMANDS`."""

import gc
import sys

from storematch.cli.streams import guard_streams

COLLECTOR_THRESHOLDS = (200_000, 50, 100)  # a large match makes millions of objects, and few cycles


def main() -> None:
    gc.set_threshold(*COLLECTOR_THRESHOLDS)
    guard_streams()
    from storematch.cli.interrupts import interruptible

    with interruptible():
        from storematch.cli.app import run

        status = run(sys.argv[1:])
    gc.freeze()  # or Python would search all its objects for cycles as it ends
    sys.exit(status)
