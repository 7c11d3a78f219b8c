"""What the flags that every command takes have said, in one run of the command line."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field

from storematch.api.workspace import Workspace


@dataclass
class Invocation:
    quiet: bool = False
    store_settings: dict[str, str] = field(default_factory=dict)


_current: ContextVar[Invocation | None] = ContextVar("invocation", default=None)


def invocation() -> Invocation:
    return _current.get() or Invocation()


@contextmanager
def new_invocation() -> Iterator[None]:
    token = _current.set(Invocation())
    try:
        yield
    finally:
        _current.reset(token)


def workspace(store: str | None) -> Workspace:
    """Of --store. It opens at its first use, so a `with` block should end before the printing starts."""
    return Workspace(None, store, invocation().store_settings)
