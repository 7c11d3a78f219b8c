"""The groups of terms that equivalences join across alignments."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import asdict, dataclass, field
from typing import Any, cast

from storematch.formats.bridge import shared_kind
from storematch.model import Alignment, Correspondence, Relation
from storematch.model.network import in_alignment
from storematch.model.reprs import short_repr
from storematch.reasoning.explain.findings import NetworkPair, Pair
from storematch.runtime.collector import collector_paused
from storematch.workflow.network.reading import Network

Link = tuple[Correspondence, str]  # an equivalence, and its alignment's name


@dataclass(frozen=True)
class Clash:
    """Two terms of one ontology in one cluster."""

    ontology: str
    terms: tuple[str, str]
    weakest_link: NetworkPair  # on the strongest chain between them


@dataclass(frozen=True)
class Cluster:
    """Terms that a chain of equivalences joins."""

    members: tuple[str, ...]  # IRIs, in the order of preference
    labels: Mapping[str, str]
    ontologies: Mapping[str, tuple[str, ...]]  # of each member; several may share an IRI
    replaced_by: Mapping[str, str]  # what a member becomes in a merge or a translation, unless it stays
    clashes: tuple[Clash, ...]  # the weakest link first

    __repr__ = short_repr

    @property
    def representative(self) -> str:
        return self.members[0]

    @property
    def flagged(self) -> bool:
        return bool(self.clashes)

    def to_json(self) -> dict[str, Any]:
        derived = {"representative": self.representative, "flagged": self.flagged}
        return vars(self) | derived | {"clashes": [asdict(clash) for clash in self.clashes]}


@dataclass(eq=False, slots=True)
class _Group:
    members: list[str]
    by_ontology: dict[str, str]  # one member of each
    links: list[Link] = field(default_factory=list)
    clashes: list[Clash] = field(default_factory=list)


@collector_paused()
def clusters_of(
    network: Network, alignments: Mapping[str, Alignment], prefer: Sequence[str] = ()
) -> list[Cluster]:
    """`prefer` names the ontologies that give the representatives. The others follow, by name."""
    order = list(dict.fromkeys([*map(network.ontology, prefer), *sorted(network.sides)]))
    links = equivalences(alignments)
    homes: dict[str, set[str]] = defaultdict(set)
    labels: dict[str, str] = {}
    for pair, name in links:
        for entity, title in zip((pair.source, pair.target), network.ends[name], strict=True):
            homes[entity.iri].add(title)
            labels[entity.iri] = entity.name
    places = {title: place for place, title in enumerate(order)}
    ranks = {iri: (min(map(places.__getitem__, titles)), iri) for iri, titles in homes.items()}

    def cluster(group: _Group) -> Cluster:
        members = sorted(group.members, key=ranks.__getitem__)
        alike = [link for link in group.links if shared_kind(link[0])]
        whole = not group.clashes and len(alike) == len(group.links)
        parts = [group] if whole else _groups(alike, homes, apart=order[ranks[members[0]][0]])
        heads = {
            iri: head for p in parts for head in [min(p.members, key=ranks.__getitem__)] for iri in p.members
        }
        return Cluster(
            tuple(members),
            {iri: labels[iri] for iri in members},
            {iri: tuple(sorted(homes[iri])) for iri in members},
            {iri: heads[iri] for iri in members if heads.get(iri, iri) != iri},
            tuple(sorted(group.clashes, key=lambda c: (c.weakest_link.accepted, c.weakest_link.confidence))),
        )

    return sorted(map(cluster, _groups(links, homes)), key=lambda c: (not c.flagged, c.representative))


def equivalences(alignments: Mapping[str, Alignment]) -> list[Link]:
    """Those that hold. Between SKOS concepts they are the exact matches."""
    return [
        (pair, name)
        for name, alignment in alignments.items()
        for pair in alignment
        if pair.relation is Relation.EQUIVALENT and pair.source.iri != pair.target.iri
    ]


def replacements(clusters: Iterable[Cluster]) -> dict[str, str]:
    return {lost: kept for cluster in clusters for lost, kept in cluster.replaced_by.items()}


def _groups(links: Iterable[Link], homes: Mapping[str, set[str]], apart: str | None = None) -> list[_Group]:
    """Strong links go first, so the one that unites two groups is the weakest on the best chain across.

    Two terms of the ontology `apart` are never united.
    """
    groups: dict[str, _Group] = {}
    for link in sorted(links, key=lambda link: (not link[0].accepted, -link[0].confidence, link[0].pair)):
        for iri in link[0].pair:
            if iri not in groups:
                groups[iri] = _Group([iri], dict.fromkeys(homes[iri], iri))
        small, large = sorted((groups[iri] for iri in link[0].pair), key=lambda group: len(group.members))
        if small is not large:
            shared = sorted(small.by_ontology.keys() & large.by_ontology.keys())
            if apart in shared:
                continue
            for title in shared:
                first, second = sorted((small.by_ontology[title], large.by_ontology[title]))
                weakest = cast(NetworkPair, Pair.of(in_alignment(*link)))
                large.clashes.append(Clash(title, (first, second), weakest))
            large.members += small.members
            large.links += small.links
            large.clashes += small.clashes
            large.by_ontology.update(small.by_ontology)
            groups.update(dict.fromkeys(small.members, large))
        large.links.append(link)
    return list(dict.fromkeys(groups.values()))
