"""What storematch needs from a triple store."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from typing import Protocol

import pyoxigraph
from pyoxigraph import NamedNode, Quad, QueryBoolean, QuerySolutions, QueryTriples, Triple

from storematch.model.scope import DEFAULT_GRAPH
from storematch.runtime.cores import usable_cores
from storematch.store.settings import Stated

Results = QuerySolutions | QueryTriples | QueryBoolean
Filler = Callable[[pyoxigraph.Store, NamedNode], None]  # puts a graph's content into empty scratch space


@dataclass(frozen=True)
class Table:
    """A SELECT's answer by column, in no set order and perhaps with repeated rows.

    A cell is an IRI, a literal's lexical form, `_:` and a blank node's label, or "" where unbound. Labels
    hold within one table only. A query that needs a language or a datatype selects it as a column.
    """

    columns: dict[str, list[str]]

    def __getitem__(self, variable: str) -> list[str]:
        return self.columns[variable]

    def __len__(self) -> int:
        return len(next(iter(self.columns.values()), ()))

    def rows(self, *variables: str) -> Iterator[tuple[str, ...]]:
        return zip(*(self.columns[variable] for variable in variables or self.columns), strict=True)


@dataclass
class Change:
    """Edits that are made together or not at all, in the order of these fields."""

    drop: list[str] = field(default_factory=list)  # graphs
    replace: dict[str, Filler] = field(default_factory=dict)  # graphs, with their whole new content
    forget: list[tuple[str, str]] = field(default_factory=list)  # in this graph, all about this subject
    delete: list[Quad] = field(default_factory=list)  # without blank nodes
    insert: list[Quad] = field(default_factory=list)  # without blank nodes

    def fillings(self) -> Iterator[tuple[str, Filler]]:
        """`replace` in order. A filler may add to the change, as an ontology tells its imports only then."""
        done: set[str] = set()
        while pending := [graph for graph in self.replace if graph not in done]:
            done.update(pending)
            yield from ((graph, self.replace[graph]) for graph in pending)

    @property
    def graphs(self) -> set[str]:
        """All that it touches."""
        edited = map(graph_of, (*self.delete, *self.insert))
        return {*self.drop, *self.replace, *(graph for graph, _ in self.forget), *edited}


def graph_of(quad: Quad) -> str:
    graph = quad.graph_name
    if isinstance(graph, NamedNode):
        return graph.value
    return DEFAULT_GRAPH if isinstance(graph, pyoxigraph.DefaultGraph) else str(graph)


def filled_with(triples: Callable[[], Iterable[Triple]]) -> Filler:
    def fill(store: pyoxigraph.Store, graph: NamedNode) -> None:
        store.bulk_extend(Quad(t.subject, t.predicate, t.object, graph) for t in triples())

    return fill


PART = 200_000  # statements; Oxigraph loads one text on one core, and holds it all in memory
MOST_LOADERS = 4


class Statements:
    """A filler whose statements are known beforehand, as lines of N-Triples with no repeats.

    Text crosses into Oxigraph several times faster than quads do.
    """

    def __init__(self, lines: Iterable[str]) -> None:
        listed = list(lines)
        self.count = len(listed)
        self._parts = ["".join(listed[at : at + PART]) for at in range(0, len(listed), PART)]

    @property
    def text(self) -> str:
        return "".join(self._parts)

    def __call__(self, store: pyoxigraph.Store, graph: NamedNode) -> None:
        def load(text: str) -> None:
            # Lenient, as each term was checked when it was made.
            store.bulk_load(text, pyoxigraph.RdfFormat.N_TRIPLES, to_graph=graph, lenient=True)

        # Each load has blank nodes of its own.
        if len(self._parts) < 2 or any("_:" in part for part in self._parts):
            return load(self.text)
        with ThreadPoolExecutor(min(usable_cores(), MOST_LOADERS)) as pool:
            list(pool.map(load, self._parts))


class Store(Protocol):
    """Methods that read may be called from several threads at once."""

    @property
    def location(self) -> str | None:
        """A folder or a URL, free of secrets; None for a store that cannot be opened again."""

    @property
    def settings(self) -> Stated:
        """What it was opened with. The stores of its alignments' sides are opened with the same."""

    def select(self, query: str, graphs: Sequence[str] | None = None) -> Table:
        """The whole answer, with the union of `graphs` as the default graph. None: the store's dataset."""

    def query(self, query: str, graphs: Sequence[str] | None = None) -> Results:
        """Any read query, with full terms. Unless graphs are given, the default graph is the union of all."""

    def triples(self, graph: str) -> Iterator[Triple]:
        """All of a graph."""

    def quads(self) -> Iterator[Quad]:
        """All of the store. A blank node that graphs share has one label."""

    def sizes(self) -> dict[str, int]:
        """The statements in each graph that has any, but for a server's own graphs."""

    def write(self, change: Change) -> None: ...

    def optimize(self) -> None:
        """Give back the space of what was deleted, where the store lets us."""

    def close(self) -> None: ...
