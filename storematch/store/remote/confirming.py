"""Whether the single edits of a change were made. A server's "OK" does not show that."""

from collections.abc import Iterator
from typing import Any

from pyoxigraph import Literal, Quad

from storematch.model.vocabulary import XSD
from storematch.store import updates
from storematch.store.protocol import Change, Store, graph_of
from storematch.store.queries import bind, iri, query_text


def growth(change: Change, graph: str, content: list[Quad]) -> int:
    """How many statements the edits add to a graph's new content."""
    forgotten = {iri(subject) for place, subject in change.forget if place == graph}
    triples = {quad.triple for quad in content if quad.subject not in forgotten}
    triples -= {quad.triple for quad in change.delete if graph_of(quad) == graph}
    triples |= {quad.triple for quad in change.insert if graph_of(quad) == graph}
    return len(triples) - len(content)


def missed_edits(store: Store, change: Change) -> Iterator[str]:
    """Reads the edited subjects back, and names each graph in which they are not as they should be."""
    inserted, deleted = updates.by_graph(change.insert), updates.by_graph(change.delete)
    for graph in sorted({*inserted, *deleted, *(graph for graph, _ in change.forget)}):
        new, old = inserted.get(graph, []), deleted.get(graph, [])
        forgotten = {subject for place, subject in change.forget if place == graph}
        found = _about(store, graph, sorted({*forgotten, *(_row(quad)[0] for quad in new + old)}))
        # A server may spell a number or a date in its own way, so any will do for one.
        values = {_row(quad)[:2] for quad in new if is_value(quad.object)}
        wanted, unwanted = ({_row(q) for q in quads if not is_value(q.object)} for quads in (new, old))
        stale = (row for row in found - wanted if row[0] in forgotten or row in unwanted)
        if wanted - found or values - {row[:2] for row in found} or any(r[:2] not in values for r in stale):
            yield graph


def is_value(term: Any) -> bool:
    return isinstance(term, Literal) and not term.language and term.datatype.value != XSD + "string"


def _about(store: Store, graph: str, subjects: list[str]) -> set[tuple[str, ...]]:
    found: set[tuple[str, ...]] = set()
    for start in range(0, len(subjects), updates.SUBJECTS_PER_STEP):
        part = map(iri, subjects[start : start + updates.SUBJECTS_PER_STEP])
        table = store.select(bind(query_text("store/about-subjects"), "?subject", part), [graph])
        found.update(table.rows("subject", "predicate", "object"))
    return found


def _row(quad: Any) -> tuple[str, ...]:
    return quad.subject.value, quad.predicate.value, quad.object.value
