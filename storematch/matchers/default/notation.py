"""Signs, primes, Greek letters and Roman numerals carry meaning. Each gets one spelling, in words."""

import re
import unicodedata
from collections.abc import Collection, Iterable

PLUS, MINUS, EITHER_SIGN, PRIME = "positive", "negative", "plusminus", "prime"
GREEK = {
    letter: unicodedata.name(letter).split()[-1].lower().replace("lamda", "lambda")
    for letter in map(chr, range(ord("α"), ord("ω") + 1))
}
_UNITS = ("", "i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix")
ROMAN = {"x" * (number // 10) + _UNITS[number % 10]: str(number) for number in range(1, 40)}

_MAY_HAVE = re.compile(r"[^A-Za-z _.:/]|[IVX](?:[A-Ha-h]|\b)").search
_DECODED_WRONGLY = re.compile("[\xc2-\xe2][\x80-\xbf\u0152-\u02dc\u2013-\u2122]").search
_DASH = re.compile("[\u2010-\u2015\u2212]")
_LONE_GREEK = re.compile(r"(?<![Ͱ-Ͽ])[Α-Ωα-ω](?![Ͱ-Ͽ])")
_GREEK_WORD = re.compile(r"[Ͱ-Ͽ]{3}").search
_SYMBOL = r"(?:(?<=\d)|(?<=[A-Z])|(?<=\d[a-z]))"
_SIGNS = [
    (re.compile(pattern), f" {word} ")
    for pattern, word in (
        (r"±|\+/?-(?=[)\s])", EITHER_SIGN),
        (r"(?<=[(\[\d])-(?=[)\]])|(?<![\w)\]-])-(?=\d)", MINUS),
        (rf"{_SYMBOL}-(?=$|[,/;)]|\s+(?!and\b|or\b|to\b|und\b|oder\b))", MINUS),
        (r"(?<=[\w(\[+])\+(?![a-z])|(?<=\+)\+", PLUS),
    )
]
_MARKER_BEFORE_MARKER = re.compile(r"(?<=\d)-(?=[A-Z]\w*\+)")  # in AB1-AB2+, the hyphen is a sign too
_INVERTED = re.compile(r"^([^,()]+), ([^\W\d_]{3,}(?: [a-z]{2,})?)$")  # "valves, rotary"
_PRIMES = re.compile(r"(?<=\w)′+(?![a-z]\b)|(?:(?<=\d)|(?<=(?<![\w'\"‘“])[A-Za-zα-ω]))['’`\"]+(?![^\W\d_])")
_NUMERAL = re.compile(r"(?:(\w+)[ _-]+)?(?<![^\W_])([IVX]+|[ivx]+)([A-Ha-h]?)(?![^\W_])")
_PLAIN_NUMERAL = re.compile(r"(\w+)[ _-]+(?:I[IVX]|[VX][VX]?I)[IVX]*[a-h]?(?![^\W_])")


def numbered_words(texts: Iterable[str]) -> set[str]:
    """The words that these texts put before a Roman numeral."""
    return {word.rpartition("_")[2].lower() for t in texts if "I" in t for word in _PLAIN_NUMERAL.findall(t)}


def spelled_out(text: str, numbered: Collection[str]) -> str:
    """After one of the `numbered` words, X and Ia are numerals too."""
    if not _MAY_HAVE(text):
        return text
    if not text.isascii():
        text = _DASH.sub("-", unicodedata.normalize("NFKC", _decoded(text).replace("´", "'")))
    text = _PRIMES.sub(lambda found: f" {PRIME} " * len(found[0].replace('"', "''")), text)
    if not text.isascii() and not _GREEK_WORD(text):
        text = _LONE_GREEK.sub(lambda found: f" {GREEK.get(found[0].lower(), found[0])} ", text)
    if "," in text:
        text = _INVERTED.sub(r"\2 \1", text)
    if "+" in text or "-" in text or "±" in text:
        text = _MARKER_BEFORE_MARKER.sub("- ", text)
        for pattern, word in _SIGNS:
            text = pattern.sub(word, text)
    return _NUMERAL.sub(lambda found: _arabic(found, numbered), text)


def _decoded(text: str) -> str:
    """UTF-8 that some tool read as Latin-1."""
    if not _DECODED_WRONGLY(text):
        return text
    from ftfy import fix_encoding

    return fix_encoding(text)


def _arabic(found: re.Match[str], numbered: Collection[str]) -> str:
    before, numeral, letter = found[1] or "", found[2].lower(), found[3]
    evident = "ii" in numeral or (len(numeral) > 1 and found[2].isupper() and letter.islower())
    if numeral in ROMAN and (evident or before.rpartition("_")[2].lower() in numbered):
        return f"{before} {ROMAN[numeral]} {letter}"
    return found[0]
