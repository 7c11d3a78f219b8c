"""Telling IRIs from other text, and mending those that tools wrote carelessly."""

import re
from urllib.parse import quote

from pyoxigraph import NamedNode

from storematch.model import InputError

_FULL = re.compile(r"[A-Za-z][A-Za-z0-9+.-]*://|(?:urn|mailto|tag|file|doi|info):", re.IGNORECASE)
_FORBIDDEN = re.compile(r'[\x00-\x20"<>\\^`{|}\x7f-\x9f]|%(?![0-9A-Fa-f]{2})')


def looks_full(text: str) -> bool:
    """Whether the text starts as an IRI does, and not as a CURIE."""
    return _FULL.match(text) is not None


def is_valid(text: str) -> bool:
    try:
        NamedNode(text)
    except ValueError:
        return False
    return True


def is_iri(text: str) -> bool:
    return looks_full(text) and is_valid(text)


def unbracketed(text: str) -> str:
    return text[1:-1] if text.startswith("<") and text.endswith(">") else text


def mended(iri: str) -> str:
    """The IRI with spaces and the like percent-encoded, as they are in a loaded ontology."""
    if is_valid(iri):
        return iri
    head, hash_sign, fragment = _FORBIDDEN.sub(lambda odd: quote(odd[0]), iri).partition("#")
    encoded = head + hash_sign + fragment.replace("#", "%23")
    for attempt in (encoded, encoded.replace("[", "%5B").replace("]", "%5D")):
        if is_valid(attempt):
            return attempt
    raise InputError(f"'{iri[:200]}' is not an IRI. Give it in full, such as http://example.org/onto#Term.")
