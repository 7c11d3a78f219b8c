"""A set of correspondences between two ontologies."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property

from storematch.model.correspondence import Correspondence


@dataclass(frozen=True)
class Alignment:
    """Iteration and `len` cover the correspondences that hold; `records` has the others too."""

    records: tuple[Correspondence, ...] = ()
    source: str | None = None  # the ontologies' IRIs
    target: str | None = None
    metadata: tuple[tuple[str, str], ...] = ()  # what a file said about the whole set

    def __post_init__(self) -> None:
        in_order = sorted(self.records, key=lambda c: (c.source.iri, c.target.iri, c.relation))
        object.__setattr__(self, "records", tuple(in_order))

    @cached_property
    def _holding(self) -> tuple[Correspondence, ...]:
        return tuple(record for record in self.records if record.holds)

    def __iter__(self) -> Iterator[Correspondence]:
        return iter(self._holding)

    def __len__(self) -> int:
        return len(self._holding)

    def __repr__(self) -> str:
        return f"<Alignment of {self.source} and {self.target}: {len(self)} correspondences>"

    def pairs(self) -> set[tuple[str, str]]:
        return {correspondence.pair for correspondence in self}

    def with_records(self, records: Iterable[Correspondence]) -> "Alignment":
        return replace(self, records=tuple(records))

    def reversed(self) -> "Alignment":
        records = tuple(record.reversed() for record in self.records)
        return replace(self, records=records, source=self.target, target=self.source)
