"""Vectors that were computed before, in one SQLite file per model and usage. They are safe to delete."""

import hashlib
import sqlite3
from collections.abc import Sequence
from contextlib import closing
from pathlib import Path

import numpy as np

from storematch.matchers.lexical.embeddings.encoder import Encoder
from storematch.matchers.lexical.embeddings.pooling import Vectors
from storematch.model.errors import warn

PRECISION = np.float16  # also without a cache, so that a result does not depend on having one


def vectors_of(texts: Sequence[str], encoder: Encoder, folder: Path | None) -> Vectors:
    """`texts` are distinct, and there is at least one."""
    digest = hashlib.sha256(encoder.identity.encode()).hexdigest()[:16]
    file = folder / "embeddings" / f"{digest}.sqlite" if folder else None
    known = _read(file, set(texts)) if file and file.exists() else {}
    if missing := [text for text in texts if text not in known]:
        new = dict(
            zip(missing, map(np.ndarray.tobytes, encoder.encode(missing).astype(PRECISION)), strict=True)
        )
        known |= new
        if file:
            _write(file, new)
    joined = np.frombuffer(b"".join(known[text] for text in texts), PRECISION)
    return joined.reshape(len(texts), -1).astype(np.float32)


def _read(file: Path, texts: set[str]) -> dict[str, bytes]:
    try:
        with closing(sqlite3.connect(file)) as database:
            return {
                text: vector for text, vector in database.execute("SELECT * FROM vectors") if text in texts
            }
    except sqlite3.Error:
        return {}


def _write(file: Path, vectors: dict[str, bytes]) -> None:
    try:
        file.parent.mkdir(parents=True, exist_ok=True)
        with closing(sqlite3.connect(file)) as database, database:
            database.execute("CREATE TABLE IF NOT EXISTS vectors (text TEXT PRIMARY KEY, vector BLOB)")
            database.executemany("INSERT OR REPLACE INTO vectors VALUES (?, ?)", vectors.items())
    except (OSError, sqlite3.Error) as error:
        warn(f"Cannot keep the embeddings in {file}: {error}. The file is safe to delete.")
