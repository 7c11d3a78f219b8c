"""Answers and features of an ontology, kept beside a store on disk.

Each version of an ontology has a folder, named after its graphs' fingerprint and storematch's code. So an
entry is never out of date: it is only not asked for again, and `tidy` removes it.
"""

import json
import os
import shutil
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from storematch.features.code_digest import changed_since, code_digest, digest_of
from storematch.features.packing import Unpackable, pack, unpack
from storematch.model.errors import warn
from storematch.store.embedded.store import EmbeddedStore
from storematch.store.protocol import Store

MOST_BYTES = 2 * 10**9  # for a store's whole cache; the entries that were unused longest go first

_GRAPHS = "graphs.json"


class FeatureCache:
    def __init__(self, store: EmbeddedStore, graphs: Sequence[str], root: Path, code: str) -> None:
        self._store, self._graphs, self._root, self._code = store, list(graphs), root, code
        self._folder = self._folder_for(graphs)
        self._writable = True

    @classmethod
    def of(cls, store: Store, graphs: Sequence[str], started: float) -> "FeatureCache | None":
        """None where the store cannot tell whether its graphs have changed."""
        if not (isinstance(store, EmbeddedStore) and store.cache_folder and store.fingerprint(graphs)):
            return None
        code = digest_of(code_digest(), started if changed_since(started) else None)
        return cls(store, graphs, store.cache_folder / "features", code)

    @property
    def version(self) -> str:
        return self._folder.name

    def read(self, key: object) -> Any:
        """None for an entry that is missing or damaged."""
        file = self._folder / digest_of(key)
        try:
            value = unpack(file.read_bytes())
            os.utime(file)
        except (OSError, ValueError):
            return None
        return value

    def write(self, key: object, value: object) -> None:
        """A file that is half written fails its checksum, so it needs no care."""
        if not self._writable:
            return
        try:
            content = pack(value)
            if not (self._folder / _GRAPHS).exists():
                self._folder.mkdir(parents=True, exist_ok=True)
                (self._folder / _GRAPHS).write_text(json.dumps(self._graphs))
            (self._folder / digest_of(key)).write_bytes(content)
        except Unpackable:
            pass  # it is made again from the answers to its queries, which are kept
        except OSError as error:
            self._writable = False
            shutil.rmtree(self._folder, ignore_errors=True)  # a full disk is better spent on the store
            warn(f"Cannot keep features in {self._root}: {error.strerror}. Going on without the cache.")

    def tidy(self) -> None:
        """Removes what no match can ask for again, and then what is over the limit."""
        with suppress(OSError):
            for folder in self._root.iterdir():
                if not self._is_current(folder):
                    shutil.rmtree(folder, ignore_errors=True)
            entries = [(file.stat(), file) for file in self._root.glob("*/*") if file.name != _GRAPHS]
            total = 0
            for status, file in sorted(entries, key=lambda entry: -entry[0].st_mtime_ns):
                total += status.st_size
                if total > MOST_BYTES:
                    file.unlink()

    def _folder_for(self, graphs: Sequence[str]) -> Path:
        return self._root / digest_of(self._store.fingerprint(graphs), self._code)

    def _is_current(self, folder: Path) -> bool:
        try:
            return folder == self._folder_for(json.loads((folder / _GRAPHS).read_bytes()))
        except (OSError, ValueError, TypeError):
            return False
