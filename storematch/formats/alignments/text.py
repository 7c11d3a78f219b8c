"""The text of an alignment file, whatever its encoding."""

import re

from storematch.formats.encodings import guessed_encoding, marked_encoding
from storematch.model import InputError


def decode(name: str, data: bytes, given: str | None = None) -> str:
    try:
        text = data.decode(marked_encoding(data) or given or guessed_encoding(name, data))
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
