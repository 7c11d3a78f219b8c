"""A file on its way to triples. Each step that changes it writes a scratch copy, so memory stays small."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import count
from pathlib import Path

import pyoxigraph as ox

from storematch.model import InputError
from storematch.model.reading import ReadOptions

CHUNK = 256 * 1024
SEPARATORS = (b"\n", b" ", b",")
TRUNCATED = "The file seems truncated; fetch or save it again."


class Scratch(ExitStack):
    """Temporary files that go when the reading ends. A clean file needs none."""

    _numbers = count()

    @cached_property
    def _folder(self) -> Path:
        from tempfile import TemporaryDirectory

        return Path(self.enter_context(TemporaryDirectory(prefix="storematch-")))

    def new_path(self) -> Path:
        return self._folder / str(next(self._numbers))

    def write(self, chunks: Iterable[bytes]) -> Path:
        path = self.new_path()
        with path.open("wb") as file:
            file.writelines(chunks)
        return path


@dataclass(frozen=True)
class Document:
    name: str
    path: Path
    options: ReadOptions
    scratch: Scratch
    base: str | None = None
    origin: Path | None = None
    has_original_lines: bool = True
    mends: dict[str, int | None] = field(default_factory=dict)
    prefixes: dict[str, str] = field(default_factory=dict)

    @property
    def size(self) -> int:
        return self.path.stat().st_size

    def head(self) -> bytes:
        with self.path.open("rb") as file:
            return file.read(CHUNK)

    def chunks(self, start: int = 0) -> Iterator[bytes]:
        """Cut after a separator where there is one, so that no character or short token is split."""
        with self.path.open("rb") as file:
            file.seek(start)
            while chunk := file.read(CHUNK):
                if len(chunk) == CHUNK and (cut := _after_last_separator(chunk)):
                    file.seek(cut - CHUNK, 1)
                    chunk = chunk[:cut]
                yield chunk

    def rewritten(self, chunks: Iterable[bytes]) -> "Document":
        """New content in which everything is on the line that the user knows it by."""
        return replace(self, path=self.scratch.write(chunks))

    def converted(self, path: Path) -> "Document":
        return replace(self, path=path, has_original_lines=False)

    def mended(self, what: str, line: int | None = None) -> None:
        self.mends.setdefault(what, line if self.has_original_lines else None)

    def refusal(self, cause: str, line: int | None = None) -> InputError:
        place = f", line {line}" if line and self.has_original_lines else ""
        return InputError(f"{self.name}{place}: {cause}")

    def past_limit(self, limit: str, what: str, line: int | None = None) -> InputError:
        return self.refusal(self.options.limits.exceeded(limit, what), line)


def _after_last_separator(chunk: bytes) -> int:
    return next((at + 1 for separator in SEPARATORS if (at := chunk.rfind(separator)) >= 0), 0)


@dataclass(frozen=True)
class Statements:
    """A file that is ready for pyoxigraph."""

    path: Path
    syntax: ox.RdfFormat
    base: str | None

    def quads(self) -> Iterator[ox.Quad]:
        # A strict JSON-LD parser drops what has an invalid IRI without a word. Sinks validate instead.
        lenient = self.syntax == ox.RdfFormat.JSON_LD
        return ox.parse(
            path=self.path, format=self.syntax, base_iri=self.base, rename_blank_nodes=True, lenient=lenient
        )


Sink = Callable[[Statements], None]
"""Takes all the statements, or raises SyntaxError and keeps none."""


def excerpt(text: str, length: int = 160) -> str:
    """A parser's words quote the file, so they may be long and hold control characters."""
    printable = "".join(c if c.isprintable() else " " for c in text[: length + 1])
    return printable if len(printable) <= length else printable[:length] + "…"
