"""The command line. Each module of `commands` offers a function `command`, or a group `app`."""

import sys


def main() -> None:
    if sys.argv[1:] in (["--help"], ["-h"]):  # without typer, whose import alone takes several times longer
        from storematch.cli.overview import overview

        print(overview())
        return
    from storematch.cli.interrupts import interruptible

    with interruptible():
        from storematch.cli.app import run

        sys.exit(run(sys.argv[1:]))
