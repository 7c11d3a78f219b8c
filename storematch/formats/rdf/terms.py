"""Making language tags valid, and the notes on mended terms, in the same way for every syntax."""

from functools import lru_cache

import pyoxigraph as ox

ESCAPED_IRIS = "percent-encoded spaces or other characters in IRIs"
MENDED_LANGUAGES = "corrected or dropped invalid language tags"
DROPPED_LANG_STRING = "dropped rdf:langString where there is no language"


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
