"""From what a user names to an open store."""

import os
import re
from pathlib import Path
from urllib.parse import urlsplit

import pyoxigraph

from storematch.model import InputError
from storematch.store.catalog import read_catalog
from storematch.store.embedded import EmbeddedStore
from storematch.store.protocol import Store

Location = str | Path | pyoxigraph.Store | None


def open_store(location: Location, *, create: bool = False, secondary: bool = False) -> Store:
    """A folder, an endpoint's URL, an open Oxigraph store, or None for a new store in memory.

    A `secondary` store holds one side of a match. The main store's credentials and URLs are not for it.
    """
    if location is None:
        return EmbeddedStore()
    store = _open(location, create, secondary)
    try:
        read_catalog(store)  # refuses a newer format
    except BaseException:
        store.close()
        raise
    return store


def is_url(location: Location) -> bool:
    return isinstance(location, str) and bool(re.match(r"\s*[A-Za-z][A-Za-z0-9+.-]+://", location))


def canonical(location: str | Path) -> str:
    """The `location` that the store will have. A URL loses its login and query, which may be secret."""
    if not is_url(location):
        return os.path.realpath(os.path.expanduser(location))
    try:
        parts = urlsplit(str(location).strip())
        valid = parts.hostname and parts.port != 0 and "@" not in parts.path + parts.fragment
    except ValueError:
        valid = False
    if not valid:
        raise InputError(
            "The store's URL is not valid. It looks like http://localhost:7878/query; "
            "in a password, write / ? # as %2F %3F %23."
        )
    return f"{parts.scheme}://{parts.netloc.rpartition('@')[2]}{parts.path}"


def _open(location: str | Path | pyoxigraph.Store, create: bool, secondary: bool) -> Store:
    if isinstance(location, pyoxigraph.Store):
        return EmbeddedStore(location)
    if not isinstance(location, str | os.PathLike) or not str(location).strip():
        raise InputError(f"A store is a folder, an endpoint's URL or a pyoxigraph.Store, not {location!r}.")
    if is_url(location):
        from storematch.store.remote.store import RemoteStore

        return RemoteStore(str(location).strip(), canonical(location), secondary)
    if re.match(r"[\w.-]+:\d+/", str(location)) and not os.path.exists(location):
        raise InputError("The store's name looks like a URL. Start it with http:// or https://.")
    return EmbeddedStore.on_disk(Path(os.path.expanduser(location)), create)
