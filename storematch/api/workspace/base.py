"""The store that a workspace's methods share."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Self

from storematch.model import InputError

if TYPE_CHECKING:
    from storematch.store.protocol import Store


class StoreHolder:
    """With a location alone, the store opens at its first use: a command finds bad options before that.

    With neither a store nor a location, only the methods that can work on files alone do.
    """

    def __init__(
        self,
        store: "Store | None",
        location: str | Path | None = None,
        settings: Mapping[str, object] | None = None,
    ) -> None:
        self._opened, self._location, self._settings = store, location, settings or {}

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def __repr__(self) -> str:
        if self._opened is None:
            return "<Workspace with no open store>"
        return f"<Workspace of {self._opened.location or 'a store in memory'}>"

    def close(self) -> None:
        """Close the store, and unlock its folder."""
        if self._opened is not None:
            self._opened.close()

    @property
    def _store(self) -> "Store":
        return self._needed_store()

    def _needed_store(self, *, create: bool = False) -> "Store":
        if (store := self._optional_store(create=create)) is None:
            raise InputError("This needs a store. Give --store, or in Python use `storematch.open`.")
        return store

    def _optional_store(self, *, create: bool = False) -> "Store | None":
        if self._opened is None and self._location is not None:
            from storematch.store.opening import open_store

            self._opened = open_store(self._location, create=create, settings=self._settings)
        return self._opened

    def _store_for(self, *references: object) -> "Store | None":
        """Files alone open no store, so one that the environment names may be locked or away."""
        texts = (text for text in references if isinstance(text, str) and text != "-")
        only_files = all(os.path.exists(text) and not os.path.isdir(text) for text in texts)
        return self._opened if only_files else self._optional_store()
