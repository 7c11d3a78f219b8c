"""gzip, bzip2, xz and zip, known by their first bytes and unpacked within the limits."""

import bz2
import errno
import gzip
import lzma
import re
import zipfile
import zlib
from collections.abc import Iterable, Iterator
from dataclasses import replace
from io import BufferedIOBase
from pathlib import PurePosixPath
from typing import IO

from storematch.formats.rdf.document import CHUNK, TRUNCATED, Document, excerpt
from storematch.formats.rdf.syntaxes import EXTENSIONS

PACKED_EXTENSIONS = (".gz", ".bz2", ".xz", ".zip")

_SIGNATURES = re.compile(
    rb"(?P<gzip>\x1f\x8b)|(?P<bzip2>BZh[1-9][1\x17])|(?P<xz>\xfd7zXZ\0)|(?P<zip>PK(?:\x03\x04|\x05\x06))"
)
_MOST_LAYERS = 3
_BYTES_BEFORE_RATIO_COUNTS = 64 * 10**6
_ENCRYPTED = 1
_DAMAGE = (zlib.error, lzma.LZMAError, zipfile.BadZipFile)


def unpacked(document: Document) -> Document:
    for _ in range(_MOST_LAYERS + 1):
        if not (signature := _SIGNATURES.match(document.head())):
            return document
        document = _without_layer(document, str(signature.lastgroup))
    raise document.refusal(f"it is packed more than {_MOST_LAYERS} times over. Unpack it first.")


def within_limit(chunks: Iterable[bytes], document: Document) -> Iterator[bytes]:
    size = 0
    for chunk in chunks:
        size += len(chunk)
        if size > document.options.limits.unpacked_bytes:
            raise document.past_limit("unpacked_bytes", "it has too many bytes")
        yield chunk


def check_members(archive: zipfile.ZipFile, document: Document) -> None:
    """For an archive that is read whole. zipfile never unpacks more than a member's stated size."""
    members, limits = archive.infolist(), document.options.limits
    size = sum(member.file_size for member in members)
    if size > limits.unpacked_bytes:
        raise document.past_limit("unpacked_bytes", f"it unpacks to {size:,} bytes")
    if size > max(_BYTES_BEFORE_RATIO_COUNTS, limits.unpacking_ratio * document.size):
        raise document.past_limit("unpacking_ratio", "it unpacks to too many times its size")
    for member in members:
        _check_method(member, document)


def _without_layer(document: Document, kind: str) -> Document:
    with document.path.open("rb") as packed:
        stream: IO[bytes] | BufferedIOBase
        try:
            if kind == "zip":
                archive = zipfile.ZipFile(packed)
                member = _ontology_in(archive, document)
                stream = archive.open(member)
                document = replace(document, name=f"{document.name} ({excerpt(member.filename)})")
            else:
                stream = {"gzip": gzip, "bzip2": bz2, "xz": lzma}[kind].open(packed)
            with stream:
                return document.rewritten(within_limit(_contents(stream, packed, document), document))
        except (EOFError, OSError, ValueError, NotImplementedError, *_DAMAGE) as error:
            if isinstance(error, OSError) and error.errno not in (None, errno.EINVAL):
                raise  # a full disk is not the archive's fault
            cause = excerpt(str(error)).rstrip(".")
            raise document.refusal(f"the {kind} data is damaged ({cause}). {TRUNCATED}") from None


def _contents(stream: IO[bytes] | BufferedIOBase, packed: IO[bytes], document: Document) -> Iterator[bytes]:
    size = 0
    while chunk := stream.read(CHUNK):
        size += len(chunk)
        if size > max(_BYTES_BEFORE_RATIO_COUNTS, document.options.limits.unpacking_ratio * packed.tell()):
            raise document.past_limit("unpacking_ratio", "it unpacks to too many times its size")
        yield chunk


def _ontology_in(archive: zipfile.ZipFile, document: Document) -> zipfile.ZipInfo:
    files = [member for member in archive.infolist() if not _is_clutter(member.filename)]
    likely = [m for m in files if m.filename.lower().endswith((*EXTENSIONS, *PACKED_EXTENSIONS))] or files
    if len(likely) != 1:
        names = excerpt(", ".join(member.filename for member in likely)) or "no file"
        raise document.refusal(
            f"the archive should hold one ontology, but has {names}. Unpack it and name one."
        )
    member = likely[0]
    if member.file_size > document.options.limits.unpacked_bytes:
        raise document.past_limit("unpacked_bytes", f"it unpacks to {member.file_size:,} bytes")
    _check_method(member, document)
    return member


def _check_method(member: zipfile.ZipInfo, document: Document) -> None:
    """zipfile unpacks the rarer methods without a bound on memory."""
    if member.flag_bits & _ENCRYPTED or member.compress_type not in (
        zipfile.ZIP_STORED,
        zipfile.ZIP_DEFLATED,
    ):
        raise document.refusal("the archive is encrypted, or not packed with deflate. Unpack it first.")


def _is_clutter(name: str) -> bool:
    file = PurePosixPath(name).name
    return name.endswith("/") or name.startswith("__MACOSX/") or file.startswith((".", "catalog-v0"))
