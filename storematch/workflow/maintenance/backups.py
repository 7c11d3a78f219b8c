"""A whole store as one N-Quads file, and back into a store of any kind."""

import codecs
import gzip
import io
import sys
import tempfile
import uuid
import zlib
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, nullcontext
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pyoxigraph
from pyoxigraph import Quad, RdfFormat

from storematch.formats.encodings import marked_encoding
from storematch.formats.files import written_whole
from storematch.model import InputError, ServiceError
from storematch.model.errors import warn
from storematch.model.scope import DEFAULT_GRAPH
from storematch.model.vocabulary import CATALOG_GRAPH, OWN
from storematch.runtime.progress import stage
from storematch.store.embedded.store import EmbeddedStore
from storematch.store.protocol import Change, Store, graph_of
from storematch.store.schema.catalog import read_catalog
from storematch.store.schema.sizes import write_allowing_for_merging
from storematch.store.staging import STAGING
from storematch.workflow.maintenance.inventory import shown
from storematch.workflow.maintenance.items import items_in
from storematch.workflow.ontologies.loading import copy_of

# N-Quads that is cut between two lines still parses, so a backup says where it ends.
FIRST_LINE, LAST_LINE = "# storematch backup", "# end of the backup"
IN_MEMORY_UP_TO = 200 * 10**6  # bytes of N-Quads; more is read into a temporary folder
USUAL_PACKING = 15
GZIP_LEVEL = 6


@dataclass(frozen=True)
class Copied:
    """How much a backup holds."""

    graphs: int
    statements: int


def backup(store: Store, path: str | Path) -> Copied:
    packed = _check_ending(Path(path))
    sizes = {graph: size for graph, size in store.sizes().items() if not graph.startswith(STAGING)}
    written = 0

    def quads() -> Iterator[Quad]:
        nonlocal written
        for quad in store.quads():
            if not graph_of(quad).startswith(STAGING):
                written += 1
                yield quad

    with stage("backing up"), written_whole(path) as file:
        with gzip.GzipFile("", "wb", GZIP_LEVEL, file, mtime=0) if packed else nullcontext(file) as opened:
            output: Any = opened
            output.write(f"{FIRST_LINE}\n".encode())
            pyoxigraph.serialize(quads(), output, RdfFormat.N_QUADS)
            output.write(f"{LAST_LINE}\n".encode())
        if written != sum(sizes.values()):
            raise ServiceError(
                f"The store counts {sum(sizes.values()):,} statements but gave {written:,}, so no backup was "
                "written. Try again while nobody is writing to it."
            )
    return Copied(len(sizes), written)


def restore(store: Store, path: str | Path, *, overwrite: bool = False) -> Copied:
    """Graphs that the backup lacks stay, but for storematch's own, which the old catalog described."""
    with stage("restoring"), _read(path) as saved:
        read_catalog(saved, f"The backup {path}")
        sizes = {graph: size for graph, size in saved.sizes().items() if not graph.startswith(STAGING)}
        present = {graph for graph in store.sizes() if not graph.startswith(STAGING)}
        change = Change(replace={_restorable(graph): copy_of(saved, graph) for graph in sorted(sizes)})
        if CATALOG_GRAPH in sizes:
            change.drop = sorted(g for g in present - {*sizes, DEFAULT_GRAPH} if g.startswith(OWN))
        lost = present & change.graphs
        if not items_in(read_catalog(store)):
            lost.discard(CATALOG_GRAPH)
        if lost and not overwrite:
            names = sorted(map(shown, lost), key=lambda graph: (graph == CATALOG_GRAPH, graph))
            more = f" and {len(names) - 3} more" if len(names) > 3 else ""
            raise InputError(
                f"Restoring would overwrite data in the store: {', '.join(names[:3])}{more}. "
                "Restore into a new store, or give --overwrite."
            )
        write_allowing_for_merging(store, change)
    return Copied(len(sizes), sum(sizes.values()))


def _check_ending(path: Path) -> bool:
    """Whether to compress."""
    packed = path.suffix.lower() == ".gz"
    ending = (Path(path.stem) if packed else path).suffix.lower().lstrip(".")
    if ending in ("zip", "bz2", "xz", "zst") or RdfFormat.from_extension(ending) not in (
        None,
        RdfFormat.N_QUADS,
    ):
        raise InputError(f"Cannot write {path}: a backup is N-Quads. End its name with .nq or .nq.gz.")
    return packed


def _restorable(graph: str) -> str:
    if not graph.startswith("_:"):
        return graph
    name = uuid.uuid4().urn
    warn(f"A graph that a blank node named is restored as {name}.")
    return name


@contextmanager
def _read(path: str | Path) -> Iterator[Store]:
    with ExitStack() as stack:
        try:
            file: Any = sys.stdin.buffer if str(path) == "-" else stack.enter_context(open(path, "rb"))
            packed = file.peek(2).startswith(b"\x1f\x8b")
            size = Path(path).stat().st_size * (USUAL_PACKING if packed else 1) if str(path) != "-" else 0
            folder = stack.enter_context(tempfile.TemporaryDirectory()) if size > IN_MEMORY_UP_TO else None
            text = _Watched(gzip.GzipFile(fileobj=file) if packed else file)
            oxigraph = pyoxigraph.Store(folder)
            oxigraph.bulk_load(text, RdfFormat.N_QUADS)  # type: ignore[arg-type]
        except (SyntaxError, UnicodeError) as error:
            raise InputError(f"{path} is not a backup in N-Quads: {error}") from None
        except (EOFError, zlib.error, gzip.BadGzipFile) as error:
            raise InputError(f"The backup {path} is cut short or damaged: {error}.") from None
        except OSError as error:
            raise InputError(f"Cannot read {path}: {error.strerror or error}.") from None
        if text.has_begun and not text.has_ended:
            raise InputError(f"The backup {path} is cut short: its last line should be '{LAST_LINE}'.")
        if not text.has_begun and next(iter(oxigraph), None) is None:
            raise InputError(f"{path} is not a backup: it has no statements.")
        yield EmbeddedStore(oxigraph)


class _Watched(io.RawIOBase):
    """The file as UTF-8, with an eye on its first and last line."""

    def __init__(self, file: Any) -> None:
        encoding = marked_encoding(file.peek(8)) or "utf-8"  # PowerShell's > writes UTF-16
        if file.peek(8).startswith(mark := "\ufeff".encode(encoding)):
            file.read(len(mark))
        self._text = codecs.getreader(encoding)(file)
        self._pending = self._text.read(len(FIRST_LINE), len(FIRST_LINE)).encode()
        self._tail = b""
        self.has_begun, self.has_ended = self._pending == FIRST_LINE.encode(), False

    def read(self, size: int = -1) -> bytes:
        self._pending = self._pending or self._text.read(size, size).encode()
        part, self._pending = self._pending[:size], self._pending[size:]
        self._tail = self._tail[-len(LAST_LINE) :] + part
        self.has_ended |= b"\n" + LAST_LINE.encode() in self._tail
        return part
