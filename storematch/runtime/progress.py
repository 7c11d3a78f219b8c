"""Stages of long work. Whoever wants to show or time them listens; the work itself prints nothing."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, ExitStack, contextmanager
from contextvars import ContextVar
from typing import TypeVar

Advance = Callable[[], object]
Listener = Callable[[str, int | None], AbstractContextManager[Advance]]
Item = TypeVar("Item")

_listeners: ContextVar[tuple[Listener, ...]] = ContextVar("listeners", default=())


@contextmanager
def listening(listener: Listener) -> Iterator[None]:
    token = _listeners.set((*_listeners.get(), listener))
    try:
        yield
    finally:
        _listeners.reset(token)


@contextmanager
def stage(name: str, total: int | None = None) -> Iterator[Advance]:
    """Yields a function to call after each of `total` steps."""
    with ExitStack() as stack:
        advances = [stack.enter_context(listener(name, total)) for listener in _listeners.get()]
        yield lambda: [advance() for advance in advances]


def tracked(name: str, items: Sequence[Item]) -> Iterator[Item]:
    with stage(name, len(items)) as advance:
        for item in items:
            yield item
            advance()
