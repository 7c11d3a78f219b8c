"""The chain of equivalences between two terms."""

from collections import defaultdict
from collections.abc import Iterable

from storematch.model import Correspondence, Relation


def path_between(pairs: Iterable[Correspondence], start: str, end: str) -> list[Correspondence]:
    """A shortest one, in order from `start`; empty if there is none."""
    links: dict[str, list[tuple[str, Correspondence]]] = defaultdict(list)
    for pair in sorted(pairs, key=lambda pair: (-pair.confidence, pair.pair)):
        if pair.relation is Relation.EQUIVALENT:
            links[pair.source.iri].append((pair.target.iri, pair))
            links[pair.target.iri].append((pair.source.iri, pair))
    onward: dict[str, tuple[str, Correspondence]] = {}
    reached = [end]
    for term in reached:
        for other, pair in links[term]:
            if other != end and other not in onward:
                onward[other] = term, pair
                reached.append(other)
    path = []
    while start in onward:
        start, pair = onward[start]
        path.append(pair)
    return path
