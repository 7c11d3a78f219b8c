"""The ways to read an ontology's names: as stated, without an addition in brackets, or as an abbreviation."""

import re
from collections import Counter
from dataclasses import dataclass
from enum import IntEnum

import numpy as np
from numpy.typing import NDArray

from storematch.features.names import Role, Texts
from storematch.features.ontology import Ontology
from storematch.features.synonym_types import synonym_types
from storematch.matchers.default.notation import spelled_out
from storematch.matchers.default.rules import Rules
from storematch.measures.grammar import Grammar
from storematch.measures.text import normalised, words
from storematch.model.entity import local_name

LONGEST_ABBREVIATION = 5  # letters, where it is not marked as one
LEAST_TAGS = 3  # names that end in the same brackets, for those to be a tag

_STANDARD_ABBREVIATIONS = ("OMO_0003000", "OMO_0003012")  # the OBO Metadata Ontology's types
_BRACKETS = re.compile(r"(.*\S)[\s_]+([(\[])([^()\[\]]+)[)\]]")
_CODES = re.compile(r"[A-Z]{1,2}\d[\d.]+\s*[-–]\s*[A-Z]{0,2}\d[\d.]+[*†]?|[A-Z]\d\d\.[\d-]+[*†]?").fullmatch
_DESIGNATES = re.compile(r"\d|[+±−]|\b(?:\w|[IVX]+)\b|^\W$").search
_RANGE = re.compile(r"(?:[^\s\d]{1,5} ?\d[\w.]*|\d\d[\w.]*) ?[-–] ?[A-Z]{0,2}\d[\w.]*").fullmatch


class Form(IntEnum):
    WHOLE = 0
    UNQUALIFIED = 1  # without its last brackets
    ABBREVIATION = 2


@dataclass(frozen=True)
class Readings:
    """One entry per reading, sorted by entity. `texts` has the names as they are stated."""

    texts: Texts
    normalised: list[str]
    untagged: str  # the likely language of names that state none
    forms: NDArray[np.int8]
    qualifiers: dict[int, str]  # what an unqualified reading leaves out


def read_names(ontology: Ontology, named: Texts, rules: Rules, numbered: set[str]) -> Readings:
    """`numbered` are the words after which a letter is a Roman numeral."""
    named, marked = _usable(ontology, named, rules)
    texts = named.texts
    for pattern, replacement in rules.replacements:
        texts = [re.sub(pattern, replacement, text).strip() for text in texts]
    spelled = {text: spelled_out(text, numbered) for text in set(texts)}
    read = [
        known if spelled[text] == stated else normalised(spelled[text])
        for text, stated, known in zip(texts, named.texts, named.normalised, strict=True)
    ]
    short = np.fromiter(map(_looks_abbreviated, texts), bool, len(texts)) & (named.roles >= Role.EXACT)
    short |= _codes_beside_labels(named)
    forms, places, qualifiers = (Form.ABBREVIATION * (short | marked)).tolist(), list(range(len(named))), {}
    for place, text, qualifier in _without_brackets(texts, named, rules.grammar):
        if qualifier:
            qualifiers[len(places)] = qualifier
        forms.append(max(forms[place], Form.UNQUALIFIED if qualifier else Form.WHOLE))
        places.append(place)
        read.append(normalised(spelled_out(text, numbered)))
    order = np.argsort(named.owners[places], kind="stable")
    moved = np.argsort(order)
    return Readings(
        named.take(np.array(places, np.int64)[order]),
        [read[place] for place in order.tolist()],
        rules.grammar.guess_language(n for n, tag in zip(read, named.languages, strict=False) if not tag),
        np.array(forms, np.int8)[order],
        {int(moved[place]): qualifier for place, qualifier in qualifiers.items()},
    )


def _looks_abbreviated(text: str) -> bool:
    return len(text) <= LONGEST_ABBREVIATION and " " not in text and text[1:] != text[1:].lower()


def _codes_beside_labels(named: Texts) -> NDArray[np.bool_]:
    """A short local name that is no word of the entity's labels is a code, though it may look like a word."""
    found, is_label = np.zeros(len(named), bool), named.roles == Role.LABEL
    for place in np.flatnonzero((named.roles == Role.LOCAL) & np.isin(named.owners, named.owners[is_label])):
        if len(name := named.normalised[place]) < LONGEST_ABBREVIATION:
            own = range(*named.owners.searchsorted([named.owners[place], named.owners[place] + 1]))
            found[place] = not any(is_label[n] and name in named.normalised[n].split() for n in own)
    return found


def _usable(ontology: Ontology, named: Texts, rules: Rules) -> tuple[Texts, NDArray[np.bool_]]:
    """Without the synonyms that are marked or set aside as unreliable; and which are marked as short."""
    skipped = {normalised(local_name(name)) for name in rules.skip_synonyms}
    unreliable, abbreviating = map(rules.grammar.everywhere, ("unreliable", "abbreviations"))
    dropped, marked = set(), set()
    for owner, text, kind, label in synonym_types(ontology):
        titles = {normalised(local_name(kind)), normalised(label)} - {""}
        said = set(words(" ".join(titles)))
        if titles & skipped or said & unreliable:
            dropped.add((owner, text))
        elif said & abbreviating or kind.endswith(_STANDARD_ABBREVIATIONS):
            marked.add((owner, text))
    scopes = [role for role in (Role.EXACT, Role.RELATED) if role.name.lower() in skipped]

    def among(texts: Texts, chosen: set[tuple[int, str]]) -> NDArray[np.bool_]:
        if not chosen:
            return np.zeros(len(texts), bool)
        entries = zip(texts.owners.tolist(), texts.texts, strict=True)
        listed = np.fromiter(map(chosen.__contains__, entries), bool, len(texts))
        return np.asarray(listed & (texts.roles >= Role.EXACT))

    named = named.take(np.flatnonzero(~among(named, dropped) & ~np.isin(named.roles, scopes)))
    return named, among(named, marked)


def _without_brackets(texts: list[str], named: Texts, grammar: Grammar) -> list[tuple[int, str, str]]:
    """Further readings: the place of the name, the reading, and the qualifier if it leaves one out.

    Brackets that hold a class's code, an abbreviation or a second name qualify nothing. Other numbers
    belong to the name, unless they are a range or many names end in their like.
    """
    parts = [
        (place, found[1], found[2], found[3])
        for place, text in enumerate(texts)
        if text.endswith((")", "]")) and (found := _BRACKETS.fullmatch(text))
    ]
    if not parts:
        return []
    uses = Counter(inner for _, inner in {(outer, inner) for _, outer, _, inner in parts})
    owners = dict(zip(named.normalised, named.owners.tolist(), strict=True))
    shapes = Counter(_shape(inner) for inner in uses if sum(map(str.isdigit, inner)) > 1)
    sharing = Counter(outer for outer, _ in {(outer, named.owners[place]) for place, outer, _, _ in parts})
    distinguishing = grammar.everywhere("negations") | grammar.everywhere("remainders")
    distinguishing |= {word for word, _ in grammar.pairs("opposites")}
    readings = []
    for place, outer, bracket, inner in parts:
        if _CODES(inner) or _abbreviates(inner, outer):
            readings.append((place, outer, ""))
        elif _abbreviates(outer, inner):
            readings.append((place, inner, ""))
        elif owners.get(normalised(outer), named.owners[place]) != named.owners[place]:
            continue  # the brackets are what tells this entity from another
        elif sharing[outer] == 1 and (_RANGE(inner) or shapes[_shape(inner)] >= LEAST_TAGS):
            readings.append((place, outer, normalised(inner)))
        elif _DESIGNATES(inner) or distinguishing.intersection(words(inner)):
            continue
        elif bracket == "[" and uses[inner] < LEAST_TAGS and normalised(inner) not in owners:
            readings += [(place, outer, ""), (place, inner, "")]
        else:
            readings.append((place, outer, normalised(inner)))
    return readings


def _shape(code: str) -> str:
    return re.sub(r"\d+", "0", re.sub("[A-Z]", "A", code))


def _abbreviates(short: str, long: str) -> bool:
    letters = iter(long.casefold())
    return (
        short.isalpha()
        and short[1:] != short[1:].lower()
        and short[0].casefold() == long[0].casefold()
        and len(short) <= 2 * len(long.split()) > 2
        and all(letter in letters for letter in short.casefold())
    )
