"""An ontology as an acyclic ELH terminology, with every class expanded and reduced.

A class that only has inclusions, A ⊑ C, is read as A ≡ A' ⊓ C, and its own number serves as A'.
"""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from graphlib import TopologicalSorter

import numpy as np

from storematch.features.elh_axioms import DEEPEST, elh_axioms
from storematch.features.entities import entities
from storematch.features.ontology import Ontology, feature
from storematch.measures.elh import TOP, Concept, Reducer, Some
from storematch.measures.reach import reachable
from storematch.measures.vectors import incidence
from storematch.model import Kind
from storematch.model.similarity import Indices, Mask, Sparse

Axiom = tuple[int, Concept]


@dataclass(frozen=True)
class Terminology:
    concepts: dict[int, Concept]  # of each class
    representatives: Indices  # for each entity, the one that stands for all that are equivalent to it
    defined: Mask  # the classes that are equivalent to no primitive one
    reducer: Reducer
    cyclic: int  # axioms left out
    outside_elh: int  # likewise, with second definitions and those that nest too deeply


@feature
def terminology(ontology: Ontology) -> Terminology:
    known, stated = entities(ontology), elh_axioms(ontology)
    above = reachable(_graph(stated.role_inclusions, len(known)))
    reducer = Reducer({role: set(above[[role]].indices.tolist()) for role, _ in stated.role_inclusions})
    aliases = {
        (name, other) for name, concept in stated.definitions if (other := _sole_name(concept)) is not None
    }
    same = _components(_graph(aliases, len(known)), "weak")
    definitions = _renamed((axiom for axiom in stated.definitions if _sole_name(axiom[1]) is None), same)
    inclusions = _renamed(stated.inclusions, same) - {(name, frozenset({name})) for name in same}

    uses = ((name, used) for name, concept in definitions | inclusions for used in mentioned(concept))
    cycles = _components(_graph(uses, len(known)), "strong")
    cyclic = {
        (name, concept)
        for name, concept in definitions | inclusions
        if any(cycles[used] == cycles[name] for used in mentioned(concept))
    }
    classes = np.flatnonzero(known.of_kind(Kind.CLASS)).tolist()
    expansion = _Expansion(
        reducer, definitions - cyclic, inclusions - cyclic, {same[name] for name in classes}
    )
    concepts = {name: expansion.concepts[same[name]] for name in classes}

    standing_for: dict[Concept, int] = {}
    for name in (*expansion.primitive, *classes):
        standing_for.setdefault(concepts[name], name)
    representatives = np.array(
        [standing_for[concepts[n]] if n in concepts else reducer.role(n) for n in range(len(known))], np.int64
    )
    defined = known.of_kind(Kind.CLASS) & ~np.isin(representatives, expansion.primitive)
    return Terminology(
        concepts, representatives, defined, reducer, len(cyclic), stated.others + expansion.left_out
    )


def mentioned(concept: Concept) -> set[int]:
    """The concept names in it, at any depth."""
    names, seen, pending = set(), {concept}, [concept]
    while pending:
        for atom in pending.pop():
            if not isinstance(atom, Some):
                names.add(atom)
            elif atom.filler not in seen:
                seen.add(atom.filler)
                pending.append(atom.filler)
    return names


class _Expansion:
    """Of each name after those that it depends on."""

    def __init__(
        self, reducer: Reducer, definitions: set[Axiom], inclusions: set[Axiom], names: set[int]
    ) -> None:
        self.concepts: dict[int, Concept] = {}
        self.primitive: list[int] = []
        self.left_out = 0
        self._reducer, self._depths = reducer, dict[int, int]()
        defining, including = _by_name(definitions), _by_name(inclusions)
        uses = {name: set[int]().union(*map(mentioned, defining[name] + including[name])) for name in names}
        for name in TopologicalSorter(uses).static_order():
            self._add(name, defining[name], including[name])

    def _add(self, name: int, definitions: list[Concept], inclusions: list[Concept]) -> None:
        definition = sorted(self._shallow(definitions), key=_spelling)[:1]
        used = definition or self._shallow(inclusions)
        expanded = self._expanded(TOP.union(*used))
        if not definition:
            self.primitive.append(name)
            expanded |= {name}
        self.concepts[name] = self._reducer.reduced(expanded)
        self._depths[name] = max(map(self._depth, used), default=0)
        self.left_out += len(definitions) + len(inclusions) - len(used)

    def _shallow(self, concepts: list[Concept]) -> list[Concept]:
        return [concept for concept in concepts if self._depth(concept) <= DEEPEST]

    def _depth(self, concept: Concept) -> int:
        depths = (
            1 + self._depth(atom.filler) if isinstance(atom, Some) else self._depths[atom] for atom in concept
        )
        return max(depths, default=0)

    def _expanded(self, concept: Concept) -> Concept:
        parts = (
            {Some(atom.role, self._expanded(atom.filler))} if isinstance(atom, Some) else self.concepts[atom]
            for atom in concept
        )
        return self._reducer.reduced(TOP.union(*parts))


def _by_name(axioms: set[Axiom]) -> dict[int, list[Concept]]:
    found = defaultdict(list)
    for name, concept in axioms:
        found[name].append(concept)
    return found


def _spelling(concept: Concept) -> str:
    """The same in every run, to choose among definitions."""
    return " ".join(
        sorted(f"{a.role}({_spelling(a.filler)})" if isinstance(a, Some) else str(a) for a in concept)
    )


def _sole_name(concept: Concept) -> int | None:
    atom = next(iter(concept), None)
    return atom if len(concept) == 1 and isinstance(atom, int) else None


def _renamed(axioms: Iterable[Axiom], names: list[int]) -> set[Axiom]:
    def renamed(concept: Concept) -> Concept:
        return frozenset(
            Some(a.role, renamed(a.filler)) if isinstance(a, Some) else names[a] for a in concept
        )

    return {(names[name], renamed(concept)) for name, concept in axioms}


def _graph(edges: Iterable[tuple[int, int]], size: int) -> Sparse:
    starts, ends = np.array(list(edges), np.int64).reshape(-1, 2).T
    return incidence(starts, ends, (size, size))


def _components(graph: Sparse, connection: str) -> list[int]:
    """For each node, the first of its component."""
    from scipy.sparse.csgraph import connected_components

    labels = connected_components(graph, connection=connection)[1]
    firsts: list[int] = np.unique(labels, return_index=True)[1][labels].tolist()
    return firsts
