"""Finds the commands, and turns errors and warnings into messages and an exit status."""

import importlib
import sys
import warnings
from collections.abc import Iterable

import typer

from storematch.cli import commands
from storematch.cli.overview import MODULES, SUMMARY, overview
from storematch.cli.store_flags import store_flags_applied
from storematch.cli.streams import OutputFailed
from storematch.cli.terminal import progress_bars, say
from storematch.model import StorematchError, StorematchWarning


def build(names: Iterable[str]) -> typer.Typer:
    app = typer.Typer(
        add_completion=False, no_args_is_help=True, rich_markup_mode=None, pretty_exceptions_enable=False
    )
    app.callback(help=SUMMARY)(lambda: None)
    for name in names:
        module = importlib.import_module(f"{commands.__name__}.{MODULES[name]}")
        if hasattr(module, "app"):
            app.add_typer(module.app, name=name)
        else:
            app.command(name)(module.command)
    return app


def _dispatch(arguments: list[str]) -> None:
    if arguments in ([], ["--help"], ["-h"]):
        print(overview())
        sys.exit(0 if arguments else 2)
    if arguments == ["--version"]:
        from importlib.metadata import version

        print(f"storematch {version('storematch')}")
    else:
        build(arguments[:1] if arguments[0] in MODULES else MODULES)(arguments, prog_name="storematch")


def run(arguments: list[str]) -> int:
    with warnings.catch_warnings(), progress_bars():
        warnings.simplefilter("default", StorematchWarning)
        warnings.showwarning = lambda message, *_, **__: say(f"warning: {message}")
        try:
            with store_flags_applied(arguments) as others:
                try:
                    _dispatch(others)
                finally:
                    sys.stdout.flush()  # while a failure can still be told
        except SystemExit as leaving:
            return int(leaving.code or 0)
        except (StorematchError, OutputFailed) as error:
            say(f"error: {error}")
            return error.exit_status
        except MemoryError:
            say("error: Out of memory. Match fewer --kinds, or one branch with --source-root.")
            return 3
    return 0
