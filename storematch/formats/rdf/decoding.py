"""Any declared or marked encoding to UTF-8, with Unix line ends and nothing before the first token."""

import codecs
import re
from collections.abc import Iterator

from storematch.formats.encodings import codec_name, declared_encoding, marked_encoding
from storematch.formats.rdf.document import TRUNCATED, Document
from storematch.model import InputError

_DECLARATION = re.compile(rb"(\s*)<\?xml\s[^<>]*>")
_PLAIN_DECLARATION = re.compile(
    rb"""<\?xml version=["']1\.0["']( encoding=["'](?i:utf-8)["'])?( standalone=["']\w+["'])? ?\?>"""
)
# An early NUL marks a file as binary, unless it may lie in a literal or a comment.
_BINARY = re.compile(
    rb"%PDF-|\xd0\xcf\x11\xe0|\x89PNG|7z\xbc\xaf|\x28\xb5\x2f\xfd|.{257}ustar[\0 ]"
    rb"""|(?![^\0-\x08\x0e-\x1f]{0,99}["'#]).{0,99}\0""",
    re.S,
)
# What Windows saves as "Latin-1" has letters and quotes where Latin-1 has control codes.
_WINDOWS_LETTERS = {code: bytes([code]).decode("cp1252", "ignore") or chr(code) for code in range(0x80, 0xA0)}
_DOS_END_OF_FILE = "\x1a"


def without_declaration(head: bytes) -> bytes:
    """Once the text is UTF-8, an XML declaration can only mislead. Its line ends stay."""
    found = _DECLARATION.match(head)
    return b"\n" * found[0].count(b"\n") + head[found.end() :] if found else head


def as_utf8(document: Document) -> Document:
    head = document.head()
    encoding = marked_encoding(head)
    if encoding is None:
        if _BINARY.match(head):
            raise document.refusal(
                "this is not a text file, nor gzip, bzip2, xz or zip. Unpack it, or export it as RDF or OWL."
            )
        is_utf8, is_ascii, is_unix = _survey(document)
        encoding = _choose(document, head, is_utf8, is_ascii)
        declares_plainly = _PLAIN_DECLARATION.match(head) or not _DECLARATION.match(head)
        if encoding == "utf-8" and is_utf8 and is_unix and declares_plainly:
            return document
    return document.rewritten(_recoded(document, encoding))


def _survey(document: Document) -> tuple[bool, bool, bool]:
    decoder = codecs.getincrementaldecoder("utf-8")()
    is_ascii = is_unix = True
    try:
        for chunk in document.chunks():
            is_ascii &= decoder.decode(chunk).isascii()
            is_unix &= b"\r" not in chunk and not chunk.endswith(_DOS_END_OF_FILE.encode())
        decoder.decode(b"", final=True)
    except UnicodeDecodeError:
        return False, False, False
    return True, is_ascii, is_unix


def _choose(document: Document, head: bytes, is_utf8: bool, is_ascii: bool) -> str:
    declared = declared_encoding(head) or "utf-8"
    if given := document.options.encoding:
        # One option serves both sides of a match, so it leaves a sound UTF-8 file alone.
        given = codec_name(given) or _unknown(f"--encoding: there is no encoding '{given}'")
        return "utf-8" if is_utf8 and codec_name(declared) == "utf-8" and "2022" not in given else given
    encoding = codec_name(declared) or ("utf-8" if is_ascii else None)
    encoding = encoding or _unknown(f"{document.name}, line 1: the declared encoding '{declared}' is unknown")
    if encoding.startswith(("utf-8", "utf-16", "utf-32")):  # the wide ones would have shown their mark
        return "utf-8"
    if is_utf8 and not is_ascii and _has_one_byte_per_letter(encoding):
        document.mended(f"read it as the UTF-8 that it is, not as the declared {declared}")
        return "utf-8"
    return encoding


def _unknown(cause: str) -> str:
    raise InputError(f"{cause}. Give a name such as --encoding windows-1252.")


def _has_one_byte_per_letter(encoding: str) -> bool:
    upper_half = bytes(range(128, 256))
    return len(upper_half.decode(encoding, "replace")) == len(upper_half)


def _recoded(document: Document, encoding: str) -> Iterator[bytes]:
    for number, text in enumerate(_texts(document, encoding)):
        if encoding == "iso8859-1":
            text = re.sub("[\x80-\x9f]", lambda code: _WINDOWS_LETTERS[ord(code[0])], text)
        yield text.encode() if number else without_declaration(text.lstrip("\ufeff").encode())


def _texts(document: Document, encoding: str) -> Iterator[str]:
    decoder = codecs.getincrementaldecoder(encoding)()
    line, held = 1, ""
    for chunk in document.chunks():
        state = decoder.getstate()
        try:
            text = held + decoder.decode(chunk)
        except UnicodeError as error:
            start = getattr(error, "start", 0)
            before = (state[0] + chunk)[:start].decode(encoding, "replace")
            raise document.refusal(
                f"byte 0x{(state[0] + chunk)[start]:02X} is not {encoding} text. Name the file's "
                "code page, as in --encoding windows-1252, or save it as UTF-8.",
                line + len(re.findall("\r\n?|\n", held + before)),
            ) from None
        text, held = (text[:-1], text[-1]) if text.endswith(("\r", _DOS_END_OF_FILE)) else (text, "")
        text = text.replace("\r\n", "\n").replace("\r", "\n")
        line += text.count("\n")
        yield text
    if decoder.getstate()[0]:
        raise document.refusal(
            f"it ends inside a {encoding} character. {TRUNCATED} For another code page, give --encoding.",
            line,
        )
    yield "\n" if held == "\r" else ""
