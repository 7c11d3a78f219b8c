"""Making IRIs and language tags valid, in the same way for every syntax."""

import re
from functools import lru_cache
from urllib.parse import quote

import pyoxigraph as ox

ESCAPED_IRIS = "percent-encoded spaces or other characters in IRIs"
MENDED_LANGUAGES = "corrected or dropped invalid language tags"
DROPPED_LANG_STRING = "dropped rdf:langString where there is no language"

SCHEME = re.compile(r"[A-Za-z][A-Za-z0-9+.-]*:")
_NEVER = r'[\x00-\x20"<>\\^`{|}\x7f-\x9f\ue000-\uf8ff\ufdd0-\ufdef\ufff0-\uffff\U000e0000-\U000e0fff\U000f0000-\U0010ffff]'
_FORBIDDEN = re.compile(rf"{_NEVER}|[\[\]]|%(?![0-9A-Fa-f]{{2}})")
_PLAIN = re.compile(r"[!$&-;=?-Z_a-z~]*+#?[!$&-;=?-Z_a-z~]*+")


def is_iri(text: str) -> bool:
    try:
        ox.NamedNode(text)
    except ValueError:
        return False
    return True


def mend_iri(reference: str) -> str:
    """A valid IRI or relative reference comes back as it is."""
    if _PLAIN.fullmatch(reference) or is_iri(reference):
        return reference
    escaped = _FORBIDDEN.sub(lambda found: quote(found[0], safe=""), reference.strip(" \t\n\r"))
    address, mark, fragment = escaped.partition("#")
    return address + mark + fragment.replace("#", "%23")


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
