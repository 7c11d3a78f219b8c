"""Options that every command takes. Each stands for an environment variable, which the store reads."""

import os
from collections.abc import Iterator
from contextlib import contextmanager

from storematch.model import InputError

FLAGS = {
    "--update-url": ("URL", "Where the endpoint takes updates."),
    "--graph-store-url": ("URL", "Where the endpoint takes whole graphs."),
    "--server": ("NAME", "oxigraph, virtuoso, fuseki, graphdb, rdf4j, qlever."),
    "--ca-file": ("FILE", "A further certificate authority to trust."),
    "--http-timeout": ("SECONDS", "How long an endpoint may be silent."),
    "--retries": ("N", "How often to repeat a request that failed."),
    "--lock-wait": ("SECONDS", "How long to wait for a folder that is in use."),
}


def variable(flag: str) -> str:
    return "STOREMATCH" + flag[1:].replace("-", "_").upper()


@contextmanager
def store_flags_applied(arguments: list[str]) -> Iterator[list[str]]:
    """Yields the other arguments."""
    others, stated, pending = [], {}, iter(arguments)
    for argument in pending:
        flag, equals, value = argument.partition("=")
        if flag in FLAGS:
            stated[variable(flag)] = value = value if equals else next(pending, "")
            if not value or value.startswith("--"):
                raise InputError(f"{flag} needs a value: {flag} {FLAGS[flag][0]}")
        else:
            others += [argument, *pending] if argument == "--" else [argument]
    before = {name: os.environ[name] for name in stated if name in os.environ}
    os.environ.update(stated)
    try:
        yield others
    finally:
        for name in stated:
            os.environ.pop(name, None)
        os.environ.update(before)
