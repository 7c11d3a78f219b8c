"""Telling IRIs from CURIEs and other text."""

import re

from storematch.formats.rdf import terms
from storematch.model import InputError

_FULL = re.compile(r"[A-Za-z][A-Za-z0-9+.-]*://|(?:urn|mailto|tag|file|doi|info):", re.IGNORECASE)

is_valid = terms.is_iri  # which most CURIEs are too


def looks_full(text: str) -> bool:
    """Whether the text starts as an IRI does, and not as a CURIE."""
    return _FULL.match(text) is not None


def is_iri(text: str) -> bool:
    return looks_full(text) and is_valid(text)


def unbracketed(text: str) -> str:
    return text[1:-1] if text.startswith("<") and text.endswith(">") else text


def unmistakable(iri: str) -> str:
    """In brackets, if it could be taken for a CURIE."""
    return iri if looks_full(iri) else f"<{iri}>"


def mended(iri: str) -> str:
    """With spaces and the like percent-encoded, as they are in a loaded ontology."""
    if is_valid(encoded := terms.mend_iri(iri.strip().strip("\u200b\ufeff").strip())):
        return encoded
    raise InputError(f"'{iri[:200]}' is not an IRI. Give it in full, such as http://example.org/onto#Term.")
