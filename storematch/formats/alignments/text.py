"""The text of an alignment file, whatever its encoding."""

import codecs
import re

from storematch.model import InputError
from storematch.model.errors import warn

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_DECLARED = re.compile(rb"""\s*<\?xml[^>]{0,100}?encoding\s*=\s*["']([\w.-]+)""")


def decode(name: str, data: bytes, given: str | None = None) -> str:
    encoding = next((encoding for mark, encoding in _MARKS if data.startswith(mark)), given)
    try:
        text = data.decode(encoding or _unmarked_encoding(name, data))
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise InputError(
            f"{name}, line {line}: a byte is not {error.encoding}, as the rest is. Mend it and save as UTF-8."
        ) from None
    except (LookupError, UnicodeError):
        raise InputError(f"--encoding: '{given}' is no character encoding. Try windows-1250.") from None
    text = text.lstrip("\ufeff").rstrip("\0\x1a")
    first_break = re.search(r"[\r\n]", text)
    if first_break and first_break[0] == "\r":  # otherwise a carriage return belongs to a value
        return re.sub(r"\r\r?\n|\r", "\n", text)
    return text


def refuse_binary(name: str, text: str) -> None:
    if "\0" in text:
        line = text.count("\n", 0, text.index("\0")) + 1
        raise InputError(
            f"{name}, line {line}: a NUL character, as in binary data. Save a spreadsheet as CSV or TSV."
        )


def _unmarked_encoding(name: str, data: bytes) -> str:
    head = data[:200]
    for encoding, high_bytes in (("utf-16-le", head[1::2]), ("utf-16-be", head[::2])):
        if high_bytes.count(0) > len(head) / 4 and head.count(0) <= len(head) / 2:
            return encoding
    if b"\0" in data or _decodes(data, "utf-8"):  # a declaration often outlives a change to UTF-8
        return "utf-8" if _decodes(data, "utf-8") else "latin-1"
    declared = _DECLARED.match(data)
    if declared and _decodes(data, encoding := declared[1].decode()) and "<?xml" in data.decode(encoding):
        return encoding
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
