"""An alignment's rows in memory, to search, filter and page. It follows what others write to the store."""

from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterable
from dataclasses import dataclass
from typing import Any

from storematch.model import Correspondence, InputError
from storematch.model.errors import did_you_mean
from storematch.model.vocabulary import records_graph
from storematch.store.catalog import now, read_catalog
from storematch.store.protocol import Store
from storematch.store.queries import query_text
from storematch.store.verdicts import read_pair
from storematch.workflow.review.lease import fingerprint
from storematch.workflow.review.rows import (
    STATUSES,
    Pair,
    Row,
    histogram,
    one_for_each_pair,
    queue,
    read_rows,
)

Marks = dict[Pair, set[tuple[str, str]]]  # the relation and status of each record that is not just proposed

MOST_CHANGES = 300  # past this many pairs, reading all again is quicker
LONGEST_PAGE = 500

ORDERS: dict[str, Callable[[Collection[Row]], list[Row]]] = {
    "queue": queue,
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


class Sheet:
    def __init__(self, store: Store, name: str) -> None:
        self._name, self._run = name, read_catalog(store).alignment(name).run
        # Runs are dated to the second, so another that ends within this one could look the same.
        self._is_datable = self._run.ended != now()
        rows = read_rows(store, name)
        self.rows = one_for_each_pair(rows)
        self._marks = _marks((*row.pair, row.relation, row.status) for row in rows)
        self._fingerprint: str | None = None
        self._orders: dict[str, list[Row]] = {}

    def catch_up(self, store: Store) -> bool:
        """Take in verdicts and repairs. False if the sheet must be read anew."""
        if read_catalog(store).alignment(self._name).run != self._run or not self._is_datable:
            return False
        graphs = [records_graph(self._name)]
        current = fingerprint(store, graphs)
        if current is None or current != self._fingerprint:
            table = store.select(query_text("review/decided"), graphs)
            marks = _marks(table.rows("source", "target", "relation", "status"))
            changed = [pair for pair in {*marks, *self._marks} if marks.get(pair) != self._marks.get(pair)]
            if len(changed) > MOST_CHANGES:
                return False
            for pair in changed:
                self.reread(store, pair)
            self._fingerprint = current
        return True

    def take_in(self, store: Store, pair: Pair, before: str | None) -> None:
        """After our own verdict. `before` is the fingerprint that the records had until then."""
        self.reread(store, pair)
        if before == self._fingerprint:
            self._fingerprint = fingerprint(store, [records_graph(self._name)])

    def reread(self, store: Store, pair: Pair) -> Correspondence | None:
        """The record that the pair's row shows."""
        records = {Row.of(r.correspondence): r.correspondence for r in read_pair(store, self._name, pair)}
        self._marks.pop(pair, None)
        self._marks |= _marks((*pair, row.relation, row.status) for row in records)
        old, new = self.rows.get(pair), one_for_each_pair(records).get(pair)
        if old and new:
            for rows in self._orders.values() if old != new else ():
                rows[rows.index(old)] = new  # in its place, so that nothing moves under the reviewer
        elif old or new:
            self._orders = {}
        if new is None:
            self.rows.pop(pair, None)
            return None
        self.rows[pair] = new
        return records[new]

    def page(self, selection: Selection, members: tuple[set[str], set[str]] | None = None) -> dict[str, Any]:
        """`members` keeps the pairs with an end among these sources or targets."""
        if selection.order not in self._orders:
            self._orders[selection.order] = ORDERS[selection.order](self.rows.values())
        rows = self._orders[selection.order]
        for field in ("status", "relation", "kind"):
            if wanted := getattr(selection, field):
                column = Row._fields.index(field)
                rows = [row for row in rows if row[column] == wanted]
        if members:
            rows = [row for row in rows if row.source in members[0] or row.target in members[1]]
        for word in selection.search.casefold().split():
            rows = [row for row in rows if word in " ".join(row[:4]).casefold()]
        bars = histogram(rows)
        if selection.bin is not None:
            rows = [row for row in rows if row.bin == selection.bin]
        offset = selection.offset
        if offset >= len(rows):
            offset = max(len(rows) - 1, 0) // selection.limit * selection.limit
        return {
            "rows": [row._asdict() for row in rows[offset : offset + selection.limit]],
            "offset": offset,
            "total": len(rows),
            "histogram": bars,
            "counts": self.counts(),
            "relations": sorted({row.relation for row in self.rows.values()}),
            "kinds": sorted({row.kind for row in self.rows.values()} - {""}),
        }

    def counts(self) -> dict[str, int]:
        counts = Counter(self.rows[pair].status for pair in self._marks)
        return {status: counts[status] for status in STATUSES} | {
            "proposed": len(self.rows) - counts.total() + counts["proposed"]
        }

    def sharing_a_term(self, pair: Pair) -> list[Row]:
        source, target = pair
        return sorted(row for (s, t), row in self.rows.items() if (s == source) != (t == target))


def _marks(records: Iterable[tuple[str, ...]]) -> Marks:
    marks = defaultdict(set)
    for source, target, relation, status in records:
        if status != "proposed":
            marks[source, target].add((relation, status))
    return dict(marks)
