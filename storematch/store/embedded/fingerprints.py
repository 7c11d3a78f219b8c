"""A token for each graph of a store on disk, which changes whenever the graph may have.

A write of ours forgets its graphs' tokens first. Another program is noticed by RocksDB's habit of writing a
new OPTIONS file at each opening and keeping the one before: unless that one was ours, all tokens are void.
"""

import hashlib
import json
import os
import threading
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from storematch.store.embedded.folder import CACHE


class Fingerprints:
    """Make it right after opening the folder for writing."""

    def __init__(self, folder: Path) -> None:
        self._file, self._lock = folder / CACHE / "fingerprints.json", threading.Lock()
        self._tokens: dict[str, str] = {}
        openings = last_openings(folder)
        self._opening = openings[-1] if openings else None
        with suppress(OSError, ValueError, LookupError, TypeError):
            kept = json.loads(self._file.read_bytes())
            if kept["opening"] == openings[-2]:
                self._tokens = dict(kept["tokens"])
                self._keep()

    def of(self, graphs: Iterable[str]) -> str | None:
        names = sorted(set(graphs))
        with self._lock:
            if new := {graph: os.urandom(16).hex() for graph in names if graph not in self._tokens}:
                self._tokens |= new
                with suppress(OSError):
                    self._keep()
            tokens = " ".join(self._tokens[graph] for graph in names)
        return hashlib.sha256(tokens.encode()).hexdigest() if self._opening else None

    def forget(self, graphs: Iterable[str]) -> None:
        with self._lock:
            if [graph for graph in graphs if self._tokens.pop(graph, None)]:
                self._file.unlink(missing_ok=True)  # must succeed, and does on a full disk
                with suppress(OSError):
                    self._keep()

    def _keep(self) -> None:
        """A file that is half written does not parse, and so counts as none."""
        self._file.parent.mkdir(exist_ok=True)
        self._file.write_text(json.dumps({"opening": self._opening, "tokens": self._tokens}))


def last_openings(folder: Path) -> list[str]:
    """A mark for each of the last two, the latest last."""
    files = {int(path.name[8:]): path for path in folder.glob("OPTIONS-*") if path.name[8:].isdigit()}
    return [f"{number} {files[number].stat().st_mtime_ns}" for number in sorted(files)]
