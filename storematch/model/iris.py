"""IRIs: telling them from CURIEs and other text, mending them, and their namespaces."""

import re
from urllib.parse import quote, urljoin

from pyoxigraph import NamedNode

from storematch.model.entity import local_name
from storematch.model.errors import InputError

SCHEME = re.compile(r"[A-Za-z][A-Za-z0-9+.-]*:")

_FULL = re.compile(r"[A-Za-z][A-Za-z0-9+.-]*://|(?:urn|mailto|tag|file|doi|info):", re.IGNORECASE)
_DOUBTFUL = re.compile(r"[^!#-;=?-Z_a-z~]|%(?![0-9A-Fa-f]{2})")
_OPENING, _CLOSING = "\"'<([{“„‘« ", "\"'>)]}”“’» "
_PLAIN = re.compile(r"[!$&-;=?-Z_a-z~]*+#?[!$&-;=?-Z_a-z~]*+")
_ORCID = re.compile(
    r"(?:orcid:\s*|(?:https?://)?(?:www\.)?orcid\.org/)?((?:\d{4}-){3}\d{3}[\dX])/?", re.ASCII | re.IGNORECASE
)
_OBO_PREFIX = re.compile(r"[A-Z][A-Za-z]*_(?=[A-Z]?\d+$)")


def is_valid(text: str) -> bool:
    """Whether the text has the syntax of an absolute IRI, as most CURIEs have too."""
    try:
        NamedNode(text)
    except ValueError:
        return False
    return True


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


def namespace(iri: str, local_start: int | None = None) -> str:
    """With an OBO identifier's prefix, as all OBO ontologies share what comes before it."""
    start = max(map(iri.rfind, "#/:")) + 1 if local_start is None else local_start
    obo_prefix = _OBO_PREFIX.match(iri, start)
    return iri[: obo_prefix.end() if obo_prefix else start]


def obo_identifier(iri: str) -> str:
    """GO:0008150 for an IRI that ends in GO_0008150."""
    return local_name(iri).replace("_", ":", 1)


def orcid_iri(text: str) -> str | None:
    """Of an ORCID, as people write it: bare, as a CURIE or as an address."""
    found = _ORCID.fullmatch(text.strip())
    return found and f"https://orcid.org/{found[1].upper()}"


def parse_iri(text: str) -> str:
    """With spaces and the like percent-encoded, as they are in a loaded ontology."""
    if is_valid(encoded := mend_iri(text.strip().strip("\u200b\ufeff").strip())):
        return encoded
    raise InputError(f"'{text[:200]}' is not an IRI. Give it in full, such as http://example.org/onto#Term.")


def mend_iri(reference: str) -> str:
    """A valid IRI or relative reference comes back as it is."""
    if (_PLAIN.fullmatch(reference) and ":" not in reference) or is_valid(reference):
        return reference
    bare = reference.strip(" \t\n\r")
    if not SCHEME.match(bare) and SCHEME.match(inner := bare.lstrip(_OPENING)):
        bare = inner.rstrip(_CLOSING)
    escaped = _DOUBTFUL.sub(lambda found: _allowed_or_escaped(found[0]), bare)
    address, mark, fragment = escaped.partition("#")
    escaped = address + mark + fragment.replace("#", "%23")
    if not SCHEME.match(escaped):  # a colon in a relative reference's first segment would end a scheme
        escaped = re.sub(r"^[^/?#]*", lambda segment: segment[0].replace(":", "%3A"), escaped)
    if is_valid(escaped if SCHEME.match(escaped) else f"a:{escaped}"):
        return escaped
    return re.sub(r"(?<=//)[^/?#]*", lambda host: quote(host[0], safe="%"), escaped, count=1)


def resolve_reference(base: str, reference: str) -> str:
    """Without a base, or if either is malformed, the reference stays as it is."""
    if not base or SCHEME.match(reference):
        return reference
    if reference.startswith("#"):  # urljoin would drop an empty fragment, and knows no urn:
        return base.partition("#")[0] + reference
    try:
        return urljoin(base, reference)
    except ValueError:
        return reference


def _allowed_or_escaped(character: str) -> str:
    return character if is_valid(f"a:{character}") else quote(character, safe="")
