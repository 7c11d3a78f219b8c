"""Making IRIs and language tags valid, in the same way for every syntax."""

import re
from functools import lru_cache
from urllib.parse import quote, urljoin

import pyoxigraph as ox

ESCAPED_IRIS = "percent-encoded spaces or other characters in IRIs"
MENDED_LANGUAGES = "corrected or dropped invalid language tags"
DROPPED_LANG_STRING = "dropped rdf:langString where there is no language"

SCHEME = re.compile(r"[A-Za-z][A-Za-z0-9+.-]*:")
_DOUBTFUL = re.compile(r"[^!#-;=?-Z_a-z~]|%(?![0-9A-Fa-f]{2})")
_OPENING, _CLOSING = "\"'<([{“„‘« ", "\"'>)]}”“’» "
_PLAIN = re.compile(r"[!$&-;=?-Z_a-z~]*+#?[!$&-;=?-Z_a-z~]*+")


def is_iri(text: str) -> bool:
    try:
        ox.NamedNode(text)
    except ValueError:
        return False
    return True


def mend_iri(reference: str) -> str:
    """A valid IRI or relative reference comes back as it is."""
    if (_PLAIN.fullmatch(reference) and ":" not in reference) or is_iri(reference):
        return reference
    bare = reference.strip(" \t\n\r")
    if not SCHEME.match(bare) and SCHEME.match(inner := bare.lstrip(_OPENING)):
        bare = inner.rstrip(_CLOSING)
    escaped = _DOUBTFUL.sub(lambda found: _allowed_or_escaped(found[0]), bare)
    address, mark, fragment = escaped.partition("#")
    escaped = address + mark + fragment.replace("#", "%23")
    if not SCHEME.match(escaped):  # a colon in a relative reference's first segment would end a scheme
        escaped = re.sub(r"^[^/?#]*", lambda segment: segment[0].replace(":", "%3A"), escaped)
    if is_iri(escaped if SCHEME.match(escaped) else f"a:{escaped}"):
        return escaped
    return re.sub(r"(?<=//)[^/?#]*", lambda host: quote(host[0], safe="%"), escaped, count=1)


def joined(base: str, reference: str) -> str:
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
    return character if is_iri(f"a:{character}") else quote(character, safe="")


@lru_cache(maxsize=1024)
def mend_language(tag: str) -> str:
    """`en_US` becomes `en-US`. What is beyond repair becomes the empty tag."""
    tag = tag.strip().replace("_", "-")
    for candidate in (tag, tag.partition("-")[0]):
        try:
            ox.Literal("", language=candidate)
        except ValueError:
            continue
        return candidate
    return ""
