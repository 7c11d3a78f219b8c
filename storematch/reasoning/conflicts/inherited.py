"""Faults that no removal can mend are set aside, so that they cost no pair."""

from collections.abc import Container

from storematch.owl.terms import Term

_HARMLESS = ("disjoint", "different", "disjoint-properties")  # they say nothing against one member alone


def passes_on(axiom: Term, broken: Container[Term]) -> bool:
    """Whether the axiom makes one of these entities fail, or ties another to it.

    Without such axioms the entities are bare names, and whatever still fails does so for another reason.
    """
    return axiom.op not in _HARMLESS and any(not part.parts and part in broken for part in axiom.parts)
