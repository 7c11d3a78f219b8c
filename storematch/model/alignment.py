"""A set of correspondences between two ontologies."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING, overload

from storematch.model.correspondence import Correspondence, NoMatch
from storematch.model.frames import frame_of
from storematch.model.turning import sides_swapped

if TYPE_CHECKING:
    import pandas

_ROWS_SHOWN = 30  # in a notebook


@dataclass(frozen=True)
class Alignment:
    """Iteration and `len` cover the asserted correspondences; `records` has the others too."""

    records: tuple[Correspondence, ...] = ()
    source: str | None = None  # the ontologies' IRIs
    target: str | None = None
    metadata: tuple[tuple[str, str], ...] = ()  # what a file said about the whole set
    prefixes: tuple[tuple[str, str], ...] = field(default=(), compare=False)  # the ontologies', for tables
    no_matches: tuple[NoMatch, ...] = ()  # the terms that a person found to have no equivalent

    def __post_init__(self) -> None:
        in_order = sorted(self.records, key=lambda c: (c.source.iri, c.target.iri, c.relation))
        object.__setattr__(self, "records", tuple(in_order))
        object.__setattr__(self, "no_matches", tuple(sorted(self.no_matches, key=lambda mark: mark.key)))

    @cached_property
    def _holding(self) -> tuple[Correspondence, ...]:
        return tuple(record for record in self.records if record.holds)

    def __iter__(self) -> Iterator[Correspondence]:
        return iter(self._holding)

    def __len__(self) -> int:
        return len(self._holding)

    @overload
    def __getitem__(self, place: int) -> Correspondence: ...
    @overload
    def __getitem__(self, place: slice) -> "Alignment": ...
    def __getitem__(self, place: int | slice) -> "Correspondence | Alignment":
        found = self._holding[place]
        return self.with_records(found) if isinstance(found, tuple) else found

    def __repr__(self) -> str:
        return f"<Alignment of {self.source} and {self.target}: {len(self)} correspondences>"

    def _repr_html_(self) -> str:
        """How a notebook shows it."""
        from html import escape

        rows = "".join(
            f'<tr><td title="{escape(c.source.iri)}">{escape(c.source.name)}</td><td>{c.relation}</td>'
            f'<td title="{escape(c.target.iri)}">{escape(c.target.name)}</td><td>{c.confidence:.2f}</td></tr>'
            for c in self._holding[:_ROWS_SHOWN]
        )
        caption = f"{len(self):,} correspondences" + f", the first {_ROWS_SHOWN}" * (len(self) > _ROWS_SHOWN)
        header = "".join(f"<th>{name}</th>" for name in ("source", "relation", "target", "confidence"))
        # The classes keep a notebook from reading a label's dollar signs as mathematics.
        return (
            f'<table class="tex2jax_ignore mathjax_ignore"><caption>{caption}</caption>'
            f"<thead><tr>{header}</tr></thead><tbody>{rows}</tbody></table>"
        )

    def to_pandas(self) -> "pandas.DataFrame":
        """One row for each asserted correspondence."""
        return frame_of(self)

    def pairs(self) -> set[tuple[str, str]]:
        return {correspondence.pair for correspondence in self}

    def counts(self) -> dict[str, int]:
        """The records by status. "unsure" is listed only if there are any."""
        statuses = [record.status for record in self.records]
        listed = ("proposed", "accepted", "rejected", "removed", *{"unsure"}.intersection(statuses))
        return {status: statuses.count(status) for status in listed}

    def with_records(self, records: Iterable[Correspondence]) -> "Alignment":
        return replace(self, records=tuple(records))

    def reversed(self) -> "Alignment":
        records = tuple(record.reversed() for record in self.records)
        marks = tuple(mark.reversed() for mark in self.no_matches)
        return Alignment(records, self.target, self.source, sides_swapped(self.metadata), no_matches=marks)
