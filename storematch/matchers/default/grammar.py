"""What holds for a language whatever the subject: function words, numerals, opposites, spelling."""

import re
from collections import Counter
from collections.abc import Iterable
from functools import lru_cache

# Words that say nothing about what a name means.
FILLERS = {
    language: frozenset(listed.split())
    for language, listed in {
        "en": "the a an of and or has have had is are was were be been its",
        "de": "der die das des dem den ein eine einer eines einem einen und oder hat haben ist sind wird von",
        "fr": "le la les l un une de du des d et ou est sont",
        "es": "el la los las un una de del y o tiene es son",
        "it": "il lo la gli le l un una uno di del dello della dei degli delle e ha",
        "pt": "o a os as um uma de do da dos das e ou tem",
        "nl": "de het een van en of heeft is",
    }.items()
}
PREPOSITIONS = frozenset("by to for in on at with from into".split())  # noqa: SIM905
NEGATIONS = frozenset("non not no without anti un nicht ohne kein sans sin senza".split())  # noqa: SIM905
NEGATING_PREFIXES = ("un", "in", "im", "ir", "il", "non", "anti", "dis", "a", "an", "de")
OPPOSITES = [
    pair.split("/")
    for pair in (  # noqa: SIM905
        "left/right upper/lower top/bottom front/rear front/back inner/outer internal/external "
        "north/south east/west northern/southern eastern/western male/female minimum/maximum min/max "
        "first/last start/end early/late high/low large/small major/minor long/short positive/negative "
        "increased/decreased input/output import/export before/after links/rechts gauche/droit "
        "izquierdo/derecho "
    ).split()
]

_ORDINALS = "first second third fourth fifth sixth seventh eighth ninth tenth eleventh twelfth"
_ROMAN = "i ii iii iv v vi vii viii ix - xi xii xiii xiv xv xvi xvii xviii xix xx"  # x is more often a letter
NUMERALS = {word: str(n) for listed in (_ORDINALS, _ROMAN) for n, word in enumerate(listed.split(), 1)}
del NUMERALS["-"]
ORDINAL_ENDING = re.compile(r"(?<=\d) (?:st|nd|rd|th)\b")

_SPELLINGS = [
    (re.compile(pattern), replacement)
    for pattern, replacement in (
        (r"(?<=..)ies$", "y"),
        (r"(?<=ss|sh|ch|.x)es$", ""),
        (r"(?<=..[^sui])s$", ""),
        (r"[ao]e(?=[^s].)", "e"),
        (r"(?<=...)our", "or"),
        (r"(?<=..[iy])z(?=e$|ed$|er$|ing$|ation)", "s"),
        (r"(?<=.[bt])re$", "er"),
    )
]
_MAY_VARY = re.compile(r"s$|[ao]e|our|[iy]z|re$")


@lru_cache(maxsize=250_000)
def plain_spelling(word: str) -> str:
    """English singulars in one spelling. Words of other languages change alike on both sides."""
    if _MAY_VARY.search(word):
        for pattern, replacement in _SPELLINGS:
            word = pattern.sub(replacement, word)
    return word


def guess_language(names: Iterable[str]) -> str:
    """By its function words; English unless another language clearly has more."""
    counts = Counter(word for name in names if " " in name for word in name.split() if len(word) > 2)
    votes = {language: sum(counts[word] for word in fillers) for language, fillers in FILLERS.items()}
    votes["en"] = 2 * votes["en"] + 2
    return max(votes, key=votes.__getitem__)
