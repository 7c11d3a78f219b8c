"""A user's own rules for names and cross-references: the table `rules` of the recipe."""

import re
from dataclasses import dataclass
from typing import Annotated

from storematch.measures.grammar import Grammar, grammar
from storematch.measures.text import words
from storematch.model.settings import FileText


@dataclass(frozen=True)
class Rules:
    rewrite: tuple[tuple[str, str], ...] = ()  # a regular expression, and what replaces it in every name
    ignore: tuple[str, ...] = ()  # regular expressions
    synonyms: tuple[tuple[str, ...], ...] = ()  # groups of words or phrases
    opposites: tuple[tuple[str, str], ...] = ()
    skip_synonyms: tuple[str, ...] = ()  # scopes and types
    skip_references: tuple[str, ...] = ()  # prefixes
    languages: tuple[Annotated[str, FileText(".toml")], ...] = ()

    def __post_init__(self) -> None:
        for pattern, replacement in self.replacements:
            try:
                re.sub(pattern, replacement, "")
            except (re.error, IndexError) as error:
                raise ValueError(f"'{pattern}' cannot be replaced by '{replacement}': {error}.") from None
        for group in self.synonyms:
            if len(group) < 2 or not all(map(words, group)):
                raise ValueError(f"a group of synonyms has two or more words or phrases, not {list(group)}.")
        for pair in self.opposites:
            if any(len(words(word)) != 1 for word in pair):
                raise ValueError(f"opposites are two single words, not {list(pair)}.")
        grammar(*self.languages)

    @property
    def replacements(self) -> list[tuple[str, str]]:
        return [*self.rewrite, *((pattern, " ") for pattern in self.ignore)]

    @property
    def grammar(self) -> Grammar:
        return grammar(*self.languages)
