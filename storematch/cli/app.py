"""Finds the commands, and turns errors and warnings into messages and an exit status."""

import importlib
import sys
import warnings
from collections.abc import Collection
from itertools import pairwise
from typing import Annotated

import typer

from storematch.cli import commands
from storematch.cli.flags import STORE_FLAGS
from storematch.cli.help import Command, Group
from storematch.cli.invocation import new_invocation
from storematch.cli.overview import GROUP_OF, MODULES, SUMMARY
from storematch.cli.signatures import with_flags
from storematch.cli.streams import OutputFailed
from storematch.cli.terminal import alert, progress_bars
from storematch.model import StorematchError, StorematchWarning


def build(names: Collection[str]) -> typer.Typer:
    app = typer.Typer(
        cls=Group,
        add_completion=len(names) > 1,
        rich_markup_mode=None,
        pretty_exceptions_enable=False,
        context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110},
    )
    app.callback(help=SUMMARY, invoke_without_command=True)(with_flags(_start))
    for name in names:
        module = importlib.import_module(f"{commands.__name__}.{MODULES[name]}")
        if hasattr(module, "COMMANDS"):
            group = typer.Typer(cls=Group, no_args_is_help=True)
            group.callback(help=module.__doc__)(with_flags(lambda: None))
            for inner, command in module.COMMANDS.items():
                group.command(inner, cls=Command)(with_flags(command))
            app.add_typer(group, name=name, rich_help_panel=GROUP_OF.get(name))
        else:
            app.command(name, cls=Command, rich_help_panel=GROUP_OF.get(name))(with_flags(module.command))
    return app


def _start(
    context: typer.Context,
    version: Annotated[bool, typer.Option("--version", help="Print the release, and stop.")] = False,
) -> None:
    if version:
        from importlib import metadata

        print(f"storematch {metadata.version('storematch')}")
        raise typer.Exit()
    if context.invoked_subcommand is None:
        print(context.get_help())
        raise typer.Exit(2)


def _needed(arguments: list[str]) -> Collection[str]:
    """Only the command that is named, as importing and building them all would slow every start."""
    take_values = {"--" + keyword.replace("_", "-") for keyword in STORE_FLAGS}
    for before, argument in pairwise(["", *arguments]):
        if not (before in take_values or argument.partition("=")[0] in (*take_values, "-q", "--quiet")):
            return [argument] if argument in MODULES else [] if arguments == ["--version"] else MODULES
    return MODULES


def run(arguments: list[str]) -> int:
    with warnings.catch_warnings(), new_invocation(), progress_bars():
        warnings.simplefilter("default", StorematchWarning)
        warnings.showwarning = lambda message, *_, **__: alert(f"warning: {message}")
        try:
            try:
                build(_needed(arguments))(arguments, prog_name="storematch")
            finally:
                sys.stdout.flush()  # while a failure can still be told
        except SystemExit as leaving:
            return int(leaving.code or 0)
        except (StorematchError, OutputFailed) as error:
            alert(f"error: {error}")
            return error.exit_status
        except MemoryError:
            alert("error: Out of memory. Match fewer --kinds, or one branch with --source-root.")
            return 3
    return 0
