"""One line of the review table for each pair, and the order in which pairs deserve a look."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Mapping
from typing import NamedTuple

from storematch.model import Correspondence
from storematch.model.entity import local_name
from storematch.model.vocabulary import records_graph
from storematch.store.protocol import Store
from storematch.store.queries import query_text
from storematch.workflow.review.versions import REPLACEMENT

Pair = tuple[str, str]

# Of a pair's several records, the first in this order shows.
STATUSES = ("accepted", "proposed", "unsure", "rejected", "removed")
BINS = 20


class Row(NamedTuple):
    source: str
    target: str
    source_name: str
    target_name: str
    relation: str
    status: str
    kind: str
    confidence: float
    runner_up: float  # the score of the best candidate that lost to it
    offered: bool  # in place of an accepted pair whose term was retired
    holds: bool

    @classmethod
    def of(cls, record: Correspondence) -> "Row":
        offered = any(evidence.matcher == REPLACEMENT for evidence in record.evidence)
        source, target, status = record.source, record.target, record.status
        names, kind = (source.name, target.name), str(source.kind or "")
        scores = record.confidence, record.runners_up[0].score if record.runners_up else 0.0
        return cls(*record.pair, *names, str(record.relation), status, kind, *scores, offered, record.holds)

    @property
    def pair(self) -> Pair:
        return self.source, self.target

    @property
    def bin(self) -> int:
        """Its bar of the histogram."""
        return min(int(self.confidence * BINS + 1e-9), BINS - 1)


class TermRows:
    """Rows by term. It follows changes to `rows`, if it is told of each new pair."""

    def __init__(self, rows: Mapping[Pair, Row]) -> None:
        self.rows = rows
        self._pairs: dict[tuple[int, str], set[Pair]] = defaultdict(set)
        for pair in rows:
            self.add(pair)

    def add(self, pair: Pair) -> None:
        for term in enumerate(pair):
            self._pairs[term].add(pair)

    def of(self, end: int, iri: str) -> list[Row]:
        """`end` is 0 for a term of the source, and 1 for one of the target."""
        return [self.rows[pair] for pair in sorted(self._pairs.get((end, iri), ())) if pair in self.rows]


def read_rows(store: Store, name: str) -> list[Row]:
    """Several times quicker than reading the records whole."""
    graphs = [records_graph(name)]
    offers = set(store.select(query_text("review/offers"), graphs).rows("source", "target"))
    unsure = unsure_records(store, name)
    table = store.select(query_text("review/rows"), graphs)
    columns = ("source", "target", "sourceLabel", "targetLabel", "relation", "status", "kind")
    lines = table.rows(*columns, "confidence", "runnerUp")
    return [
        Row(
            source,
            target,
            first or local_name(source),
            second or local_name(target),
            relation,
            "unsure" if (source, target, relation) in unsure else status,
            kind,
            float(confidence or 1),
            float(runner_up or 0),
            (source, target) in offers,
            status in ("accepted", "proposed"),
        )
        for source, target, first, second, relation, status, kind, confidence, runner_up in lines
    ]


def unsure_records(store: Store, name: str) -> set[tuple[str, ...]]:
    """Each by its source, target and relation. Their stored status says only whether they hold."""
    table = store.select(query_text("review/unsure"), [records_graph(name)])
    return set(table.rows("source", "target", "relation"))


def one_for_each_pair(rows: Iterable[Row]) -> dict[Pair, Row]:
    """A verdict is about a pair, though a file may have listed it several times."""
    chosen: dict[Pair, Row] = {}
    for row in rows:
        other = chosen.setdefault(row.pair, row)
        if other is not row:
            chosen[row.pair] = min(row, other, key=lambda r: (STATUSES.index(r.status), r))
    return chosen


def queue(rows: Collection[Row]) -> list[Row]:
    """Offers, then the pairs whose confidence leads the runner-up's by least.

    Where these tie, as all do in many files, a pair that shares a term goes first, then unlike names.
    """
    sources, targets = Counter(row.source for row in rows), Counter(row.target for row in rows)

    def place(row: Row) -> tuple[object, ...]:
        alone = sources[row.source] == targets[row.target] == 1
        alike = _letters(row.source_name) == _letters(row.target_name)
        return not row.offered, row.confidence - row.runner_up, alone, alike, row.source, row.target

    return sorted(rows, key=place)


def histogram(rows: Iterable[Row]) -> list[int]:
    counts = Counter(row.bin for row in rows)
    return [counts[place] for place in range(BINS)]


def _letters(name: str) -> str:
    return name.casefold().replace("_", "").replace("-", "").replace(" ", "")
