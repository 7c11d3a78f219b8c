"""Prints docs/cli.md from the commands themselves. `make docs` runs it."""

from collections.abc import Iterator
from typing import Any

from typer.main import get_command

from storematch.cli.app import build
from storematch.cli.overview import MODULES, overview

HEAD = """# Command reference

Generated from the code by `make docs`.

Results go to standard output; progress, summaries and warnings to standard error.

| exit status | meaning |
|---|---|
| 0 | done, also when nothing matched |
| 1 | a check found a fault |
| 2 | bad input or usage, or an output that cannot be written |
| 3 | the store, the reasoner or a service failed |

If the reader of standard output leaves early, as `head` does, the command still finishes with its own status.
"""


def sections(group: Any, path: str) -> Iterator[str]:
    for name, command in sorted(group.commands.items()):
        if hasattr(command, "commands"):
            yield from sections(command, f"{path} {name}")
        else:
            context = command.context_class(command, info_name=f"{path} {name}", terminal_width=110)
            yield f"## {path} {name}\n\n```\n{command.get_help(context)}\n```\n"


def reference() -> str:
    return "\n".join(
        (HEAD, f"```\n{overview()}\n```\n", *sections(get_command(build(MODULES)), "storematch"))
    )


if __name__ == "__main__":
    print(reference(), end="")
