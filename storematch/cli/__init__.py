"""The command line. Each module of `commands` offers a function `command`, or a group `app`."""

import gc
import sys

from storematch.cli.streams import OutputFailed, guard_streams

COLLECTOR_THRESHOLDS = (200_000, 50, 100)  # a large match makes millions of objects, and few cycles


def main() -> None:
    gc.set_threshold(*COLLECTOR_THRESHOLDS)
    guard_streams()
    if sys.argv[1:] in (["--help"], ["-h"]):  # without typer, whose import alone takes several times longer
        from storematch.cli.overview import overview

        try:
            print(overview(), flush=True)
        except OutputFailed as error:
            print(f"error: {error}", file=sys.stderr)
            sys.exit(error.exit_status)
        return
    from storematch.cli.interrupts import interruptible

    with interruptible():
        from storematch.cli.app import run

        status = run(sys.argv[1:])
    gc.freeze()  # or Python would search all its objects for cycles as it ends
    sys.exit(status)
