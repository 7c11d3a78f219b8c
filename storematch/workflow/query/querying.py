"""Running a user's query. Every road passes `check_query`, so none changes the store or leaves it unasked."""

import os
import re
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from storematch.formats.encodings import decode_marked
from storematch.formats.files import check_writable, written_whole
from storematch.formats.sparql.checking import check_query, has_keyword
from storematch.formats.sparql.results import FORMATS, Results, cells, results_bytes, typed_cells
from storematch.model import InputError, ServiceError
from storematch.model.errors import did_you_mean
from storematch.model.frames import data_frame
from storematch.store.protocol import Store
from storematch.store.schema.catalog import read_catalog
from storematch.store.schema.prefixes import read_prefixes

if TYPE_CHECKING:
    import pandas

__all__ = ["Answer", "checked_query", "choose_format", "graphs_named", "read_query", "run_query"]

_FORMATS_BY_SUFFIX = {
    ".csv": "csv",
    ".tsv": "tsv",
    ".json": "json",
    ".srj": "json",
    ".xml": "xml",
    ".srx": "xml",
    ".ttl": "turtle",
    ".nt": "ntriples",
}


@dataclass(frozen=True)
class Answer:
    """It can be read once, while the store is open. Rows are sorted, unless the query orders them."""

    results: Results
    ordered: bool

    def __repr__(self) -> str:
        return f"<Answer of {self.form}>"

    @property
    def form(self) -> str:
        """One of "rows", "triples" and "boolean"."""
        return {"QuerySolutions": "rows", "QueryTriples": "triples"}.get(
            type(self.results).__name__, "boolean"
        )

    def table(self, limit: int | None = None) -> tuple[list[str], list[list[str]]]:
        """The column names, and at most `limit` rows of text."""
        with _failing_clearly():
            return cells(self.results, sort=not self.ordered, limit=limit)

    def to_pandas(self) -> "pandas.DataFrame":
        """One column for each variable. Numbers and booleans keep their types."""
        with _failing_clearly():
            return data_frame(*typed_cells(self.results, sort=not self.ordered))

    def to_bytes(self, format: str) -> bytes:
        with _failing_clearly():
            return results_bytes(self.results, format, sort=not self.ordered)

    def save(self, path: str | Path, format: str) -> None:
        """`-` is standard output."""
        content = self.to_bytes(format)
        with written_whole(path) as file:
            file.write(content)


def run_query(
    store: Store, text: str, graphs: Sequence[str] | None = None, *, allow_service: bool = False
) -> Answer:
    """The default graph is the union of `graphs`, else what the query's FROM names, else the whole store."""
    query = checked_query(store, text, allow_service=allow_service)
    return Answer(store.query(query, graphs), has_keyword(query, "ORDER"))


def checked_query(store: Store, text: str, *, allow_service: bool = False) -> str:
    """The text to run. It may use the prefixes of the store's ontologies without declaring them."""
    return check_query(text, allow_service=allow_service, more_prefixes=lambda: read_prefixes(store))


def read_query(reference: str) -> str:
    """The text itself, a file's content, or standard input for `-`."""
    if reference != "-" and not os.path.exists(reference):
        if re.fullmatch(r"[^\s{<]+|[^{<]+\.(?:rq|ru|sparql)", reference):
            from storematch.workflow.query.saved_queries import saved_queries

            hint = did_you_mean(reference, saved_queries())
            raise InputError(f"'{reference}' is neither a query, a file nor a saved query.{hint}")
        return reference
    try:
        data = sys.stdin.buffer.read() if reference == "-" else Path(reference).read_bytes()
        return decode_marked(data)
    except OSError as error:
        raise InputError(f"Cannot read {reference}: {error.strerror}.") from None
    except UnicodeDecodeError as error:
        line = error.object.count(b"\n", 0, error.start) + 1
        raise InputError(f"{reference}, line {line}: this is not UTF-8. Save the query as UTF-8.") from None


def choose_format(format: str | None, output: Path | None) -> str | None:
    """The format that was asked for, else that of the file's extension. None leaves it to the answer."""
    if format is not None and format not in FORMATS:
        raise InputError(f"There is no format '{format}'.{did_you_mean(format, FORMATS)}")
    if output is None or str(output) == "-":
        return format
    check_writable(output)
    format = format or _FORMATS_BY_SUFFIX.get(output.suffix.lower())
    if format in (None, "table"):
        raise InputError(
            f"Give {output} one of the extensions {', '.join(_FORMATS_BY_SUFFIX)}, or a --format."
        )
    return format


def graphs_named(store: Store, references: Sequence[str] | None) -> list[str] | None:
    """Graph IRIs from names in the store, IRIs and `default`. None if none is named."""
    if not references:
        return None
    from storematch.workflow.ontologies.sides import open_side

    for reference in references:
        if os.path.exists(reference) and reference not in read_catalog(store).ontologies:
            raise InputError(f"{reference} is a file, and --graph names a graph. `storematch load` it first.")
    return [graph for reference in references for graph in open_side(store, reference).scope.graphs]


@contextmanager
def _failing_clearly() -> Iterator[None]:
    """A store evaluates while its answer is read."""
    try:
        yield
    except (OSError, RuntimeError, SyntaxError) as error:
        raise ServiceError(f"The query failed: {error}") from None
