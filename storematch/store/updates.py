"""The steps of the one update request that makes a change visible."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

from pyoxigraph import Quad

from storematch.model.scope import DEFAULT_GRAPH
from storematch.model.vocabulary import alignment_graph, blocks_graph, records_graph
from storematch.store.protocol import graph_of
from storematch.store.queries import aim, bind, iri, query_text, state

SUBJECTS_PER_STEP = 100  # Virtuoso compiles a VALUES block slowly, and refuses a long one


def request(steps: Iterable[str]) -> str:
    return ";\n".join(steps)


def drop(graph: str) -> str:
    return aim(query_text("store/drop-graph"), graph=graph)


def clear(graph: str) -> str:
    return aim(query_text("store/clear-graph"), graph=graph)


def clear_part(graph: str, statements: int) -> str:
    return aim(query_text("store/clear-part").replace("LIMIT 1", f"LIMIT {statements:d}"), graph=graph)


def move(staged: str, graph: str) -> str:
    return aim(query_text("store/move-graph"), staged=staged, graph=graph)


def add(staged: str, graph: str) -> str:
    return aim(query_text("store/add-graph"), staged=staged, graph=graph)


def copy(staged: str, graph: str) -> str:
    """`add` in the plainest words."""
    name = "store/copy-to-default" if graph == DEFAULT_GRAPH else "store/copy-statements"
    return aim(query_text(name), staged=staged, graph=graph)


def subtract(staged: str, graph: str) -> str:
    return aim(query_text("store/subtract-graph"), staged=staged, graph=graph)


def forget(subjects: Sequence[tuple[str, str]]) -> Iterator[str]:
    rows = [(iri(graph), iri(subject)) for graph, subject in dict.fromkeys(subjects)]
    for start in range(0, len(rows), SUBJECTS_PER_STEP):
        part = rows[start : start + SUBJECTS_PER_STEP]
        yield bind(query_text("store/forget-subjects"), "?graph ?subject", part)


def insert(quads: Iterable[Quad]) -> Iterator[str]:
    return (state(query_text("store/insert-data"), {graph: part}) for graph, part in by_graph(quads).items())


def delete(quads: Iterable[Quad]) -> Iterator[str]:
    return (state(query_text("store/delete-data"), {graph: part}) for graph, part in by_graph(quads).items())


def replace(graph: str, quads: Iterable[Quad]) -> list[str]:
    """Blank nodes get new labels, so other graphs cannot share them."""
    return [drop(graph), state(query_text("store/insert-data"), {graph: quads})]


def replace_by_lines(graph: str, n_triples: str) -> list[str]:
    return [drop(graph), state(query_text("store/insert-data"), {graph: n_triples})]


def is_result(graph: str) -> bool:
    """An alignment's or a block matching's: small enough for `replace`, and sharing no blank nodes."""
    return graph.startswith((alignment_graph(""), records_graph(""), blocks_graph("")))


def by_graph(quads: Iterable[Quad]) -> dict[str, list[Quad]]:
    """Virtuoso fails on a step that changes several graphs."""
    graphs = defaultdict(list)
    for quad in quads:
        graphs[graph_of(quad)].append(quad)
    return graphs
