"""From what a user names to an open store."""

import os
import re
import threading
from pathlib import Path
from urllib.parse import urlsplit
from weakref import WeakValueDictionary

import pyoxigraph

from storematch.model import InputError
from storematch.store.embedded.store import EmbeddedStore
from storematch.store.locations import canonical, is_url
from storematch.store.protocol import Store
from storematch.store.schema.catalog import read_catalog
from storematch.store.settings import Stated

Location = str | Path | pyoxigraph.Store | None

_folders: WeakValueDictionary[str, Store] = WeakValueDictionary()
_opening = threading.Lock()


def open_store(
    location: Location,
    *,
    create: bool = False,
    secondary: bool = False,
    shared: bool = False,
    settings: Stated | None = None,
) -> Store:
    """A folder, an endpoint's URL, an open Oxigraph store, or None for a new store in memory.

    A `secondary` store holds one side of a match. The main store's credentials and URLs are not for it.
    A folder that is opened as `shared` may be open so already in this process.
    """
    if location is None:
        return EmbeddedStore(settings=settings)
    store = _open(location, create, secondary, shared, settings)
    try:
        read_catalog(store)  # refuses a newer format
    except BaseException:
        store.close()
        raise
    return store


def other_store(main: Store | None, location: Location, settings: Stated | None = None) -> Store | None:
    """The store of one side of a match. Sides share it, and it closes when the last of them is gone."""
    if location is None:
        return main
    if isinstance(location, pyoxigraph.Store):
        return open_store(location)
    place, home = canonical(location), main.location if main else None
    if place == home:
        return main
    settings = settings or (main.settings if main else None)
    if is_url(location):
        secondary = urlsplit(place)[:2] != urlsplit(home or "")[:2]
        return open_store(location, secondary=secondary, settings=settings)
    with _opening:
        store = _folders.get(place) or open_store(location, shared=True, settings=settings)
        _folders[place] = store
        return store


def _open(
    location: str | Path | pyoxigraph.Store,
    create: bool,
    secondary: bool,
    shared: bool,
    settings: Stated | None,
) -> Store:
    if isinstance(location, pyoxigraph.Store):
        return EmbeddedStore(location, settings=settings)
    if not isinstance(location, str | os.PathLike) or not str(location).strip():
        raise InputError(f"A store is a folder, an endpoint's URL or a pyoxigraph.Store, not {location!r}.")
    if is_url(location):
        from storematch.store.remote.store import RemoteStore

        return RemoteStore(str(location).strip(), canonical(location), secondary, settings)
    if re.match(r"[\w.-]+:\d+/", str(location)) and not os.path.exists(location):
        raise InputError("The store's name looks like a URL. Start it with http:// or https://.")
    return EmbeddedStore.on_disk(Path(os.path.expanduser(location)), create, settings, shared)
