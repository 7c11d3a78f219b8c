"""Telling a file's character encoding: by its first bytes, by its XML declaration, or by a guess."""

import codecs
import re

from storematch.model.errors import warn

_MARKS = (
    (rb"\xef\xbb\xbf", "utf-8"),
    (rb"\xff\xfe\0\0|(?:[^\0]\0\0\0){2}", "utf-32-le"),
    (rb"\0\0\xfe\xff|(?:\0\0\0[^\0]){2}", "utf-32-be"),
    (rb"\xff\xfe|[\t-~]\0[\t-~]\0", "utf-16-le"),
    (rb"\xfe\xff|\0[\t-~]\0[\t-~]", "utf-16-be"),
)
_DECLARED = re.compile(rb"""\s*<\?xml\s[^<>]*encoding\s*=\s*["']([\w.:-]+)""")


def marked_encoding(head: bytes) -> str | None:
    """What a byte-order mark or the NULs of wide characters show. Decoding with it keeps the mark."""
    return next((encoding for mark, encoding in _MARKS if re.match(mark, head)), None)


def declared_encoding(head: bytes) -> str | None:
    found = _DECLARED.match(head)
    return found[1].decode() if found else None


def decode_marked(data: bytes) -> str:
    """As UTF-8, unless the first bytes show another encoding."""
    return data.decode(marked_encoding(data) or "utf-8").lstrip("\ufeff")


def codec_name(name: str) -> str | None:
    try:
        b"a ".decode(name, "ignore")  # refuses codecs that are not text encodings
        codec = codecs.lookup(name).name
    except (LookupError, ValueError):
        return None
    return None if re.search("escape|punycode|idna|utf-7", codec) else codec


def guessed_encoding(name: str, data: bytes) -> str:
    """For a whole file that has no mark."""
    head = data[:200]
    for encoding, high_bytes in (("utf-16-le", head[1::2]), ("utf-16-be", head[::2])):
        if high_bytes.count(0) > len(head) / 4 and head.count(0) <= len(head) / 2:
            return encoding
    if b"\0" in data or _decodes(data, "utf-8"):  # a declaration often outlives a change to UTF-8
        return "utf-8" if _decodes(data, "utf-8") else "latin-1"
    declared = declared_encoding(data)
    if declared and _decodes(data, declared) and "<?xml" in data.decode(declared):
        return declared
    lenient = data.decode(errors="replace")
    if len(re.findall("[^\0-\x7f\ufffd]", lenient)) >= lenient.count("\ufffd"):
        return "utf-8"  # with stray bytes; reading it as anything else would garble all its other letters
    warn(f"{name}: not UTF-8, so it is read as Windows-1252. If names look wrong, give --encoding.")
    return "windows-1252" if _decodes(data, "windows-1252") else "latin-1"


def _decodes(data: bytes, encoding: str) -> bool:
    try:
        data.decode(encoding)
    except (UnicodeError, LookupError):
        return False
    return True
