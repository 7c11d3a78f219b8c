"""A store that closes with a `with` block."""

from collections.abc import Iterator
from contextlib import closing, contextmanager

from storematch.store.opening import Location, open_store
from storematch.store.protocol import Store


@contextmanager
def opened(location: Location, *, create: bool = False) -> Iterator[Store]:
    with closing(open_store(location, create=create)) as store:
        yield store
