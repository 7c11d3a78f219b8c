"""From what a user names to an open store."""

from pathlib import Path

import pyoxigraph

from storematch.model import InputError
from storematch.store.catalog import read_catalog
from storematch.store.embedded import EmbeddedStore
from storematch.store.protocol import Store

Location = str | Path | pyoxigraph.Store | None


def open_store(location: Location, *, create: bool = False) -> Store:
    """A folder, an open Oxigraph store, or None for a new store in memory."""
    if location is None or isinstance(location, pyoxigraph.Store):
        store = EmbeddedStore(location)
    elif create or Path(location).exists():
        store = EmbeddedStore.on_disk(Path(location))
    else:
        raise InputError(f"There is no store at {location}. `storematch load` makes one.")
    read_catalog(store)  # refuses a newer format
    return store
