"""What holds for a language whatever the subject, from the files in `languages/` and from a user's own."""

import re
import tomllib
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field, fields
from functools import cache, lru_cache
from itertools import permutations
from pathlib import Path
from typing import Any

from storematch.measures.text import normalised, words

FOLDER = Path(__file__).with_name("languages")
REMEMBERED_WORDS = 250_000

Words = tuple[str, ...]


@dataclass(frozen=True)
class Language:
    head: str = "last"  # the word of a noun phrase that says what the thing is
    function_words: Words = ()
    conjunctions: Words = ()
    owners: Words = ()
    prepositions: Words = ()
    directions: Words = ()
    ratios: Words = ()
    passives: Words = ()
    negations: Words = ()
    negating_prefixes: Words = ()
    remainders: Words = ()
    ordinals: Words = ()
    numbered: Words = ()
    endings: Words = ()
    suffixes: Words = ()
    abbreviations: Words = ()
    unreliable: Words = ()
    opposites: Words = ()  # groups, written a/b
    contrasting_prefixes: Words = ()  # likewise
    phrases: dict[str, str] = field(default_factory=dict)
    spellings: dict[str, str] = field(default_factory=dict)


class Grammar:
    def __init__(self, languages: dict[str, Language]) -> None:
        self.languages = languages
        rules = [rule for language in languages.values() for rule in language.spellings.items()]
        self._spellings = [(re.compile(pattern), replacement) for pattern, replacement in rules]
        self._may_vary = re.compile("|".join(pattern for pattern, _ in rules)).search
        self.plain_spelling = lru_cache(REMEMBERED_WORDS)(self._plain_spelling)

    def language(self, tag: str) -> Language:
        """Names in a language that has no file are read as English ones."""
        return self.languages.get(tag, self.languages["en"])

    def everywhere(self, key: str) -> set[str]:
        """One kind of word, in all languages."""
        return {word for language in self.languages.values() for word in getattr(language, key)}

    def pairs(self, key: str) -> set[tuple[str, str]]:
        """Any two members of one group, both ways round."""
        return {(a, b) for group in self.everywhere(key) for a, b in permutations(group.split("/"), 2)}

    def _plain_spelling(self, word: str) -> str:
        """Words of other languages change too, but alike on both sides."""
        if self._may_vary(word):
            for pattern, replacement in self._spellings:
                word = pattern.sub(replacement, word)
        return word

    def guess_language(self, names: Iterable[str]) -> str:
        """By its function words; English unless another language clearly has more."""
        counts = Counter(" ".join([name for name in names if " " in name]).split())
        votes = {
            tag: sum(counts[word] for word in own.function_words if len(word) > 2)
            for tag, own in self.languages.items()
        }
        votes["en"] = 2 * votes["en"] + 2
        return max(votes, key=lambda tag: (votes[tag], tag == "en"))


@cache
def grammar(*additions: str) -> Grammar:
    """Each addition is the text of a language file with the key `language`. A wrong one is a ValueError."""
    tables: dict[str, dict[str, Any]] = {}
    for file in sorted(FOLDER.glob("*.toml")):
        _extend(tables.setdefault(file.stem, {}), tomllib.loads(file.read_text("utf-8")))
    for text in additions:
        try:
            added = tomllib.loads(text)
        except RecursionError:
            raise ValueError("a language file is nested too deeply.") from None
        if not isinstance(tag := added.pop("language", None), str):
            raise ValueError('a language file must name its language, as in language = "sv".')
        _extend(tables.setdefault(tag.lower(), {}), added)
    try:
        return Grammar({tag: Language(**table) for tag, table in tables.items()})
    except re.error as error:
        raise ValueError(f"a language file's spelling is no regular expression: {error}.") from None


def _extend(table: dict[str, Any], added: dict[str, Any]) -> None:
    known = [key.name for key in fields(Language)]
    for key, value in added.items():
        if key not in known:
            raise ValueError(f"a language file has no key '{key}'. Its keys are {', '.join(known)}.")
        if key == "head":
            if value not in ("first", "last"):
                raise ValueError('a language file\'s head is "first" or "last".')
            table[key] = value
        elif key in ("phrases", "spellings"):
            if not isinstance(value, dict) or not all(isinstance(text, str) for text in value.values()):
                raise ValueError(f"a language file's [{key}] is a table of texts.")
            clean = normalised if key == "phrases" else str
            table[key] = table.get(key, {}) | {clean(old): clean(new) for old, new in value.items()}
        elif isinstance(value, str):
            table[key] = (*table.get(key, ()), *("/".join(words(entry)) for entry in value.split()))
        else:
            raise ValueError(f"a language file's {key} is one text, with spaces between the words.")
