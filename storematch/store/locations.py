"""How a store is named."""

import os
import re
from pathlib import Path
from urllib.parse import urlsplit

from storematch.model import InputError


def is_url(location: object) -> bool:
    return isinstance(location, str) and bool(re.match(r"\s*[A-Za-z][A-Za-z0-9+.-]+://", location))


def canonical(location: str | Path) -> str:
    """The `location` that the store will have. A URL loses its login and query, which may be secret."""
    if not is_url(location):
        return os.path.realpath(os.path.expanduser(location))
    try:
        parts = urlsplit(str(location).strip())
        valid = parts.hostname and parts.port != 0 and "@" not in parts.path + parts.fragment
    except ValueError:
        valid = False
    if not valid:
        raise InputError(
            "The store's URL is not valid. It looks like http://localhost:7878/query; "
            "in a password, write / ? # as %2F %3F %23."
        )
    return f"{parts.scheme}://{parts.netloc.rpartition('@')[2]}{parts.path}"
