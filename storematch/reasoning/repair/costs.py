"""What it costs to remove a pair: its confidence, more if other pairs hang on it, and a little for ties."""

import math
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping
from functools import cached_property

from storematch.measures.text import normalised
from storematch.model import Correspondence, Relation
from storematch.reasoning.conflicts.conservativity import stated_parents
from storematch.reasoning.merged_ontology import AllBut, MergedOntology

TIE_BREAK = 1e-7  # far below the last digit of a confidence
MOST_DESCENDANTS = 300  # of each end; the nearest ones are searched for supporting pairs


class Costs(Mapping[int, float]):
    """Computed on demand, as few pairs are ever in a conflict."""

    def __init__(self, merged: MergedOntology, removable: Collection[int]) -> None:
        self._merged, self._removable = merged, removable
        self._costs: dict[int, float] = {}

    def __getitem__(self, number: int) -> float:
        if number not in self._costs:
            pair = self._merged.correspondences[number]
            weight = 1 + math.log1p(self._support(pair))
            self._costs[number] = pair.confidence * weight + TIE_BREAK * _likelihood(pair)
        return self._costs[number]

    def _support(self, pair: Correspondence) -> float:
        """The confidence of the equivalences that lie below both its ends, and so agree with it."""
        if pair.relation is Relation.DISJOINT:
            return 0
        sources, targets = (self._descendants(iri) for iri in pair.pair)
        return math.fsum(
            confidence
            for iri in sources
            for partner, confidence in self._partners.get(iri, ())
            if partner in targets
        )

    def _descendants(self, start: str) -> set[str]:
        found, pending = {start}, [start]
        for iri in pending:
            for child in self._children.get(iri, ()):
                if child not in found and len(found) <= MOST_DESCENDANTS:
                    found.add(child)
                    pending.append(child)
        return found - {start}

    @cached_property
    def _children(self) -> dict[str, list[str]]:
        children: dict[str, list[str]] = defaultdict(list)
        for child, parents in stated_parents(self._merged.without(AllBut())).items():
            for parent in parents:
                children[parent].append(child)
        return children

    @cached_property
    def _partners(self) -> dict[str, list[tuple[str, float]]]:
        partners: dict[str, list[tuple[str, float]]] = defaultdict(list)
        for pair in self._merged.correspondences:
            if pair.relation is Relation.EQUIVALENT:
                partners[pair.source.iri].append((pair.target.iri, pair.confidence))
                partners[pair.target.iri].append((pair.source.iri, pair.confidence))
        return partners

    def __contains__(self, number: object) -> bool:
        return number in self._removable

    def __iter__(self) -> Iterator[int]:
        return iter(self._removable)

    def __len__(self) -> int:
        return len(self._removable)


def _likelihood(pair: Correspondence) -> float:
    """Shared words count most. Then properties go first: equal names say least about them."""
    first, second = (set(normalised(entity.name).split()) for entity in (pair.source, pair.target))
    is_property = pair.source.kind is not None and pair.source.kind.is_property
    return 1 + 10 * len(first & second) / (len(first | second) or 1) + (not is_property)
