"""Finds the commands, and turns errors and warnings into messages and an exit status."""

import importlib
import os
import pkgutil
import sys
import warnings
from collections.abc import Iterable

import typer

from storematch.cli import commands
from storematch.cli.terminal import progress_bars, say
from storematch.model import StorematchError, StorematchWarning

MODULES = {m.name.rstrip("_").replace("_", "-"): m.name for m in pkgutil.iter_modules(commands.__path__)}


def build(names: Iterable[str]) -> typer.Typer:
    app = typer.Typer(
        add_completion=False, no_args_is_help=True, rich_markup_mode=None, pretty_exceptions_enable=False
    )
    app.callback(help="Align ontologies where they live: in a triple store.")(lambda: None)
    for name in names:
        module = importlib.import_module(f"{commands.__name__}.{MODULES[name]}")
        if hasattr(module, "app"):
            app.add_typer(module.app, name=name)
        else:
            app.command(name)(module.command)
    return app


def run(arguments: list[str]) -> int:
    app = build(arguments[:1] if arguments and arguments[0] in MODULES else MODULES)
    with warnings.catch_warnings(), progress_bars():
        warnings.simplefilter("default", StorematchWarning)
        warnings.showwarning = lambda message, *_, **__: say(f"warning: {message}")
        try:
            app(arguments, prog_name="storematch")
        except SystemExit as leaving:
            return int(leaving.code or 0)
        except StorematchError as error:
            say(f"error: {error}")
            return error.exit_status
        except BrokenPipeError:
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        except MemoryError:
            say("error: Out of memory. Match fewer --kinds, or one branch with --source-root.")
            return 3
    return 0
