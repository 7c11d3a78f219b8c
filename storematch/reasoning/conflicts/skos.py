"""The integrity conditions of SKOS that an alignment can break, and the cycles that it can create.

exactMatch is symmetric and transitive, and excludes broadMatch and relatedMatch (S44 to S46 of the SKOS
Reference). relatedMatch excludes being broader at any distance (S27).
"""

import math
from collections import defaultdict, deque
from collections.abc import Container, Iterator
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from storematch.features.entities import entities
from storematch.features.structure import parents
from storematch.formats.bridge import shared_kind
from storematch.model import Kind, Relation
from storematch.model.similarity import Indices
from storematch.owl.terms import Term, term
from storematch.reasoning.conflicts.conflict import Conflict, Fault
from storematch.reasoning.merged_ontology import MergedOntology

# How many concepts a search for a cycle may meet. Breaking short cycles first spares most long ones.
REACHES = (16, 128, 1024, 8192, math.inf)
REFRESH = 5000  # what finding the strong components costs on a tiny graph, in steps of a search

_SYMMETRIC = {Relation.EQUIVALENT: "exact", Relation.RELATED: "related", Relation.OVERLAPPING: "related"}


class Link(NamedTuple):
    start: int
    end: int
    op: str  # "broader" (the end is), "exact" or "related"
    owner: int


class SkosSearch:
    def __init__(self, merged: MergedOntology) -> None:
        self._numbers: dict[str, int] = {}
        self._links = [*self._stated(merged), *self._mapped(merged)]
        self._iris = list(self._numbers)
        self._out: dict[int, list[Link]] = defaultdict(list)
        for link in self._links:
            self._out[link.start].append(link)
        self._starts, self._ends, self._owners = (
            np.array([link[place] for link in self._links], np.int64) for place in (0, 1, 3)
        )
        self._broader = np.array([link.op == "broader" for link in self._links], bool)
        self._related = np.array([link.op == "related" for link in self._links], bool)
        self._steps, self._reach = 0, math.inf
        self._too_far: set[int] = set()  # concepts met by a search that ended at its reach

    def _number(self, iri: str) -> int:
        return self._numbers.setdefault(iri, len(self._numbers))

    def _stated(self, merged: MergedOntology) -> Iterator[Link]:
        for place, ontology in enumerate(merged.ontologies):
            known, (rows, columns) = entities(ontology), parents(ontology).nonzero()
            concept = known.of_kind(Kind.CONCEPT)
            both = concept[rows] & concept[columns]
            for row, column in zip(rows[both].tolist(), columns[both].tolist(), strict=True):
                yield Link(self._number(known.iris[row]), self._number(known.iris[column]), "broader", ~place)

    def _mapped(self, merged: MergedOntology) -> Iterator[Link]:
        for owner, pair in enumerate(merged.correspondences):
            if shared_kind(pair) is not Kind.CONCEPT:
                continue
            source, target = map(self._number, pair.pair)
            op = _SYMMETRIC.get(pair.relation)
            if op or pair.relation is Relation.NARROWER:
                yield Link(source, target, op or "broader", owner)
            if op or pair.relation is Relation.BROADER:
                yield Link(target, source, op or "broader", owner)

    def __call__(self, removed: set[int]) -> Iterator[Conflict]:
        if not self._links:
            return
        done: set[Link] = set()
        own = self._components(np.flatnonzero(self._owners < 0))
        suspects = self._broader & (own[self._starts] != own[self._ends])
        for reach in REACHES:
            suspects &= (cyclic := self._on_cycles(removed))
            self._reach, self._steps, self._too_far = reach, 0, set()
            for place in np.flatnonzero(suspects).tolist():
                if self._steps > REFRESH + len(self._links):  # searching has cost as much as looking afresh
                    cyclic, self._steps = self._on_cycles(removed), 0
                link = self._links[place]
                if cyclic[place] and link not in done and link.end not in self._too_far:
                    yield from self._closing(link, ("broader", "exact"), removed, done)
        for link in (self._links[place] for place in np.flatnonzero(self._related).tolist()):
            if link.start <= link.end:  # it is there in both directions
                yield from self._closing(link, ("exact",), removed, done)
            yield from self._closing(link, ("broader",), removed, done)

    def _components(self, places: Indices) -> Indices:
        size = len(self._iris)
        graph = sparse.csr_array(
            (np.ones(len(places)), (self._starts[places], self._ends[places])), (size, size)
        )
        components: Indices = connected_components(graph, connection="strong")[1]
        return components

    def _on_cycles(self, removed: set[int]) -> Indices:
        components = self._components(np.flatnonzero(~self._related & ~np.isin(self._owners, list(removed))))
        same: Indices = components[self._starts] == components[self._ends]
        return same

    def _closing(
        self, link: Link, ops: Container[str], removed: set[int], done: set[Link]
    ) -> Iterator[Conflict]:
        """The conflicts that the link makes with a way back from its end to its start."""
        while (
            link.owner not in removed and (way := self._way(link.end, link.start, ops, removed)) is not None
        ):
            circle = [link, *way]
            if all(step.op == "exact" for step in way) and link.owner >= 0:
                fault = Fault.EXACT
            else:
                fault = Fault.RELATED if link.op == "related" else Fault.CYCLE
            proof = tuple((term(s.op, self._concept(s.start), self._concept(s.end)), s.owner) for s in circle)
            members = frozenset(step.owner for step in circle if step.owner >= 0)
            yield Conflict(fault, self._concept(link.start), members, proof)
            if removed.isdisjoint(members):
                done.update(circle)
                return

    def _concept(self, number: int) -> Term:
        return Term("individual", (), self._iris[number])

    def _way(self, start: int, end: int, ops: Container[str], removed: set[int]) -> list[Link] | None:
        arrivals: dict[int, Link | None] = {start: None}
        queue = deque([start])
        while queue and end not in arrivals:
            if len(arrivals) > self._reach:
                self._too_far.update(arrivals)
                return None
            for link in self._out.get(queue.popleft(), ()):
                self._steps += 1
                if link.op in ops and link.end not in arrivals and link.owner not in removed:
                    arrivals[link.end] = link
                    queue.append(link.end)
        if end not in arrivals:
            return None
        way: list[Link] = []
        while last := arrivals[way[-1].start if way else end]:
            way.append(last)
        return way[::-1]
