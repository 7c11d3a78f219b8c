"""Reading the small files that people write: recipes and their queries."""

import re
from pathlib import Path

from storematch.formats.encodings import decode_marked
from storematch.model import InputError

MOST_BYTES = 10**6


def read_text(path: Path) -> str:
    """UTF-8, or what a byte-order mark says; with any kind of line ending."""
    try:
        with path.open("rb") as file:
            content = file.read(MOST_BYTES + 1)
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}.") from None
    if len(content) > MOST_BYTES:
        raise InputError(f"{path} has more than {MOST_BYTES:,} bytes, too many for a recipe or a query.")
    try:
        return re.sub(r"\r\n?", "\n", decode_marked(content))
    except UnicodeDecodeError as error:
        line = content.count(b"\n", 0, error.start) + 1
        raise InputError(f"Line {line} of {path} is not UTF-8. Save the file as UTF-8.") from None
