"""From a path, standard input or a URL to a plain UTF-8 file, or a workbook."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import IO
from urllib.parse import quote, urlsplit

from storematch.formats.downloading import DownloadFailed, download
from storematch.formats.encodings import guessed_encoding
from storematch.formats.rdf.archives import unpacked, within_limit
from storematch.formats.rdf.decoding import as_utf8
from storematch.formats.rdf.document import CHUNK, Document, Scratch
from storematch.formats.rdf.syntaxes import has_table_name
from storematch.formats.workbooks import is_workbook
from storematch.model import InputError
from storematch.model.iris import is_valid, mend_iri
from storematch.model.reading import ReadOptions

_ACCEPT = (
    "application/rdf+xml, text/turtle, application/n-triples;q=0.9, application/ld+json;q=0.8, */*;q=0.1"
)


def is_url(source: str | Path) -> bool:
    return isinstance(source, str) and source.lower().startswith(("http://", "https://"))


@contextmanager
def opened(source: str | Path, options: ReadOptions, accept: str = _ACCEPT) -> Iterator[Document]:
    if options.base is not None and not is_valid(options.base):
        raise InputError(f"--base needs an absolute IRI, such as http://example.org/o, not '{options.base}'.")
    with Scratch() as scratch:
        document = Document(_name(source), Path(source), options, scratch, options.base)
        try:
            local = _local(source, document, accept)
            yield local if is_workbook(local) else _as_text(unpacked(local))
        except OSError as error:
            if error.filename != str(document.path):
                raise
            raise document.refusal(f"cannot be read: {error.strerror}. Check the path.") from None


def _as_text(document: Document) -> Document:
    """A spreadsheet saves CSV in the machine's code page, and says nothing of it. So a table's is guessed."""
    try:
        return as_utf8(document)
    except InputError:
        if not has_table_name(document.name) or document.options.encoding or b"\0" in document.head():
            raise
        guess = guessed_encoding(document.name, document.path.read_bytes())
        return as_utf8(replace(document, options=replace(document.options, encoding=guess)))


def _name(source: str | Path) -> str:
    if is_url(source):
        return _without_secrets(str(source))
    return "standard input" if source == "-" else str(source)


def _without_secrets(url: str) -> str:
    try:
        parts = urlsplit(url)
    except ValueError as error:
        raise InputError(f"That is not a valid URL: {error}.") from None
    return f"{parts.scheme}://{parts.netloc.rpartition('@')[2]}{quote(parts.path, '/%:@+,;=~')}"


def _local(source: str | Path, document: Document, accept: str) -> Document:
    if is_url(source):
        return _downloaded(str(source), document, accept)
    if source == "-":
        return _spooled(sys.stdin.buffer, document)
    if not document.path.is_file():  # a pipe can be read only once
        with document.path.open("rb") as pipe:
            return _spooled(pipe, document)
    if document.size > document.options.limits.unpacked_bytes:
        raise document.past_limit("unpacked_bytes", f"it has {document.size:,} bytes")
    return replace(document, origin=document.path)


def _spooled(stream: IO[bytes], document: Document) -> Document:
    return document.rewritten(within_limit(iter(partial(stream.read, CHUNK), b""), document))


def _downloaded(url: str, document: Document, accept: str) -> Document:
    try:
        with download(url, accept, gzip=True) as (final_url, chunks):
            local = document.rewritten(within_limit(chunks, document))
    except DownloadFailed as error:
        raise document.refusal(f"{error}. Check the address, or try again.") from None
    return replace(local, base=document.base or mend_iri(_without_secrets(final_url)))
