"""Any number of ontologies and their bridge axioms, as one list of axioms that know their origin."""

from collections import Counter
from collections.abc import Container, Sequence
from functools import cached_property
from typing import Any

from storematch.features.entities import entities
from storematch.features.logic import axioms_of
from storematch.features.names import look_up
from storematch.features.ontology import Ontology, recall, remember
from storematch.formats.bridge import PART_PROPERTIES, WITNESS, bridge_triples, digest, shared_kind
from storematch.model import Correspondence, Entity, Kind, Relation
from storematch.model.network import alignment_name
from storematch.model.vocabulary import SKOS
from storematch.owl.reading import Reader
from storematch.owl.terms import Term, in_use, term

# An axiom's owner is its correspondence's number, or the complement (~) of its ontology's place.
SOURCE, TARGET = ~0, ~1

OPS = {Kind.CLASS: "class", Kind.OBJECT_PROPERTY: "object", Kind.DATA_PROPERTY: "data"}


class MergedOntology:
    def __init__(self, ontologies: Sequence[Ontology], correspondences: Sequence[Correspondence]) -> None:
        """The correspondences may come from any number of alignments. An alignment's source comes first."""
        self.ontologies, self.correspondences = tuple(ontologies), correspondences

    @property
    def is_network(self) -> bool:
        """Whether "source", "target" and "alignment" no longer tell which one is meant."""
        return len(self.ontologies) > 2 or any(map(alignment_name, self.correspondences[:1]))

    @cached_property
    def _owned(self) -> tuple[list[Term], list[int]]:
        inputs: dict[Term, int] = {}
        for place, ontology in enumerate(self.ontologies):
            for axiom in axioms_of(ontology).axioms:
                inputs.setdefault(axiom, ~place)
        bridges = _bridge_axioms(self.correspondences)
        return [*inputs, *(a for a, _ in bridges)], [*inputs.values(), *(owner for _, owner in bridges)]

    @property
    def axioms(self) -> list[Term]:
        return self._owned[0]

    @property
    def owners(self) -> list[int]:
        return self._owned[1]

    @property
    def skipped(self) -> Counter[str]:
        return sum((axioms_of(ontology).skipped for ontology in self.ontologies), Counter())

    def without(self, removed: Container[int]) -> list[Term]:
        return [axiom for axiom, owner in zip(*self._owned, strict=True) if owner not in removed]

    @cached_property
    def _homes(self) -> dict[str, list[Ontology]]:
        """In a network, asking each ontology for each term would cost too much."""
        homes: dict[str, list[Ontology]] = {}
        for ontology in self.ontologies:
            for iri in entities(ontology).iris:
                homes.setdefault(iri, []).append(ontology)
        return homes

    def entity(self, iri: str) -> Entity:
        homes = self._homes.get(iri, ()) if self.is_network else self.ontologies
        return next(filter(None, (look_up(ontology, [iri])[0] for ontology in homes)), Entity(iri))

    def home(self, iri: str) -> str | None:
        """The title of the ontology that has the term, if only one does."""
        homes = self._homes.get(iri, ())
        return homes[0].title if len(homes) == 1 else None

    def recall(self, key: object) -> Any:
        """What was remembered of these ontologies as they are now, whatever the pairs; or None."""
        return recall(self.ontologies, key)

    def remember(self, key: object, value: object) -> None:
        remember(self.ontologies, key, value)


class AllBut:
    """The set of all correspondences but these."""

    def __init__(self, kept: Container[int] = ()) -> None:
        self._kept = kept

    def __contains__(self, owner: object) -> bool:
        return isinstance(owner, int) and owner >= 0 and owner not in self._kept


def is_witness(entity: Term) -> bool:
    return entity.name.startswith(WITNESS)


def witness_of(overlap: Correspondence) -> Term:
    return Term("class", (), WITNESS + digest(*overlap.pair))


def _bridge_axioms(correspondences: Sequence[Correspondence]) -> list[tuple[Term, int]]:
    kinds = dict.fromkeys(PART_PROPERTIES.values(), Kind.OBJECT_PROPERTY)
    found: list[tuple[Term, int]] = []
    owners: dict[tuple[str, ...], list[int]] = {}
    for number, pair in enumerate(correspondences):
        kind = shared_kind(pair)
        if kind and kind.is_property:
            kinds.update(dict.fromkeys(pair.pair, kind))
        if pair.relation is Relation.OVERLAPPING and kind in OPS:
            found += [(axiom, number) for axiom in _overlap(pair, OPS[kind])]
            continue
        if kind is Kind.CLASS and pair.relation is Relation.EQUIVALENT:  # most pairs, so spared the rest
            found.append((term("equivalent", *(Term("class", (), iri) for iri in pair.pair)), number))
            continue
        for triple in bridge_triples(pair):
            if not (predicate := triple.predicate.value).startswith(SKOS):
                row = str(triple.subject).strip("<>"), predicate, str(triple.object).strip("<>"), ""
                owners.setdefault(row, []).append(number)
    reader = Reader(owners, kinds)
    return found + [
        (a, owner) for row in reader.statements for a in reader.read(row) for owner in owners[row]
    ]


def _overlap(pair: Correspondence, op: str) -> list[Term]:
    """The stored axioms put an individual in both. A class in its place tells which overlap fails."""
    witness, ends = witness_of(pair), [Term(op, (), iri) for iri in pair.pair]
    if op == "class":
        return [term("subclass", witness, end) for end in ends]
    both = Term(op, (), witness.name + "-property")
    return [term("subclass", witness, in_use(both)), *(term("subproperty", both, end) for end in ends)]
