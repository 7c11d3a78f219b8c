"""A store that a long-running process shares with the command line."""

import shutil
import tempfile
import threading
import time
from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager, suppress
from dataclasses import dataclass, field, replace
from pathlib import Path

import pyoxigraph

from storematch.model import ServiceError
from storematch.store.embedded.fingerprints import last_openings
from storematch.store.embedded.folder import cause_of
from storematch.store.embedded.store import EmbeddedStore
from storematch.store.opening import open_store
from storematch.store.protocol import Store
from storematch.store.settings import Stated

# In seconds.
LINGER = 0.5  # an idle folder stays open for the next request
TURN = 3.0  # a busy one is given up after this,
PAUSE = 0.05  # for long enough that a waiting command gets it
ABANDONED = 24 * 3600  # a snapshot this old is a killed server's


@dataclass(frozen=True)
class Snapshot:
    """A place to read from that keeps nobody waiting. Another process can open it."""

    place: str
    is_folder: bool
    settings: Stated | None = field(default=None, repr=False)

    @contextmanager
    def opened(self) -> Iterator[Store]:
        with closing(self._open()) as store:
            yield store

    def _open(self) -> Store:
        if not self.is_folder:
            return open_store(self.place, settings=self.settings)
        try:
            return EmbeddedStore(pyoxigraph.Store.read_only(self.place), settings=self.settings)
        except OSError as error:
            raise ServiceError(f"Cannot read the store's snapshot: {cause_of(error)}.") from None


class Lease:
    """Short work holds the store itself, one thread at a time. Long work reads a snapshot."""

    def __init__(self, location: str | Path, settings: Stated | None = None) -> None:
        self._location, self._settings = location, settings
        self._lock = threading.Lock()
        self._store: Store | None = None
        self._opened = self._used = 0.0
        self._openings: list[str] = []  # of the folder, when we last opened it
        self._changes = 0

    def version(self) -> int | None:
        """Equal only if the store is unchanged. It opens nothing, and is None where it cannot tell."""
        with suppress(OSError):
            if self._openings and last_openings(Path(self._location))[-1:] == self._openings[-1:]:
                return self._changes
        return None

    @contextmanager
    def changing(self) -> Iterator[Store]:
        with self.held() as store:
            try:
                yield store
            finally:
                self._changes += 1

    @contextmanager
    def held(self) -> Iterator[Store]:
        with self._lock:
            if isinstance(self._store, EmbeddedStore) and time.monotonic() - self._opened > TURN:
                self._release()
                time.sleep(PAUSE)
            if self._store is None:
                self._store = open_store(self._location, settings=self._settings)
                self._opened = time.monotonic()
                if isinstance(self._store, EmbeddedStore):
                    self._note_opening()
                    threading.Thread(target=self._release_when_idle, args=(self._store,), daemon=True).start()
            try:
                yield self._store
            finally:
                self._used = time.monotonic()

    @contextmanager
    def snapshot(self) -> Iterator[Snapshot]:
        """Of a folder, hard links to its files as they are now. An endpoint is read in place."""
        copy = None
        try:
            with self.held() as store:
                if not isinstance(store, EmbeddedStore):
                    snapshot = Snapshot(str(self._location), is_folder=False)
                elif store.cache_folder is None:  # it cannot be written, so it does not change
                    snapshot = Snapshot(str(store.location), is_folder=True)
                else:
                    with _failing_clearly():
                        copy = _new_folder(store.cache_folder / "snapshots")
                        store.oxigraph.backup(copy / "store")
                    snapshot = Snapshot(str(copy / "store"), is_folder=True)
            yield replace(snapshot, settings=self._settings)
        finally:
            if copy:
                shutil.rmtree(copy, ignore_errors=True)

    @contextmanager
    def reading(self) -> Iterator[Store]:
        with self.snapshot() as snapshot, snapshot.opened() as store:
            yield store

    def close(self) -> None:
        with self._lock:
            self._release()

    def _note_opening(self) -> None:
        openings: list[str] = []
        with suppress(OSError):
            openings = last_openings(Path(self._location))
        if not self._openings or openings[-2:-1] != self._openings[-1:]:  # another program was here
            self._changes += 1
        self._openings = (
            openings if isinstance(self._store, EmbeddedStore) and self._store.cache_folder else []
        )

    def _release(self) -> None:
        if self._store is not None:
            self._store.close()
            self._store = None

    def _release_when_idle(self, store: Store) -> None:
        while self._store is store:
            time.sleep(LINGER / 5)
            with self._lock:
                if self._store is store and time.monotonic() - self._used > LINGER:
                    self._release()


def fingerprint(store: Store, graphs: Iterable[str]) -> str | None:
    """Equal only if the graphs are unchanged. None where the store cannot tell."""
    return store.fingerprint(graphs) if isinstance(store, EmbeddedStore) else None


def _new_folder(parent: Path) -> Path:
    parent.mkdir(parents=True, exist_ok=True)
    for old in parent.iterdir():
        with suppress(OSError):
            if time.time() - old.stat().st_mtime > ABANDONED:
                shutil.rmtree(old)
    return Path(tempfile.mkdtemp(dir=parent))


@contextmanager
def _failing_clearly() -> Iterator[None]:
    try:
        yield
    except (OSError, RuntimeError) as error:
        raise ServiceError(f"Cannot take a snapshot of the store: {cause_of(error)}.") from None
