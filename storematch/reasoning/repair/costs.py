"""What it costs to remove a pair: its confidence, and among equals a little for its likelihood."""

from collections.abc import Collection, Iterator, Mapping

from storematch.measures.text import normalised
from storematch.model import Correspondence
from storematch.reasoning.merged_ontology import MergedOntology

TIE_BREAK = 1e-7  # far below the last digit of a confidence


class Costs(Mapping[int, float]):
    """Computed on demand, as few pairs are ever in a conflict."""

    def __init__(self, merged: MergedOntology, removable: Collection[int]) -> None:
        self._union, self._removable = merged, removable
        self._costs: dict[int, float] = {}

    def __getitem__(self, number: int) -> float:
        if number not in self._costs:
            pair = self._union.correspondences[number]
            self._costs[number] = pair.confidence + TIE_BREAK * _likelihood(pair)
        return self._costs[number]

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
