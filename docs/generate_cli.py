"""Prints docs/cli.md from the commands themselves. `make docs` runs it."""

from collections.abc import Iterator
from typing import Any

from typer.main import get_command

from storematch.cli.app import build
from storematch.cli.flags import STORE_FLAGS
from storematch.cli.overview import MODULES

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

Every command takes `-q` and the flags under "Reaching the store", before its name or after it. They are
listed once, here. `storematch --install-completion` makes your shell complete commands and flags.
"""


def help_of(command: Any, path: str) -> str:
    context = command.context_class(
        command, info_name=path, terminal_width=110, help_option_names=["-h", "--help"]
    )
    return f"```\n{command.get_help(context)}\n```\n"


def sections(group: Any, path: str) -> Iterator[str]:
    for name, command in sorted(group.commands.items()):
        if hasattr(command, "commands"):
            yield from sections(command, f"{path} {name}")
        else:
            command.params = [p for p in command.params if p.name not in (*STORE_FLAGS, "quiet")]
            yield f"## {path} {name}\n\n{help_of(command, f'{path} {name}')}"


def reference() -> str:
    root = get_command(build(MODULES))
    return "\n".join((HEAD, help_of(root, "storematch"), *sections(root, "storematch")))


if __name__ == "__main__":
    print(reference(), end="")
