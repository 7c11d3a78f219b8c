"""The folder of a store on disk: what may be one, waiting for its lock, and leaving no empty one behind."""

import gc
import os
import re
import shutil
import sys
import time
import weakref
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

import pyoxigraph

from storematch.model import InputError, ServiceError
from storematch.runtime.progress import stage

CACHE = "storematch-cache"  # RocksDB leaves alone what it does not know
POLL = 0.01  # seconds between tries at our own lock
POLL_OTHERS = 0.2  # and at RocksDB's, where each try writes a log file

_DISCARDED = "storematch-discarded"
# What a killed first opening, or a file manager, may leave in a folder that holds no data.
_HARMLESS = re.compile(
    rf"LOCK|LOG(\.old\.\d+)?|IDENTITY|MANIFEST-000001|\d+\.dbtmp|{CACHE}"
    r"|\.DS_Store|Thumbs\.db|desktop\.ini|\.gitkeep|\.gitignore|lost\+found"
)
_OF_ROCKSDB = re.compile(r"CURRENT|LOCK|LOG.*|IDENTITY|(MANIFEST|OPTIONS)-.*|(bulk-)?\d+\.(log|sst|dbtmp)")
_LITTER = re.compile(r"LOG\.old\.\d+|bulk-\d+\.sst")  # from each opening, and from a bulk load that failed
_LOCKED = re.compile("While lock file|lock hold by|Failed to create lock file")
_FULL = re.compile("no space left|quota exceeded|file too large", re.IGNORECASE)
_READ_ONLY = re.compile("read-only|read only|permission denied|not permitted", re.IGNORECASE)


def cause_of(error: Exception) -> str:
    """In a user's words, with what to try."""
    if _FULL.search(str(error)):
        return f"the disk is full. Free some space and try again ({error})"
    if _READ_ONLY.search(str(error)):
        return f"it is read-only. Make it writable, or copy it elsewhere ({error})"
    return str(error)


def _identity(path: Path) -> tuple[int, int, int] | None:
    try:
        status = path.stat()
    except OSError:
        return None
    return os.getpid(), status.st_dev, status.st_ino


class Folder:
    def __init__(self, path: Path, create: bool) -> None:
        self.path, self._create = Path(os.path.realpath(path)), create
        self.shown = str(path)
        self.unwritable: str | None = None  # why
        self.is_new = False
        self._made: list[Path] = []
        self._holder = "another process"
        self._identity: tuple[int, int, int] | None = None
        self._unlock: weakref.finalize[..., Folder] | None = None

    def open(self, wait: float) -> pyoxigraph.Store:
        try:
            for _ in self._tries(wait):
                if self._lock() and (oxigraph := self._open()) is not None:
                    self._identity = _identity(self.path)
                    return oxigraph
                time.sleep(POLL_OTHERS if self._unlock else POLL)
            raise ServiceError(
                f"The store {self.shown} is locked: {self._holder} is using it (waited {wait:g} s). "
                "Try again when it has ended, or wait longer with --lock-wait."
            )
        except BaseException as error:
            self.close(discard=self.is_new)
            if isinstance(error, OSError | RuntimeError):
                raise ServiceError(f"Cannot open the store {self.shown}: {cause_of(error)}.") from None
            raise

    def is_at(self, path: Path) -> bool:
        """Whether that is the very folder that this process opened, and not a new one in its place."""
        return self._identity is not None and self._identity == _identity(path)

    def close(self, discard: bool = False) -> None:
        """`discard` takes away what opening a new store made."""
        with suppress(OSError):
            if discard and self._made:
                # Moved first: a RocksDB that some error still holds open would write its files again.
                shutil.rmtree(self.path.rename(self.path.with_name(f".storematch-{os.urandom(6).hex()}.tmp")))
                for parent in self._made[1:]:
                    parent.rmdir()
            elif discard and self._is_closed():
                self._discard()
        if self._unlock:
            self._unlock()
            self._unlock = None

    def tidy(self) -> None:
        """Only while we have it open, and nothing is being loaded."""
        with suppress(OSError):
            for name in filter(_LITTER.fullmatch, os.listdir(self.path)):
                (self.path / name).unlink()

    def _is_closed(self) -> bool:
        gc.collect()
        try:
            pyoxigraph.Store(self.path)
        except (OSError, RuntimeError) as error:
            return not _LOCKED.search(str(error))
        return True

    def _discard(self) -> None:
        """The mark comes first and goes last, so that the next opening can finish this."""
        (self.path / _DISCARDED).touch()
        shutil.rmtree(self.path / CACHE, ignore_errors=True)
        for name in (*filter(_OF_ROCKSDB.fullmatch, os.listdir(self.path)), _DISCARDED):
            (self.path / name).unlink()

    def _tries(self, wait: float) -> Iterator[None]:
        deadline = time.monotonic() + wait
        yield
        gc.collect()  # the holder may be a store of this process that nobody uses any more
        yield
        with stage("waiting for the store"):
            while time.monotonic() < deadline:
                yield

    def _lock(self) -> bool:
        """Our own lock, on the folder itself. Unlike RocksDB's it costs nothing to try."""
        if self._unlock:
            return True
        self._make()
        if sys.platform == "win32":
            return True
        import fcntl

        try:
            descriptor = os.open(self.path, os.O_RDONLY)
        except FileNotFoundError:  # its maker gave it up just now
            return False
        unlock = weakref.finalize(self, os.close, descriptor)
        try:
            fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            unlock()
            return False
        except OSError:
            pass  # a file system without such locks; RocksDB's own still holds
        if not os.fstat(descriptor).st_nlink:
            unlock()
            return False
        self._unlock = unlock
        return True

    def _make(self) -> None:
        if self.path.is_dir():
            return
        if any(path.exists() and not path.is_dir() for path in (self.path, *self.path.parents)):
            raise InputError(f"{self.shown} is not a store: a store is a folder, and a file is in its way.")
        if not self._create:
            raise self._missing()
        self._made = [path for path in (self.path, *self.path.parents) if not path.exists()]
        self.path.mkdir(parents=True, exist_ok=True)

    def _open(self) -> pyoxigraph.Store | None:
        """None while another program has it."""
        if (self.path / _DISCARDED).exists():
            self._discard()
        names = os.listdir(self.path)
        if "CURRENT" not in names or not any(name.startswith("MANIFEST-") for name in names):
            if others := sorted(name for name in names if not _HARMLESS.fullmatch(name)):
                raise InputError(
                    f"{self.shown} is not a store: the folder holds other files, such as {others[0]}. "
                    "Name a store, or a new or empty folder."
                )
            if not self._create:
                raise self._missing()
            self.is_new = True
        try:
            oxigraph = pyoxigraph.Store(self.path)
        except OSError as error:
            if _LOCKED.search(str(error)):
                self.is_new = False
                if "lock hold by current process" in str(error):
                    self._holder = "an earlier opening in this program"
                return None
            if self.is_new or not (_FULL.search(str(error)) or _READ_ONLY.search(str(error))):
                raise
            if _FULL.search(str(error)):
                self.tidy()
            self.unwritable = cause_of(error)
            return pyoxigraph.Store.read_only(str(self.path))
        self.tidy()
        return oxigraph

    def _missing(self) -> InputError:
        return InputError(f"There is no store at {self.shown}. `storematch load` makes one.")
