"""What a result depends on beside its inputs: storematch's code and queries, and what they run on."""

import hashlib
import json
import unicodedata
from functools import cache
from pathlib import Path

import numpy
import pyoxigraph
import scipy

from storematch.store import queries

_PACKAGE = Path(__file__).parent.parent


def digest_of(*parts: object) -> str:
    """Of JSON's values, sets, and whatever has a `repr` that tells all about it."""
    text = json.dumps(parts, default=lambda part: sorted(part) if isinstance(part, frozenset) else repr(part))
    return hashlib.sha256(text.encode()).hexdigest()[:32]


@cache
def code_digest() -> str:
    """Of the files themselves, as a checkout changes without a new version number."""
    versions = numpy.__version__, scipy.__version__, pyoxigraph.__version__, unicodedata.unidata_version
    return digest_of(versions, [hashlib.sha256(file.read_bytes()).hexdigest() for file in _files()])


@cache
def changed_since(moment: float) -> bool:
    """If so, a process that started then may be running other code than `code_digest` tells."""
    code_digest()
    return any(file.stat().st_ctime > moment for file in _files())


def _files() -> list[Path]:
    found = [*sorted(_PACKAGE.rglob("*.py")), *sorted(queries.FOLDER.rglob("*.rq"))]
    return [file for file in found if not file.name.startswith(".")]  # an editor's lock is a broken link
