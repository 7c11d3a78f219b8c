"""From a name in any script to its words."""

import re
import unicodedata

_ORDINARY = re.compile(r"[A-Z]?[a-z ]*").fullmatch
# A pattern that starts with a character, and only then looks behind, is searched several times faster.
_CASE_CHANGE = re.compile(r"[A-Z](?:(?<=[a-z].)|(?<=[A-Z].)(?=[a-z]{2}))")
# A sign that ends a word belongs to the name: C++, C#, CD4+ and CD4- are four other things than C and CD4.
_SIGN = r"(?<=[^\W_])\+|(?<=\+)\+|(?<=[a-z])#(?!\w)|(?<=\d)-(?=\s|$)"
_ASCII_WORD = re.compile(rf"[a-z]+|\d+(?:\.\d+)*|{_SIGN}")
_DIGIT_OR_SIGN = re.compile(r"[0-9+#]").search
_LETTERS_ONLY = bytes(code if chr(code).isalpha() else ord(" ") for code in range(256))
_POSSESSIVE = re.compile(r"['’](?<=\w.)s\b")
_UNSPACED = "\u3040-\u30ff\u3400-\u9fff\uf900-\ufaff\U00020000-\U0002ffff"  # kana and Han
_MARKS = (
    "\u0300-\u036f\u0591-\u05bd\u0610-\u061a\u064b-\u065f\u0900-\u0963\u0981-\u0dff\u0e31-\u0edf\u1000-\u109f"
)
_WORD = re.compile(rf"[{_UNSPACED}]|\d+(?:\.\d+)*|(?:[^\W\d_{_UNSPACED}]+|[{_MARKS}])++|{_SIGN}")
_ACCENT = re.compile(r"(?<=[a-zA-Z\u0370-\u03ff])[\u0300-\u036f]+|[\u00ad\u200b-\u200f\ufeff]")


def words(text: str) -> list[str]:
    """Lower case, without accents; split at spaces, punctuation, digits and camelCase; Han by character."""
    if _ORDINARY(text):
        return text.lower().split()
    if not text.isascii():
        text = unicodedata.normalize("NFC", _ACCENT.sub("", unicodedata.normalize("NFKD", text)))
    if not text[1:].islower():
        text = _apart(text)
    text = text.casefold()
    if "'" in text or "’" in text:
        text = _POSSESSIVE.sub("", text)
    if not text.isascii():
        return _WORD.findall(text)
    if _DIGIT_OR_SIGN(text):
        return _ASCII_WORD.findall(text)
    return text.encode().translate(_LETTERS_ONLY).decode().split()


def _apart(text: str) -> str:
    return _CASE_CHANGE.sub(lambda capital: " " + capital[0], text)


def normalised(text: str) -> str:
    return " ".join(words(text))


def spaced(text: str) -> str:
    """As a person would write it: camelCase and underscores become spaces, accents and punctuation stay."""
    return " ".join(_apart(unicodedata.normalize("NFKC", text)).replace("_", " ").lower().split())
