"""What an ontology says about its terms, held in memory so that looking one up needs no store."""

from concurrent.futures import ThreadPoolExecutor
from copy import copy
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from storematch.features import structure
from storematch.features.entities import entities
from storematch.features.names import Role, Texts, labels, notes, stated_names
from storematch.features.ontology import Ontology
from storematch.model.entity import local_name
from storematch.model.similarity import Sparse
from storematch.store.protocol import Store
from storematch.store.schema.catalog import AlignmentEntry
from storematch.workflow.ontologies.sides import sides_of

MOST_KIN = 7  # above a term, and below it
MOST_TEXTS = 30


@dataclass(frozen=True)
class Neighbour:
    iri: str
    name: str
    link: str  # "" for a parent or a child; else such as "part of" or "domain"


@dataclass(frozen=True)
class Text:
    text: str
    language: str
    role: str


@dataclass(frozen=True)
class Term:
    iri: str
    name: str
    kind: str | None = None  # None if the ontology lacks it
    names: tuple[Text, ...] = ()
    definitions: tuple[Text, ...] = ()
    values: tuple[tuple[str, str], ...] = ()  # by the name of the property
    above: tuple[Neighbour, ...] = ()
    below: tuple[Neighbour, ...] = ()
    more_above: int = 0
    more_below: int = 0


class EntityDetails:
    def __init__(self, ontology: Ontology) -> None:
        self._entities, self._labels = entities(ontology), labels(ontology)
        self._language, self._translations = "", dict[str, EntityDetails]()
        self._names, self._notes = stated_names(ontology), notes(ontology)
        self._restrictions, self._facts = structure.restrictions(ontology), structure.facts(ontology)
        parents, classes = structure.parents(ontology), structure.classes_of(ontology)
        domains, ranges = structure.domains(ontology), structure.ranges(ontology)
        self._up = {"": parents, "type": classes, "domain": domains, "range": ranges}
        self._down = {"": parents.T.tocsr(), "instance": classes.T.tocsr()}

    @cached_property
    def languages(self) -> set[str]:
        """Those of its labels."""
        return {self._names.languages[place] for place in np.flatnonzero(self._names.roles == Role.LABEL)} - {
            ""
        }

    def in_language(self, language: str) -> "EntityDetails":
        """A term with no label in that language keeps its usual one."""
        if language not in self.languages:
            return self
        if language not in self._translations:
            translated, names = copy(self), self._names
            translated._language, translated._labels = language, list(self._labels)
            for place in np.flatnonzero(names.roles == Role.LABEL)[::-1].tolist():
                if names.languages[place] == language:
                    translated._labels[names.owners[place]] = names.texts[place]
            self._translations[language] = translated
        return self._translations[language]

    def name(self, iri: str, otherwise: str = "") -> str:
        [number] = self._entities.numbers([iri])
        return self._name(number) if number >= 0 else otherwise or local_name(iri)

    def term(self, iri: str) -> Term:
        [number] = self._entities.numbers([iri]).tolist()
        if number < 0:
            return Term(iri, local_name(iri))
        above = [*_linked(self._up, number), *self._restricted(number)]
        below, definitions = _linked(self._down, number), _texts(self._notes, number, self._language)
        return Term(
            iri,
            self._name(number),
            self._entities.kind(number),
            tuple(
                text
                for text in _texts(self._names, number, self._language)
                if text.text != self._name(number)
            ),
            tuple(text for text in definitions if text.language == self._language != "") or definitions,
            self._values(number),
            self._kin(above),
            self._kin(below),
            max(len(above) - MOST_KIN, 0),
            max(len(below) - MOST_KIN, 0),
        )

    def _name(self, number: int) -> str:
        return self._labels[number] or local_name(self._entities.iris[number])

    def _kin(self, links: list[tuple[str, int]]) -> tuple[Neighbour, ...]:
        return tuple(Neighbour(self._entities.iris[n], self._name(n), link) for link, n in links[:MOST_KIN])

    def _values(self, number: int) -> tuple[tuple[str, str], ...]:
        """Often all that tells two individuals apart."""
        facts = self._facts
        return tuple(
            (
                self._name(facts.properties[place]),
                self._name(facts.objects[place]) if facts.objects[place] >= 0 else facts.values[place],
            )
            for place in np.flatnonzero((facts.subjects == number) & (facts.properties >= 0))[:MOST_TEXTS]
        )

    def _restricted(self, number: int) -> list[tuple[str, int]]:
        stated = self._restrictions
        return [
            (self._name(stated.properties[place]), int(stated.fillers[place]))
            for place in np.flatnonzero((stated.owners == number) & (stated.fillers >= 0))
            if stated.quantifiers[place] in ("someValuesFrom", "hasValue")
        ]


def dictionaries(store: Store, entry: AlignmentEntry) -> list[EntityDetails]:
    """The source's and the target's."""
    with ThreadPoolExecutor(2) as pool:
        return list(pool.map(lambda side: EntityDetails(side.ontology()), sides_of(store, entry)))


def _linked(relations: dict[str, Sparse], number: int) -> list[tuple[str, int]]:
    return [
        (link, other)
        for link, matrix in relations.items()
        for other in sorted(matrix.indices[matrix.indptr[number] : matrix.indptr[number + 1]].tolist())
    ]


def _texts(texts: Texts, number: int, first_language: str = "") -> tuple[Text, ...]:
    start, stop = np.searchsorted(texts.owners, [number, number + 1]).tolist()
    return tuple(
        Text(texts.texts[place], texts.languages[place], Role(texts.roles[place]).name.lower())
        for place in sorted(
            range(start, stop), key=lambda p: bool(first_language) and texts.languages[p] != first_language
        )[:MOST_TEXTS]
    )
