"""An alignment's rows in memory. They follow what others write to the store."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from functools import cached_property
from typing import Any

from storematch.model import Correspondence
from storematch.model.vocabulary import records_graph
from storematch.store.protocol import Store
from storematch.store.queries import query_text
from storematch.store.schema.catalog import now, read_catalog
from storematch.store.schema.verdicts import read_pair
from storematch.workflow.review.lease import fingerprint
from storematch.workflow.review.paging import Members, Pages, Selection
from storematch.workflow.review.rows import (
    STATUSES,
    Pair,
    Row,
    TermRows,
    one_for_each_pair,
    read_rows,
    unsure_records,
)

Marks = dict[Pair, set[tuple[str, str]]]  # the relation and status of each record that is not just proposed

MOST_CHANGES = 300  # past this many pairs, reading all again is quicker


class RowCache:
    def __init__(self, store: Store, name: str) -> None:
        self._name, self._run = name, read_catalog(store).alignment(name).run
        # Runs are dated to the second, so another that ends within this one could look the same.
        self._is_datable = self._run.ended != now()
        rows = read_rows(store, name)
        self.rows = one_for_each_pair(rows)
        self._marks = _marks((*row.pair, row.relation, row.status) for row in rows)
        self._fingerprint: str | None = None
        self._orders: dict[str, Pages] = {}

    @cached_property
    def by_term(self) -> TermRows:
        return TermRows(self.rows)

    def catch_up(self, store: Store) -> bool:
        """Take in verdicts and repairs. False if the rows must be read anew."""
        if read_catalog(store).alignment(self._name).run != self._run or not self._is_datable:
            return False
        graphs = [records_graph(self._name)]
        current = fingerprint(store, graphs)
        if current is None or current != self._fingerprint:
            table = store.select(query_text("review/decided"), graphs)
            unsure = unsure_records(store, self._name)
            lines = (
                line
                for line in table.rows("source", "target", "relation", "status")
                if line[:3] not in unsure
            )
            marks = _marks((*lines, *((*line, "unsure") for line in unsure)))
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
            for pages in self._orders.values() if old != new else ():
                pages.replace(old, new)
        elif old or new:
            self._orders = {}
        if new is None:
            self.rows.pop(pair, None)
            return None
        self.rows[pair] = new
        if old is None:
            self.by_term.add(pair)
        return records[new]

    def page(self, selection: Selection, members: Members | None = None) -> dict[str, Any]:
        return self._pages(selection.order).page(selection, members) | {"counts": self.counts()}

    def selected(self, selection: Selection, members: Members | None = None) -> list[Row]:
        """On all pages."""
        return self._pages(selection.order).selected(selection, members)

    def _pages(self, order: str) -> Pages:
        if order not in self._orders:
            self._orders[order] = Pages(self.rows.values(), order)
        return self._orders[order]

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
