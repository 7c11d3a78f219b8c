"""The terms without a partner, and each branch's coverage, as plain data for the page."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass
from functools import cached_property
from typing import Any

import numpy as np

from storematch.measures.nearest import nearest
from storematch.measures.ragged import highest
from storematch.measures.vectors import Floats, paired_products, shared_columns, tf_idf
from storematch.model import InputError, NoMatch
from storematch.model.similarity import Mask
from storematch.store.schema.verdicts import Key
from storematch.workflow.ontologies.terms import SIDES
from storematch.workflow.review.entity_details import EntityDetails
from storematch.workflow.review.rows import TermRows
from storematch.workflow.search.candidates import Candidates

Json = dict[str, Any]

PAGE = 50
CANDIDATES = 9  # one for each digit key
MOST_CHILDREN = 100  # of one term, until more are asked for
STATES = ("open", "no-match", "matched")


def closeness(finder: Candidates, rows: TermRows) -> list[Floats]:
    """For each side's terms without a partner: how near their words come to those of such a term opposite."""
    free = [
        np.flatnonzero(index.matchable & ~_matched(finder, end, rows))
        for end, index in enumerate(finder.indexes)
    ]
    scores = [np.zeros(len(index.entities)) for index in finder.indexes]
    if all(map(len, free)):
        first, second = tf_idf(*shared_columns(*(index.bags() for index in finder.indexes)))
        first, second = first[free[0]], second[free[1]]
        ours, theirs = nearest(first, second, 1)
        cosines = paired_products(first, second, ours, theirs)
        for end, places in enumerate((ours, theirs)):
            scores[end][free[end]] = highest(places, cosines, len(free[end]))
    return scores


@dataclass(frozen=True)
class Unmatched:
    """An alignment at one moment. An `end` is 0 for the source and 1 for the target."""

    finder: Candidates
    details: list[EntityDetails]
    rows: TermRows
    marks: Mapping[Key, NoMatch]
    closeness: list[Floats]  # as it was before this review's verdicts, so that rows stay in their order

    def page(self, end: int, state: str, search: str, branch: str, offset: int) -> Json:
        """The likeliest to have a partner first, or the best for the search."""
        if state not in STATES:
            raise InputError(f"A term's state is one of {', '.join(STATES)}, not '{state}'.")
        index, states = self.finder.indexes[end], self._states[end]
        kept = states[state]
        if branch:
            kept = kept & self.finder.hierarchies[end].branch(self.finder.number(end, branch))
        if search.strip():
            numbers = index.entities.numbers([hit.iri for hit in index.search(search, PAGE, kept)])
        else:
            numbers = np.flatnonzero(kept)
            numbers = numbers[np.argsort(-self.closeness[end][numbers].round(6), kind="stable")]
        offset = min(offset, max(len(numbers) - 1, 0))
        return {
            "rows": [self._line(end, number, states) for number in numbers[offset : offset + PAGE].tolist()],
            "offset": offset,
            "total": len(numbers),
            "branch": branch and self.details[end].name(branch),
            "counts": self.counts(end),
        }

    def counts(self, end: int) -> dict[str, int]:
        return {state: int(mask.sum()) for state, mask in self._states[end].items()}

    def term(self, end: int, iri: str, search: str) -> Json:
        """With its candidates, and where in each hierarchy to look."""
        number, mark = self.finder.number(end, iri), self.marks.get((SIDES[end], iri))
        above = self.finder.partners_above(end, number, self.rows)
        return {
            "term": asdict(self.details[end].term(iri)),
            "state": next((state for state, mask in self._states[end].items() if mask[number]), "left out"),
            "counts": self.counts(end),
            "no_match": mark and asdict(mark),
            "pairs": [row._asdict() for row in self.rows.of(end, iri)],
            "candidates": [
                asdict(hit) | {"term": asdict(self.details[1 - end].term(hit.iri))}
                for hit in self.finder.ranked(end, iri, self.rows, CANDIDATES, search)
            ],
            "path": self._path(end, number),
            "other_path": self._path(1 - end, above[0]) if above else [],
        }

    def about(self, end: int, iri: str) -> Json:
        return {"term": asdict(self.details[end].term(iri))}

    def tree(self, end: int, opened: Sequence[str], shown: Sequence[str]) -> Json:
        """The children of each opened term, and the roots under "". The largest branches come first.

        Each repeat of an opened term asks for more of its children. The `shown` terms are never cut off.
        """
        index, hierarchy, states = self.finder.indexes[end], self.finder.hierarchies[end], self._states[end]
        sizes, matched = hierarchy.counts(index.matchable), hierarchy.counts(states["matched"])
        waiting, is_shown = hierarchy.counts(states["open"]), index.entities.mask(shown)

        def children(iri: str) -> Json:
            numbers = hierarchy.children(self.finder.number(end, iri)) if iri else hierarchy.roots
            ranked = sorted(
                (-sizes[n], self._name(end, n).casefold(), n) for n in numbers.tolist() if sizes[n]
            )
            most = MOST_CHILDREN * max(opened.count(iri), 1)
            rows = [
                self._line(end, n, states)
                | {"size": int(sizes[n]), "matched": int(matched[n]), "open": int(waiting[n])}
                | {"leaf": not sizes[hierarchy.children(n)].any()}
                for place, (*_, n) in enumerate(ranked)
                if place < most or is_shown[n]
            ]
            return {"rows": rows, "more": len(ranked) - len(rows)}

        return {iri: children(iri) for iri in {"", *opened}}

    @cached_property
    def _states(self) -> list[dict[str, Mask]]:
        return [self._states_of(end) for end in range(len(SIDES))]

    def _states_of(self, end: int) -> dict[str, Mask]:
        index = self.finder.indexes[end]
        matched = index.matchable & _matched(self.finder, end, self.rows)
        marked = index.matchable & index.entities.mask(
            [iri for side, iri in self.marks if side == SIDES[end]]
        )
        return {
            "open": index.matchable & ~matched & ~marked,
            "no-match": marked,
            "matched": matched & ~marked,
        }

    def _line(self, end: int, number: int, states: dict[str, Mask]) -> Json:
        state = next((state for state, mask in states.items() if mask[number]), "left out")
        return {
            "iri": self.finder.indexes[end].entities.iris[number],
            "name": self._name(end, number),
            "state": state,
        }

    def _name(self, end: int, number: int) -> str:
        return self.details[end].name(self.finder.indexes[end].entities.iris[number])

    def _path(self, end: int, number: int) -> list[str]:
        return [self.finder.indexes[end].entities.iris[n] for n in self.finder.hierarchies[end].path(number)]


def _matched(finder: Candidates, end: int, rows: TermRows) -> Mask:
    return finder.indexes[end].entities.mask([pair[end] for pair, row in rows.rows.items() if row.holds])
