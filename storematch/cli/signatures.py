"""Gives a command the flags that it shares with others."""

import inspect
from collections.abc import Callable
from typing import Any, get_args

from storematch.cli.flags import FLAGS, QUIET, STORE_FLAGS
from storematch.cli.invocation import invocation
from storematch.model import InputError


def with_flags(command: Callable[..., None]) -> Callable[..., None]:
    """The function that typer reads: `**options` spelled out, and the flags that every command takes."""
    parameters, flags = [], {}
    for parameter in inspect.signature(command).parameters.values():
        if parameter.kind is parameter.VAR_KEYWORD:
            [keywords] = get_args(parameter.annotation)
            flags = {name: flag for name, flag in FLAGS.items() if name in keywords.__annotations__}
        else:
            parameters.append(parameter)
    for name, (annotation, default) in (flags | {"quiet": QUIET} | STORE_FLAGS).items():
        kind = inspect.Parameter.KEYWORD_ONLY
        parameters.append(inspect.Parameter(name, kind, default=default, annotation=annotation))

    def call(**values: Any) -> None:
        invocation().quiet |= values.pop("quiet")
        for name in STORE_FLAGS:
            if (value := values.pop(name)) is None:
                continue
            if not value or value.startswith("--"):
                raise InputError(f"--{name.replace('_', '-')} needs a value.")
            invocation().store_settings[name] = value
        command(**values)

    call.__doc__ = command.__doc__
    call.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    return call
