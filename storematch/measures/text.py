"""From a name in any script to its words."""

import re
import unicodedata

_ORDINARY = re.compile(r"[A-Z]?[a-z ]*").fullmatch
_CASE_CHANGE = re.compile(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})")
# A sign that ends a word belongs to the name: C++, C#, CD4+ and CD4- are four other things than C and CD4.
_SIGN = r"(?<=[^\W_])\+|(?<=\+)\+|(?<=[a-z])#(?!\w)|(?<=\d)-(?=\s|$)"
_ASCII_WORD = re.compile(rf"[a-z]+|\d+(?:\.\d+)*|{_SIGN}")
_POSSESSIVE = re.compile(r"(?<=\w)['’]s\b")
_UNSPACED = "\u3040-\u30ff\u3400-\u9fff\uf900-\ufaff\U00020000-\U0002ffff"  # kana and Han
_MARKS = (
    "\u0300-\u036f\u0591-\u05bd\u0610-\u061a\u064b-\u065f\u0900-\u0963\u0981-\u0dff\u0e31-\u0edf\u1000-\u109f"
)
_WORD = re.compile(rf"[{_UNSPACED}]|\d+(?:\.\d+)*|(?:(?![{_UNSPACED}])[^\W\d_]|[{_MARKS}])+|{_SIGN}")
_ACCENT = re.compile(r"(?<=[a-zA-Z\u0370-\u03ff])[\u0300-\u036f]+|[\u00ad\u200b-\u200f\ufeff]")


def words(text: str) -> list[str]:
    """Lower case, without accents; split at spaces, punctuation, digits and camelCase; Han by character."""
    if _ORDINARY(text):
        return text.lower().split()
    plain = text.isascii()
    if not plain:
        text = unicodedata.normalize("NFC", _ACCENT.sub("", unicodedata.normalize("NFKD", text)))
    if not text[1:].islower():
        text = _CASE_CHANGE.sub(" ", text)
    text = text.casefold()
    if "'" in text or not plain:
        text = _POSSESSIVE.sub("", text)
    return (_ASCII_WORD if plain else _WORD).findall(text)


def normalised(text: str) -> str:
    return " ".join(words(text))


def spaced(text: str) -> str:
    """As a person would write it: camelCase and underscores become spaces, accents and punctuation stay."""
    return " ".join(
        _CASE_CHANGE.sub(" ", unicodedata.normalize("NFKC", text)).replace("_", " ").lower().split()
    )
