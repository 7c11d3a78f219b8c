"""Rows in one order, with columns as arrays so that filtering 100,000 takes milliseconds."""

from collections.abc import Callable, Collection
from dataclasses import dataclass
from typing import Any

import numpy as np

from storematch.model import InputError
from storematch.model.errors import did_you_mean
from storematch.model.similarity import Indices, Mask
from storematch.workflow.review.rows import BINS, STATUSES, Row, queue

Members = tuple[set[str], set[str]]  # sources and targets

LONGEST_PAGE = 500

ORDERS: dict[str, Callable[[Collection[Row]], list[Row]]] = {
    "queue": queue,
    "given": list,
    "confident": lambda rows: sorted(rows, key=lambda row: (-row.confidence, row.pair)),
    "source": lambda rows: sorted(rows, key=lambda row: (row.source_name.casefold(), row.pair)),
    "target": lambda rows: sorted(rows, key=lambda row: (row.target_name.casefold(), row.pair)),
}


@dataclass(frozen=True)
class Selection:
    """An empty field lets every row pass."""

    search: str = ""  # words, each somewhere in the names or IRIs
    status: str = ""
    relation: str = ""
    kind: str = ""
    bin: int | None = None
    least: float = 0  # confidence
    order: str = "queue"
    offset: int = 0
    limit: int = 50

    def __post_init__(self) -> None:
        if self.order not in ORDERS:
            raise InputError(f"There is no order '{self.order}'.{did_you_mean(self.order, ORDERS)}")
        if self.status not in ("", *STATUSES):
            raise InputError(f"There is no status '{self.status}'.{did_you_mean(self.status, STATUSES)}")
        if self.offset < 0 or not 0 < self.limit <= LONGEST_PAGE:
            raise InputError(f"A page starts at row 0 or later, and has 1 to {LONGEST_PAGE} rows.")


class Pages:
    def __init__(self, rows: Collection[Row], order: str) -> None:
        self._rows = ORDERS[order](rows)
        self._codes: dict[str, dict[str, int]] = {"status": {}, "relation": {}, "kind": {}}
        self._columns = {
            field: np.array([self._code(row, field) for row in self._rows], int) for field in self._codes
        }
        self._bins = np.array([row.bin for row in self._rows], int)
        self._confidences = np.array([row.confidence for row in self._rows], float)
        self._texts = [_searched(row) for row in self._rows]

    def replace(self, old: Row, new: Row) -> None:
        """In its place, so that nothing moves under the reviewer."""
        place = self._rows.index(old)
        self._rows[place], self._bins[place], self._texts[place] = new, new.bin, _searched(new)
        for field, column in self._columns.items():
            column[place] = self._code(new, field)

    def page(self, selection: Selection, members: Members | None) -> dict[str, Any]:
        """`members` keeps the pairs with an end among them. The histogram is of all bins."""
        kept, places = self._filtered(selection, members)
        offset = selection.offset
        if offset >= len(places):
            offset = max(len(places) - 1, 0) // selection.limit * selection.limit
        return {
            "rows": [self._rows[place]._asdict() for place in places[offset : offset + selection.limit]],
            "offset": offset,
            "total": len(places),
            "undecided": int(
                (self._columns["status"][places] == self._codes["status"].get("proposed")).sum()
            ),
            "histogram": np.bincount(self._bins[kept], minlength=BINS).tolist(),
            "relations": self._present("relation"),
            "kinds": self._present("kind"),
        }

    def selected(self, selection: Selection, members: Members | None) -> list[Row]:
        return [self._rows[place] for place in self._filtered(selection, members)[1].tolist()]

    def _filtered(self, selection: Selection, members: Members | None) -> tuple[Mask, Indices]:
        """The rows that pass whatever their bin, and the places of those that pass all."""
        kept = np.ones(len(self._rows), bool)
        for field, column in self._columns.items():
            if wanted := getattr(selection, field):
                kept &= column == self._codes[field].get(wanted, -1)
        kept &= self._confidences >= selection.least
        if members:
            kept &= np.array(
                [row.source in members[0] or row.target in members[1] for row in self._rows], bool
            )
        for word in set(selection.search.casefold().split()):
            kept[kept] = [word in self._texts[place] for place in np.flatnonzero(kept).tolist()]
        places = np.flatnonzero(kept if selection.bin is None else kept & (self._bins == selection.bin))
        return kept, places

    def _code(self, row: Row, field: str) -> int:
        codes = self._codes[field]
        return codes.setdefault(getattr(row, field), len(codes))

    def _present(self, field: str) -> list[str]:
        counts = np.bincount(self._columns[field], minlength=len(self._codes[field]))
        return sorted(value for value, code in self._codes[field].items() if value and counts[code])


def _searched(row: Row) -> str:
    return f"{row.source_name} {row.target_name} {row.source} {row.target}".casefold()
