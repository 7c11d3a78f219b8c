"""The command line. Each module of `commands` offers a function `command`, or a group `app`."""

import sys


def main() -> None:
    from storematch.cli.app import run

    sys.exit(run(sys.argv[1:]))
