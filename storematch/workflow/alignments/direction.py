"""Which way an alignment runs, and which of its sides a query or some data is written in."""

from collections.abc import Callable, Collection, Container, Iterable
from dataclasses import replace

from storematch.formats.alignments.rows import turned_metadata
from storematch.model import Alignment, Correspondence, InputError
from storematch.model.errors import warn
from storematch.model.iris import namespace
from storematch.store.protocol import Store
from storematch.store.schema.catalog import read_catalog


def runs_backwards(pairs: Iterable[Correspondence], sources: Container[str], targets: Container[str]) -> bool:
    """Whether more of the pairs' terms would be on their own side if the pairs were turned round."""
    ends = (pair.pair for pair in pairs)
    return sum((s in targets) + (t in sources) - (s in sources) - (t in targets) for s, t in ends) > 0


def runs_against(pairs: Iterable[Correspondence], others: Collection[Correspondence]) -> bool:
    return runs_backwards(pairs, {c.source.iri for c in others}, {c.target.iri for c in others})


def flipped(alignment: Alignment) -> Alignment:
    """From target to source, with what the file said of each side."""
    return replace(alignment.reversed(), metadata=turned_metadata(alignment.metadata))


def is_target(store: Store, name: str, side: str | None) -> bool | None:
    """Whether "source", "target" or an ontology's name means the target. None if no side is named."""
    catalog = read_catalog(store)
    alignment = catalog.alignment(name)
    if side is None or side in ("source", "target"):
        return None if side is None else side == "target"
    graph = catalog.ontologies[side].graph if side in catalog.ontologies else side
    if graph not in (*alignment.source.graphs, *alignment.target.graphs):
        raise InputError(f"'{side}' is no side of '{name}'. Give source, target, or the name of one of them.")
    return graph in alignment.target.graphs


def leans_to_target(used: Iterable[str], sources: set[str], targets: set[str]) -> bool | None:
    """By the terms themselves, and failing that by their namespaces. None for a tie."""
    spellings: list[Callable[[str], str]] = [str, namespace]
    for spelling in spellings:
        first, second = set(map(spelling, sources)), set(map(spelling, targets))
        if lead := sum((term in second) - (term in first) for term in map(spelling, used)):
            return lead > 0
    return None


def facing(first: Alignment, second: Alignment) -> tuple[Alignment, Alignment]:
    """So that the first's targets are the second's sources, whichever way their files run."""
    for turn_first, turn_second in ((False, False), (False, True), (True, False), (True, True)):
        ends = {c.pair[not turn_first] for c in first}
        if any(c.pair[turn_second] in ends for c in second):
            if turned := [name for name, turn in (("first", turn_first), ("second", turn_second)) if turn]:
                warn(f"Read the {' and the '.join(turned)} alignment backwards, so that the two meet.")
            return first.reversed() if turn_first else first, second.reversed() if turn_second else second
    warn("The two alignments have no entity in common.")
    return first, second


def each_facing(first: Alignment, second: Alignment) -> tuple[Alignment, Alignment]:
    """A file may run both ways. The third ontology is known by the namespaces in which the two meet."""
    middle = set(map(namespace, {c.target.iri for c in first} & {c.source.iri for c in second}))

    def turned(alignment: Alignment, inner: int, name: str) -> Alignment:
        def is_backwards(c: Correspondence) -> bool:
            return namespace(c.pair[inner]) not in middle and namespace(c.pair[1 - inner]) in middle

        if count := sum(c.reversible and is_backwards(c) for c in alignment):
            warn(f"Turned round {count:,} pairs of the {name} alignment, which ran against its others.")
        return alignment.with_records(c.reversed() if is_backwards(c) else c for c in alignment)

    return turned(first, 1, "first"), turned(second, 0, "second")
