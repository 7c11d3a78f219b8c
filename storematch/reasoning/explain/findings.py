"""Conflicts as plain data, for reports."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass

from storematch.model import Correspondence
from storematch.model.network import alignment_name
from storematch.owl.terms import THING, Term
from storematch.reasoning.conflicts.conflict import Conflict, Fault
from storematch.reasoning.explain.verbaliser import Verbaliser
from storematch.reasoning.merged_ontology import MergedOntology, is_witness


@dataclass(frozen=True)
class Pair:
    source: str
    relation: str
    target: str
    source_label: str
    target_label: str
    confidence: float
    accepted: bool

    @staticmethod
    def of(pair: Correspondence) -> "Pair":
        source, target = pair.source, pair.target
        values = (
            source.iri,
            pair.relation.value,
            target.iri,
            source.name,
            target.name,
            pair.confidence,
            pair.accepted,
        )
        return NetworkPair(*values, name) if (name := alignment_name(pair)) else Pair(*values)


@dataclass(frozen=True)
class NetworkPair(Pair):
    alignment: str


@dataclass(frozen=True)
class Finding:
    fault: str  # a value of `Fault`
    subject: str | None  # the IRI of the entity that suffers, where it has one
    message: str
    pairs: tuple[Pair, ...]  # they cannot all hold; none where the inputs alone are at fault


def finding(merged: MergedOntology, conflict: Conflict) -> Finding:
    subject = conflict.subject
    nameless = subject == THING or is_witness(subject) or subject.name.startswith("_:")
    pairs = tuple(Pair.of(merged.correspondences[member]) for member in sorted(conflict.members))
    return Finding(
        conflict.fault.value, None if nameless else subject.name, Verbaliser(merged).summary(conflict), pairs
    )


def distinct(conflicts: Iterable[Conflict]) -> list[Conflict]:
    """Without those that contain another's pairs. Of equals, the shortest proof is nearest to the root."""
    kept: list[Conflict] = []
    by_least: dict[int, list[frozenset[int]]] = defaultdict(list)
    inherited: dict[Term, Conflict] = {}
    for conflict in sorted(conflicts, key=lambda c: (len(c.members), not c.axioms, len(c.axioms), c.subject)):
        members = conflict.members
        if not members:
            inherited.setdefault(conflict.subject, conflict)
        elif conflict.fault is Fault.OVERLAP or not any(o <= members for m in members for o in by_least[m]):
            kept.append(conflict)
            by_least[min(members)].append(members)
    return [*dict.fromkeys(kept), *inherited.values()]


def findings(merged: MergedOntology, conflicts: Iterable[Conflict]) -> tuple[Finding, ...]:
    return tuple(finding(merged, conflict) for conflict in distinct(conflicts))
