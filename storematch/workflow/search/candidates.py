"""The terms of the other ontology that may be a term's partner."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from storematch.features.kinds import pairing_kinds
from storematch.model import InputError, Relation
from storematch.model.entity_filter import EntityFilter
from storematch.model.similarity import Mask
from storematch.store.protocol import Store
from storematch.store.schema.catalog import AlignmentEntry, read_catalog
from storematch.workflow.ontologies.sides import sides_of
from storematch.workflow.ontologies.terms import SIDES, Terms
from storematch.workflow.recipes.stored import settings_of
from storematch.workflow.review.rows import TermRows, one_for_each_pair, read_rows
from storematch.workflow.search.hierarchy import Hierarchy
from storematch.workflow.search.index import LONGEST_TEXT, Hit, TermIndex, check_top
from storematch.workflow.search.searching import index_of

MOST_NAMES = 8  # of the term, that are looked up
POOL = 30  # hits of each name that the context may reorder

# What the score of the names is multiplied by.
BY_SYNONYM = 0.95
ELSEWHERE = 0.9  # it does not lie under a partner of the term's parent
TAKEN = 0.8  # it has another equivalent


@dataclass(frozen=True)
class CandidateHit(Hit):
    """A `Hit` in the other ontology, with what the alignment says of it."""

    status: str | None = None  # of its pair with the term, if the alignment has one
    taken_by: tuple[str, ...] = ()  # the labels of its other equivalents


class Candidates:
    """Both ontologies of an alignment, in memory. An `end` is 0 for the source and 1 for the target."""

    def __init__(self, store: Store, entry: AlignmentEntry) -> None:
        sides, view = sides_of(store, entry), EntityFilter.from_json(settings_of(entry.run))
        source, target = (side.ontology(view) for side in sides)
        self.indexes: Sequence[TermIndex] = index_of(sides[0], source), index_of(sides[1], target)
        self.hierarchies = Hierarchy(source), Hierarchy(target)
        self.kinds = pairing_kinds(source, target)

    def number(self, end: int, iri: str) -> int:
        if (number := int(self.indexes[end].entities.numbers([iri])[0])) < 0:
            raise InputError(f"{iri} is no term of the {SIDES[end]} ontology.")
        return number

    def ranked(self, end: int, iri: str, rows: TermRows, top: int, text: str = "") -> list[CandidateHit]:
        """By the term's names and its place, without rejected pairs. With a `text`, what that finds."""
        check_top(top)
        number, other = self.number(end, iri), self.indexes[1 - end]
        if text.strip():
            return [self._with_standing(hit, end, iri, rows) for hit in other.search(text, top)]
        among: Mask = other.matchable & (self.kinds[1 - end] == self.kinds[end][number])
        among[other.entities.mask([iri])] = False
        found: dict[int, tuple[float, str | None]] = {}
        for place, name in enumerate(self.indexes[end].names_of(number)[:MOST_NAMES]):
            hits = other.by_name(name[:LONGEST_TEXT], max(top, POOL), among, begun=False)
            for candidate, (score, met) in hits.items():
                score *= BY_SYNONYM if place else 1
                if score > found.get(candidate, (0,))[0]:
                    found[candidate] = score, met
        near, pairs = self._near(end, number, rows), {row.pair[1 - end]: row for row in rows.of(end, iri)}
        for candidate in other.entities.numbers(list(pairs)).tolist():
            if candidate >= 0:
                found.setdefault(candidate, (0, None))
        ranked = []
        for candidate, (score, shown) in found.items():
            hit = self._with_standing(other.hit(candidate, score, shown), end, iri, rows)
            score *= (1 if candidate in near else ELSEWHERE) * (TAKEN if hit.taken_by else 1)
            if (row := pairs.get(hit.iri)) and row.holds and row.relation == Relation.EQUIVALENT:
                score = max(score, row.confidence)
            if hit.status != "rejected":
                ranked.append(replace(hit, score=round(float(score), 4)))
        return sorted(ranked, key=lambda hit: (-hit.score, hit.iri))[:top]

    def partners_above(self, end: int, number: int, rows: TermRows) -> list[int]:
        """The partners of the term's nearest ancestors that have any."""
        iris, level, seen = self.indexes[end].entities.iris, {number}, {number}
        while level := {p for n in level for p in self.hierarchies[end].parents(n).tolist()} - seen:
            seen |= level
            partners = [
                row.pair[1 - end] for n in sorted(level) for row in rows.of(end, iris[n]) if row.holds
            ]
            numbers = self.indexes[1 - end].entities.numbers(partners)
            if (numbers >= 0).any():
                return list(numbers[numbers >= 0].tolist())
        return []

    def _near(self, end: int, number: int, rows: TermRows) -> set[int]:
        """The children and grandchildren of those."""
        below = self.hierarchies[1 - end].children
        children = [
            child for above in self.partners_above(end, number, rows) for child in below(above).tolist()
        ]
        return {*children, *np.concatenate([[], *map(below, children)]).astype(int).tolist()}

    def _with_standing(self, hit: Hit, end: int, iri: str, rows: TermRows) -> CandidateHit:
        own = rows.of(1 - end, hit.iri)
        status = next((row.status for row in own if row.pair[end] == iri), None)
        rivals = (r for r in own if r.pair[end] != iri and r.holds and r.relation == Relation.EQUIVALENT)
        taken_by = tuple((row.source_name, row.target_name)[end] for row in rivals)
        return CandidateHit(**vars(hit), status=status, taken_by=taken_by)


def candidates(store: Store, name: str, term: str, top: int, side: str | None = None) -> list[CandidateHit]:
    check_top(top)
    entry = read_catalog(store).alignment(name)
    entity, side = Terms(store, entry).with_side(term, side)
    rows = TermRows(one_for_each_pair(read_rows(store, name)))
    return Candidates(store, entry).ranked(SIDES.index(side), entity.iri, rows, top)
