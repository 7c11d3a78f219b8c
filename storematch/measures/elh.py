"""Concepts of the description logic ELH: subsumption, reduced form and similarity.

A concept is the set of its atoms, so the empty one is ⊤ and the order and repetition of conjuncts vanish.
An atom is a concept name or an existential restriction. Names and roles are numbers.
"""

from collections.abc import Iterable, Mapping
from collections.abc import Set as AbstractSet
from functools import cache
from math import fsum
from typing import NamedTuple

Concept = frozenset["int | Some"]
Partners = Mapping[int, Mapping[int, float]]  # a similarity of names and of roles; 0 where it is absent

TOP: Concept = frozenset()


class Some(NamedTuple):
    role: int
    filler: Concept


class Reducer:
    """Works under an RBox, given as each role's super-roles, direct or not."""

    def __init__(self, super_roles: Mapping[int, AbstractSet[int]]) -> None:
        self._above = {role: {role, *above} for role, above in super_roles.items()}
        self._known: dict[Concept, Concept] = {}
        # An expansion is small only as long as it shares its parts, so none is visited twice.
        self.subsumed, self.reduced = cache(self._subsumed), cache(self._reduced)

    def role(self, role: int) -> int:
        """The one that stands for all roles equivalent to this."""
        return min(other for other in self._above.get(role, {role}) if self._below(other, role))

    def _subsumed(self, first: Concept, second: Concept) -> bool:
        """Structurally: each atom of the second follows from one of the first."""
        return all(
            isinstance(wanted, Some) and any(self._implies(atom, wanted) for atom in _restrictions(first))
            for wanted in second - first
        )

    def _reduced(self, concept: Concept) -> Concept:
        """The one form that all equivalent concepts have: without a restriction that another implies."""
        atoms = {Some(self.role(role), self.reduced(filler)) for role, filler in _restrictions(concept)}
        needed = (a for a in atoms if not any(b is not a and self._implies(b, a) for b in atoms))
        reduced: Concept = frozenset((*_names(concept), *needed))
        return self._known.setdefault(reduced, reduced)

    def _implies(self, first: Some, second: Some) -> bool:
        return self._below(first.role, second.role) and self.subsumed(first.filler, second.filler)

    def _below(self, role: int, other: int) -> bool:
        return role == other or other in self._above.get(role, ())


class DirectedSimilarity:
    """How far a concept is subsumed by another; both are expanded and reduced.

    `partners` leads from the second's names and roles to the first's. `beta` is what similar roles earn
    whatever their fillers. The second's worst met atom decides, or with `average` the mean of its atoms.
    """

    def __init__(self, partners: Partners, beta: float, average: bool = False) -> None:
        self._partners, self._beta, self._average = partners, beta, average
        self._of_fillers, self._restrictions = cache(self.__call__), cache(_restrictions)

    def __call__(self, first: Concept, second: Concept) -> float:
        met = [self._best(first, wanted) for wanted in second]
        if not met:
            return 1.0
        return fsum(met) / len(met) if self._average else min(met)

    def _best(self, concept: Concept, wanted: int | Some) -> float:
        if not isinstance(wanted, Some):
            partners = self._partners.get(wanted, {}).items()
            return max([score for name, score in partners if name in concept], default=0.0)
        roles = self._partners.get(wanted.role, {})
        scores = (
            roles[role] * (self._beta + (1 - self._beta) * self._of_fillers(filler, wanted.filler))
            for role, filler in self._restrictions(concept)
            if role in roles
        )
        return max(scores, default=0.0)


def _restrictions(concept: Concept) -> list[Some]:
    return [atom for atom in concept if isinstance(atom, Some)]


def _names(concept: Concept) -> Iterable[int]:
    return (atom for atom in concept if not isinstance(atom, Some))
