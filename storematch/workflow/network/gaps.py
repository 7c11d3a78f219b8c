"""Pairs that two equivalences imply, and that no alignment has a record of."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import asdict, dataclass
from itertools import combinations
from typing import Any

from storematch.formats.bridge import shared_kind
from storematch.model import Alignment, Correspondence, Entity, Evidence
from storematch.model.errors import warn
from storematch.model.reprs import short_repr
from storematch.model.vocabulary import SEMAPV
from storematch.reasoning.explain.findings import Pair
from storematch.runtime.collector import collector_paused
from storematch.runtime.progress import stage
from storematch.store.protocol import Change, Store
from storematch.store.schema.records import put_records
from storematch.store.schema.sizes import count_alignment
from storematch.workflow.alignments.composition import DIGITS
from storematch.workflow.network.clusters import equivalences
from storematch.workflow.network.reading import Names, Network, open_network, read_all

EVIDENCE = "network"  # the matcher that an offered pair names

Term = tuple[str, str]  # an ontology's title, and an IRI


@dataclass(frozen=True)
class Gap:
    """A pair that nothing joins, though each of its terms is equivalent to one term of a third ontology."""

    pair: Correspondence  # its confidence is the product of the best chain's two
    via: tuple[str, ...]  # those third terms
    ontologies: tuple[str, str]
    alignment: str | None  # where it belongs; None if none joins the two ontologies
    contested: bool  # one of its terms has another equivalent in that alignment

    __repr__ = short_repr

    def to_json(self) -> dict[str, Any]:
        return asdict(Pair.of(self.pair)) | {key: value for key, value in vars(self).items() if key != "pair"}


def gaps(store: Store, names: Names, offer: bool = False) -> list[Gap]:
    """With `offer`, each joins its alignment as a proposed pair."""
    network = open_network(store, names)
    alignments = read_all(store, list(network.ends))
    with stage("gaps"):
        found = gaps_of(network, alignments)
    if offer:
        _offer(store, alignments, found)
    return found


def fill_gaps(store: Store, names: Names) -> int:
    """Proposes those whose terms have no other partner, and tells how many."""
    network = open_network(store, names)
    alignments, taken, chosen = read_all(store, list(network.ends)), set[tuple[str, str]](), []
    for gap in gaps_of(network, alignments):
        terms = {(gap.alignment or "", iri) for iri in gap.pair.pair}
        if gap.alignment and not gap.contested and taken.isdisjoint(terms):
            taken |= terms
            chosen.append(gap)
    _offer(store, alignments, chosen)
    return len(chosen)


@collector_paused()
def gaps_of(network: Network, alignments: Mapping[str, Alignment]) -> list[Gap]:
    """The best supported first. A verdict or a repair that spoke against a pair is respected."""
    recorded = {frozenset(record.pair) for each in alignments.values() for record in each.records}
    between = {ends: name for name, ends in reversed(network.ends.items())}
    equated = {name: {key for pair in each for key in pair.equated} for name, each in alignments.items()}
    marked = {name: {mark.key for mark in each.no_matches} for name, each in alignments.items()}
    entities, partners = _partners(network, alignments)
    chains: dict[tuple[Term, Term], dict[str, float]] = defaultdict(dict)
    for (_, middle), others in partners.items():
        for first, second in combinations(sorted(others), 2):
            if first[0] != second[0] and first[1] != second[1] and {first[1], second[1]} not in recorded:
                turn = (first[0], second[0]) not in between and (second[0], first[0]) in between
                chains[(second, first) if turn else (first, second)][middle] = others[first] * others[second]
    found = []
    for (source, target), via in chains.items():
        name, keys = between.get((source[0], target[0])), {("source", source[1]), ("target", target[1])}
        if name is None or keys.isdisjoint(marked[name]):
            pair = _chained(entities[source], entities[target], round(max(via.values()), DIGITS))
            contested = name is not None and not keys.isdisjoint(equated[name])
            found.append(Gap(pair, tuple(sorted(via)), (source[0], target[0]), name, contested))
    return sorted(found, key=lambda gap: (gap.contested, -len(gap.via), -gap.pair.confidence, gap.pair.pair))


def _partners(
    network: Network, alignments: Mapping[str, Alignment]
) -> tuple[dict[Term, Entity], dict[Term, dict[Term, float]]]:
    entities: dict[Term, Entity] = {}
    partners: dict[Term, dict[Term, float]] = defaultdict(dict)
    for pair, name in equivalences(alignments):
        source, target = zip(network.ends[name], pair.pair, strict=True)
        is_offer = not pair.accepted and any(evidence.matcher == EVIDENCE for evidence in pair.evidence)
        if shared_kind(pair) and source[0] != target[0] and not is_offer:  # an offer is no new evidence
            entities[source], entities[target] = pair.source, pair.target
            confidence = max(1 if pair.accepted else pair.confidence, partners[source].get(target, 0))
            partners[source][target] = partners[target][source] = confidence
    return entities, partners


def _chained(source: Entity, target: Entity, confidence: float) -> Correspondence:
    evidence, justification = (Evidence(EVIDENCE, confidence),), SEMAPV + "MappingChaining"
    return Correspondence(
        source, target, confidence=confidence, justification=justification, evidence=evidence
    )


def _offer(store: Store, alignments: Mapping[str, Alignment], found: Iterable[Gap]) -> None:
    offers: dict[str | None, list[Correspondence]] = defaultdict(list)
    for gap in found:
        offers[gap.alignment].append(gap.pair)
    if homeless := offers.pop(None, None):
        warn(f"Pairs that were not offered, as no alignment joins their two ontologies: {len(homeless):,}.")
    change = Change()
    for name in filter(None, offers):
        put_records(change, name, alignments[name].with_records([*alignments[name].records, *offers[name]]))
        count_alignment(store, change, name)
    if offers:
        with stage("writing"):
            store.write(change)
