"""What is wrong, and how conflicts are searched for."""

from collections.abc import Iterator
from dataclasses import dataclass
from enum import StrEnum
from typing import Protocol

from storematch.owl.terms import PROPERTIES, THING, Term
from storematch.reasoning.merged_ontology import is_witness


class Fault(StrEnum):
    CLASS = "unsatisfiable-class"
    PROPERTY = "unsatisfiable-property"
    INCONSISTENCY = "inconsistency"
    OVERLAP = "impossible-overlap"
    NOT_SIMPLE = "non-simple-property"
    CYCLE = "skos-cycle"
    EXACT = "skos-exact-match-clash"
    RELATED = "skos-related-clash"


@dataclass(frozen=True)
class Conflict:
    fault: Fault
    subject: Term
    members: frozenset[int]  # correspondences that cannot all hold; none if the inputs alone are at fault
    axioms: tuple[tuple[Term, int], ...] = ()  # a proof, each axiom with its owner, where one is at hand


def fault_of(subject: Term) -> Fault:
    """What it means that this entity cannot have an instance."""
    if is_witness(subject):
        return Fault.OVERLAP
    if subject == THING or subject.op == "individual":
        return Fault.INCONSISTENCY
    return Fault.PROPERTY if subject.op in PROPERTIES else Fault.CLASS


class Search(Protocol):
    def __call__(self, removed: set[int]) -> Iterator[Conflict]:
        """The conflicts among the correspondences that are not removed.

        The caller may add to `removed` between two conflicts. If that breaks the last one, the search looks
        at its subject again. So when it ends, only the conflicts that were left unbroken remain.
        """
