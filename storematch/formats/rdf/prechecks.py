"""Quick proofs that a file is whole and within the limits.

Walking a file token by token would take longer than pyoxigraph takes to load it. So all but the few bytes
that make its structure are deleted, at the speed of `bytes.translate`, and only this skeleton is examined.
These functions never refuse: when in doubt they say no, and an exact pass decides and finds the line.
"""

import re
from collections.abc import Callable
from itertools import accumulate

from storematch.formats.rdf.document import CHUNK, SEPARATORS, Document

# Marks are bytes that UTF-8 never uses.
_SEAM = b"\xfd"
_XML_SECTIONS = ((b"!", b"<!--", b"\xf5", b"-->", b"\xf7"), (b"[", b"<![CDATA[", b"\xf6", b"]]>", b"\xf8"))
_CLOSE = b"\xff"
_LONG_QUOTES = ((b'"""', b"\xf5"), (b"'''", b"\xf6"))

_CONTROLS = bytes(set(range(32)) - set(b"\t\n\r"))
_XML_OPAQUE = re.compile(rb"(\xf5[^\xf7]*+\xf7|\xf6[^\xf8]*+\xf8)")
_TURTLE_OPAQUE = re.compile(
    rb"""("[^"]*+"?|'[^']*+'?|\xf5[^\xf5]*+\xf5?|\xf6[^\xf6]*+\xf6?|#[^\n]*+|<[^<>]*+>)"""
)
_PADDED_CDATA = re.compile(rb"\xf6(?<=\s.)|\xf8  \s")
_JSON_OPAQUE = re.compile(rb'("[^"]*+"?)')
_ESCAPE = re.compile(rb"\\.")
_TO_PARENTHESES = bytes.maketrans(b"[{<]}\xff", b"((()))")

_LONGEST_WITH_ONE_SEAM = 2 * CHUNK
_LARGEST_SKELETON = 128 * 10**6
_LEAF_ROUNDS = 4
_HIDDEN_LEVELS = 2  # the innermost <<triple terms>> vanish with the IRIs


def xml_is_sound(document: Document, root_offset: int, longest_entity: int, spare_bytes: int) -> bool:
    """Also: no text needs mending that pyoxigraph would accept, and entities add at most `spare_bytes`."""
    limits = document.options.limits
    others = _all_but(b"<&\xf5\xf6\xf7\xf8\xff" + _CONTROLS)
    seen: set[bytes] = set()

    def bones(chunk: bytes) -> bytes | None:
        nonlocal spare_bytes
        if b"langString" in chunk or b"daml:collection" in chunk or (b"?" in chunk and b"<?" in chunk):
            return None
        for hint, opening, opening_mark, closing, closing_mark in _XML_SECTIONS:
            if hint in chunk:  # looking for one byte is many times quicker
                chunk = chunk.replace(opening, opening_mark.ljust(len(opening)))
            if opening in seen or opening_mark in chunk:
                seen.add(opening)
                chunk = chunk.replace(closing, closing_mark.ljust(len(closing)))
        if b"\xf6" in chunk and _PADDED_CDATA.search(chunk):  # pyoxigraph would drop the padding
            return None
        kept = chunk.replace(b"</", _CLOSE + b" ").replace(b"/>", _CLOSE + b" ").translate(None, others)
        added = kept.count(b"&") * longest_entity
        spare_bytes -= added
        is_one_text = len(chunk) > CHUNK // 2 and b"<" not in kept and _CLOSE not in kept
        is_too_long = added and 2 * (added + CHUNK) > limits.literal_length
        return None if spare_bytes < 0 or is_one_text or is_too_long else kept

    structure = _structure(document, bones, _XML_OPAQUE, root_offset)
    if structure is None or structure.translate(None, b"<&\xf7\xf8\xff"):
        return False
    depth, unclosed = _depth(structure.translate(_TO_PARENTHESES, b"&\xf7\xf8"))
    return unclosed == 0 and depth <= limits.nesting_depth


def turtle_is_sound(document: Document) -> bool:
    others = _all_but(b"\"'<>#\n[](){}\xf5\xf6")

    def bones(chunk: bytes) -> bytes:
        chunk = _without_escapes(chunk)
        for token, mark in _LONG_QUOTES:
            if token[:1] in chunk:
                chunk = chunk.replace(token, mark.ljust(len(token)))
        return chunk.translate(None, others).replace(b"<#>", b"").replace(b"<>", b"").replace(b'""', b"")

    structure = _structure(document, bones, _TURTLE_OPAQUE)
    return structure is not None and b"<" not in structure and _is_shallow(structure, document)


def json_is_sound(document: Document) -> bool:
    others = _all_but(b'"[]{}')
    structure = _structure(
        document,
        lambda chunk: _without_escapes(chunk).translate(None, others).replace(b'""', b""),
        _JSON_OPAQUE,
    )
    return structure is not None and _is_shallow(structure, document)


def _structure(
    document: Document, bones: Callable[[bytes], bytes | None], opaque: re.Pattern[bytes], start: int = 0
) -> bytes | None:
    """The skeleton without what lies in strings and comments, unless one of them may be too long."""
    if document.options.limits.literal_length < min(document.size, 2 * _LONGEST_WITH_ONE_SEAM):
        return None
    skeleton = bytearray()
    for chunk in document.chunks(start):
        may_split_a_token = len(chunk) == CHUNK and not chunk.endswith(SEPARATORS)
        if may_split_a_token or len(skeleton) > _LARGEST_SKELETON or (kept := bones(chunk)) is None:
            return None
        skeleton += kept + _SEAM
    parts = opaque.split(skeleton)
    if re.search(rb"\xfd[^\xfd\xfe]*+\xfd", b"\xfe".join(parts[1::2])):
        return None
    return b"".join(parts[::2]).replace(_SEAM, b"")


def _is_shallow(structure: bytes, document: Document) -> bool:
    depth, _ = _depth(structure.translate(_TO_PARENTHESES, b"\n>"))
    return depth + _HIDDEN_LEVELS <= document.options.limits.nesting_depth


def _depth(parentheses: bytes) -> tuple[int, int]:
    """An upper bound of the depth, and how many stay open."""
    for _ in range(_LEAF_ROUNDS):
        parentheses = parentheses.replace(b"()", b"")
    depths = accumulate(1 if byte == ord("(") else -1 for byte in parentheses)
    return _LEAF_ROUNDS + max(depths, default=0), 2 * parentheses.count(b"(") - len(parentheses)


def _without_escapes(chunk: bytes) -> bytes:
    return _ESCAPE.sub(b"_", chunk) if b"\\" in chunk else chunk


def _all_but(kept: bytes) -> bytes:
    return bytes(set(range(256)) - set(kept))
