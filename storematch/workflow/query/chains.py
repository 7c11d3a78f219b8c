"""What the terms of many ontologies become in one of them, along chains of alignments."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterator, Mapping

from storematch.model import Relation
from storematch.model.errors import warn
from storematch.model.iris import namespace
from storematch.workflow.network.reading import Network
from storematch.workflow.query.term_map import Link, TermMap

Links = Mapping[str, list[Link]]  # by alignment


def terms_by_ontology(network: Network, links: Links) -> dict[str, set[str]]:
    terms: dict[str, set[str]] = {title: set() for title in network.sides}
    for name, ends in network.ends.items():
        for end, title in enumerate(ends):
            terms[title].update(link[end] for link in links[name])
    return terms


def vocabulary_of(used: Collection[str], terms: Mapping[str, set[str]]) -> str | None:
    """The ontology with the most of these terms, or else of their namespaces. None for a tie."""
    spellings: list[Callable[[str], str]] = [str, namespace]
    for spelling in spellings:
        known = {title: set(map(spelling, own)) for title, own in terms.items()}
        counts = {title: sum(spelling(term) in own for term in used) for title, own in known.items()}
        most = max(counts.values())
        if most and len(best := [title for title, count in counts.items() if count == most]) == 1:
            return best[0]
    return None


def chained_map(network: Network, links: Links, into: str) -> TermMap:
    """A chain runs over equivalences and from narrower to broader, and ends at its first term of `into`."""
    if apart := sorted(network.sides.keys() - network.joined_to(into)):
        warn(f"No chain of these alignments leads from {', '.join(apart)} to {into}.")
    equal: dict[str, list[str]] = defaultdict(list)
    below: dict[str, list[str]] = defaultdict(list)  # equivalent terms too
    kinds: dict[str, str] = {}
    for source, target, relation, kind in (link for each in links.values() for link in each):
        kinds[source] = kinds[target] = kind
        if relation == Relation.EQUIVALENT:
            equal[source].append(target)
            equal[target].append(source)
        if relation != Relation.BROADER:
            below[target].append(source)
        if relation != Relation.NARROWER:
            below[source].append(target)
    own = terms_by_ontology(network, links)[into]

    def chained() -> Iterator[Link]:
        for term in own:
            for relation, steps in ((Relation.EQUIVALENT, equal), (Relation.NARROWER, below)):
                yield from ((other, term, relation, kinds[term]) for other in _reached(term, steps, own))

    return TermMap.of(chained(), into_target=True)


def _reached(start: str, steps: Mapping[str, list[str]], barred: set[str]) -> set[str]:
    found, pending = set[str](), [start]
    while pending:
        fresh = {term for term in steps.get(pending.pop(), ()) if term not in found and term not in barred}
        found |= fresh
        pending += fresh
    return found
