"""The faces open a store through this."""

from collections.abc import Iterator
from contextlib import closing, contextmanager

from storematch.store.opening import Location, open_store
from storematch.store.protocol import Store

__all__ = ["Store", "opened", "opened_if_named"]


@contextmanager
def opened(location: Location, *, create: bool = False) -> Iterator[Store]:
    with closing(open_store(location, create=create)) as store:
        yield store


@contextmanager
def opened_if_named(location: Location, *, create: bool = False) -> Iterator[Store | None]:
    if location is None:
        yield None
    else:
        with opened(location, create=create) as store:
            yield store
