"""Which side of an alignment a query or some data is written in."""

import re
from collections.abc import Callable, Iterable

from storematch.model import InputError
from storematch.store.protocol import Store
from storematch.store.schema.catalog import read_catalog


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


def namespace(iri: str) -> str:
    """With an OBO identifier's prefix, as all OBO ontologies share what comes before it."""
    return re.sub(r"(?<=_)\d+$|(?<=[#/:])(?![A-Za-z]+_\d+$)[^#/:]*$", "", iri)
