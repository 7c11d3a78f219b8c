"""An ontology's terms, ranked for a text. Names and text are analysed as the default matcher does it."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np
from rapidfuzz.distance import Indel

from storematch.features.entities import data, entities
from storematch.features.matchable import matchable
from storematch.features.name_sources import is_called_name
from storematch.features.names import Role, Texts, labels, names, stated_names
from storematch.features.ontology import Ontology, feature
from storematch.features.retired import deprecated
from storematch.features.shared_names import nameless
from storematch.matchers.default.notation import numbered_words, spelled_out
from storematch.matchers.default.phrasing import Phrasing
from storematch.matchers.default.readings import Form, read_names
from storematch.matchers.default.rules import Rules
from storematch.matchers.default.tokens import TokenisedNames, tokenise
from storematch.measures.ragged import spread
from storematch.measures.text import normalised
from storematch.measures.vectors import Bags, Floats, scale_columns
from storematch.model import InputError
from storematch.model.entity import local_name
from storematch.model.similarity import Mask
from storematch.workflow.search.identifiers import OWN, Identifiers
from storematch.workflow.search.words import WordIndex

# What a name's score is multiplied by.
OF_ROLE = {
    Role.LABEL: 1,
    Role.LOCAL: 1,
    Role.EXACT: 0.98,
    Role.RELATED: 0.95,
    Role.BROAD: 0.8,
    Role.NARROW: 0.8,
}
OF_FORM = {Form.WHOLE: 1, Form.UNQUALIFIED: 0.95, Form.ABBREVIATION: 0.97}
UNEQUAL = 0.97  # the same words in another order, or a symbol in another case
RETIRED = 0.7
NOT_OWN = 0.97  # imported, or merely declared

CERTAIN = OF_ROLE[Role.EXACT]  # from here up, the text is the term's own identifier, label or exact synonym
TEXT_SHARE = 0.6  # finding the text's words counts for more than using up the name's
LETTER_SHARE = 0.15
SHORTLIST = 100  # names whose letters are compared too
LONGEST_TEXT = 1000
LONGEST_VALUE = 200  # characters, of a value that stands in for a name
MOST_HITS = 1000


@dataclass(frozen=True)
class Hit:
    """A term that was found. Its score is from 0 to 1, and is no probability."""

    iri: str
    label: str
    score: float
    kind: str
    matched: str | None = None  # the name that met the text; None if an identifier did
    deprecated: bool = False


class TermIndex:
    """It holds all that it needs, so it outlives the store that it was read from."""

    def __init__(self, ontology: Ontology, prefixes: Mapping[str, str]) -> None:
        self.entities, self.matchable = entities(ontology), matchable(ontology)
        self._labels, self._deprecated = labels(ontology), deprecated(ontology)
        self._identifiers, rules = Identifiers(ontology, prefixes), Rules()
        self.names, vocabulary, numbered = _tokenised(ontology)
        self._numbered, self._words = set(numbered), WordIndex(self.names, vocabulary, rules.grammar)
        self._phrasing = Phrasing(rules, set(vocabulary))
        spoken = {language or self.names.untagged for language in set(self.names.texts.languages)}
        self._languages = sorted({tag if tag in rules.grammar.languages else "en" for tag in spoken})
        self._rarity = np.log1p(len(self.entities) / np.maximum(self.names.uses, 1))
        weighted = scale_columns(self.names.bags, self._rarity)
        self._with_word, self._totals = weighted.T.tocsr(), weighted.sum(axis=1)
        self._standing = np.select([self._deprecated, ~self.matchable], [RETIRED, NOT_OWN], 1)
        self._factors = self._standing[self.names.owners]
        self._factors *= np.array([OF_ROLE[role] for role in Role])[self.names.texts.roles]
        self._factors *= np.array([OF_FORM[form] for form in Form])[self.names.forms]

    def bags(self) -> Bags:
        """The words of each entity's names."""
        return Bags(self.names.entity_bags, self._words.vocabulary)

    def label(self, number: int) -> str:
        return self._labels[number] or local_name(self.entities.iris[number])

    def names_of(self, number: int) -> list[str]:
        """Those that are grounds for an equivalence, the label first; or else whatever it has."""
        texts, places = self.names.texts, range(*self.names.entity_starts[number : number + 2])
        own = [texts.texts[place] for place in places if texts.roles[place] < Role.BROAD]
        own = own or [texts.texts[place] for place in places]
        return list(dict.fromkeys([self.label(number)] * (self.label(number) in own) + own))

    def hit(self, number: int, score: float, matched: str | None = None) -> Hit:
        iri, kind = self.entities.iris[number], str(self.entities.kind(number))
        return Hit(
            iri, self.label(number), round(float(score), 4), kind, matched, bool(self._deprecated[number])
        )

    def search(self, text: str, top: int, among: Mask | None = None, *, begun: bool = True) -> list[Hit]:
        """The best first. With `begun`, the text's words may lack their ends."""
        check_top(top)
        if len(text) > LONGEST_TEXT:
            raise InputError(f"A text to look up has at most {LONGEST_TEXT:,} characters, not {len(text):,}.")
        found: dict[int, tuple[float, str | None]] = dict(self.by_name(text, top, among, begun=begun))
        identified = self._identifiers.find(text)
        if OWN in identified.values() and (":" in text or any(map(str.isdigit, text))):
            found = {number: met for number, met in found.items() if met[0] >= CERTAIN}  # the rest is chance
        for number, score in identified.items():
            score *= 1 if score == OWN else self._standing[number]
            if (among is None or among[number]) and score > found.get(number, (0,))[0]:
                found[number] = score, None
        best = sorted(found, key=lambda number: (-round(found[number][0], 4), number))[:top]
        return [self.hit(number, *found[number]) for number in best]

    def by_name(
        self, text: str, top: int, among: Mask | None, *, begun: bool
    ) -> dict[int, tuple[float, str]]:
        """At least the `top` entities, each with its score and its best name."""
        name, found = normalised(spelled_out(text, self._numbered)), dict[int, tuple[float, str]]()
        for words in self._readings(name, begun):
            scores = self._overlaps(words, begun) * self._factors
            if among is not None:
                scores *= among[self.names.owners]
            for place in self._shortlist(scores, top):
                owner, stated = int(self.names.owners[place]), self.names.texts.texts[place]
                score = self._with_letters(scores[place], place, words, text)
                if score > found.get(owner, (0,))[0]:
                    found[owner] = score, stated
        return found

    def _readings(self, name: str, begun: bool) -> list[tuple[str, ...]]:
        """In each of the ontology's languages; and with two words as one, where the index has that."""
        readings = {self._phrasing.reader(language)(name).words for language in self._languages}
        if begun and name:  # a start may look like a numeral, a compound or a word that is left out
            before, _, last = name.rpartition(" ")
            if not any(last in words for words in readings):
                readings.add((*self._phrasing.reader(self.names.untagged)(before).words, last))
        for words in sorted(readings):
            for place, pair in enumerate(pairwise(words)):
                if not pair[0][0].isdigit() and self._words.number("".join(pair)) is not None:
                    readings.add((*words[:place], "".join(pair), *words[place + 2 :]))
        return sorted(filter(None, readings))

    def _overlaps(self, words: tuple[str, ...], begun: bool) -> Floats:
        """For each name: how much of the text it has, and how much of it the text has, by rarity."""
        size, postings = len(self.names), self._with_word
        of_text, of_name, total = np.zeros(size), np.zeros(size), 0.0
        for word in dict.fromkeys(words):
            numbers, similarities = self._words.similar(
                word, begun=begun and (len(word) > 2 or word == words[-1])
            )
            weight = self._rarity[numbers[-1]] if len(numbers) else np.log1p(len(self.entities))
            total += weight
            which, entries = spread(postings.indptr[numbers], np.diff(postings.indptr)[numbers])
            places, best, share = postings.indices[entries], np.zeros(size), np.zeros(size)
            best[places] = similarities[which]  # the most similar word comes last, and stays
            share[places] = similarities[which] * postings.data[entries]
            of_text[places] += weight * best[places]
            of_name[places] += share[places]
        met = np.flatnonzero(of_text)
        covered = np.minimum(of_name[met] / self._totals[met], 1)
        of_text[met] = (of_text[met] / total) ** TEXT_SHARE * covered ** (1 - TEXT_SHARE)
        return of_text

    def _shortlist(self, scores: Floats, top: int) -> list[int]:
        met, wanted = np.flatnonzero(scores), max(SHORTLIST, 2 * top)
        while True:
            best = met
            if len(met) > wanted:
                best = met[scores[met] >= np.partition(scores[met], -wanted)[-wanted]]
                best = best[np.argsort(-scores[best], kind="stable")[:wanted]]
            if len(best) == len(met) or len(set(self.names.owners[best].tolist())) >= top:
                return list(best.tolist())
            wanted *= 4

    def _with_letters(self, score: float, place: int, words: tuple[str, ...], text: str) -> float:
        numbers = self.names.words[self.names.starts[place] : self.names.starts[place + 1]].tolist()
        ours, theirs = " ".join(words), " ".join(self._words.vocabulary[number] for number in numbers)
        stated = self.names.texts.texts[place]
        if ours == theirs:
            return score * (
                UNEQUAL if self.names.symbols[place] and _case_differs(stated, text.strip()) else 1
            )
        letters = Indel.normalized_similarity(ours, theirs) * self._factors[place]
        return float(UNEQUAL * ((1 - LETTER_SHARE) * score + LETTER_SHARE * letters))


def check_top(top: int) -> None:
    if not 1 <= top <= MOST_HITS:
        raise InputError(f"Ask for 1 to {MOST_HITS:,} terms, not {top:,}.")


def _case_differs(symbol: str, text: str) -> bool:
    return symbol != text and symbol.casefold() == text.casefold()


@feature
def _tokenised(ontology: Ontology) -> tuple[TokenisedNames, list[str], list[str]]:
    """The names, their vocabulary, and the words that come before a Roman numeral."""
    rules, named = Rules(), _every_name(ontology)
    numbered = rules.grammar.everywhere("numbered") | numbered_words(named.texts)
    readings = read_names(ontology, named, rules, numbered)
    nothing = replace(readings, texts=named.take(named.owners[:0]), normalised=[], forms=readings.forms[:0])
    tokenised, _, vocabulary = tokenise((readings, nothing), (len(entities(ontology)), 0), rules)
    return tokenised, vocabulary, sorted(numbered)


def _every_name(ontology: Ontology) -> Texts:
    """Broader and narrower synonyms are no grounds for a match, but lead a person to the term."""
    stated = stated_names(ontology)
    parts = names(ontology), stated.take(np.flatnonzero(stated.roles >= Role.BROAD)), _values(ontology)
    owners, roles = np.concatenate([p.owners for p in parts]), np.concatenate([p.roles for p in parts])
    texts, languages = [t for p in parts for t in p.texts], [tag for p in parts for tag in p.languages]
    return Texts(owners, roles, texts, languages).take(np.lexsort((roles, owners)))


def _values(ontology: Ontology) -> Texts:
    """A record that has no name is known by its values, and best by a field that is called a name."""
    wanted, owners, roles, texts = nameless(ontology), [], [], []
    if wanted.any():
        table = data(ontology)
        numbers = entities(ontology).numbers(table["subject"]).tolist()
        rows = zip(numbers, table["property"], table["value"], table["datatype"], strict=True)
        is_name = {field: is_called_name(field) for field in set(table["property"])}
        for owner, field, value, datatype in sorted(rows):
            if datatype and owner >= 0 and wanted[owner] and len(value) <= LONGEST_VALUE:
                owners.append(owner)
                roles.append(Role.RELATED if is_name[field] else Role.BROAD)
                texts.append(value)
    return Texts(np.array(owners, np.int64), np.array(roles, np.int8), texts, [""] * len(texts))
