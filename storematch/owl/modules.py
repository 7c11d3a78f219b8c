"""The part of an ontology that decides whether one entity can have an instance: its bottom module."""

from collections import defaultdict
from collections.abc import Sequence

from storematch.owl.normal import class_inclusions, role_inclusions
from storematch.owl.terms import (
    ASSERTIONS,
    BUILT_IN_ROLES,
    NOTHING,
    THING,
    Term,
    named_role,
    signature,
)


def module(axioms: Sequence[Term], entity: Term) -> list[int]:
    """The places of the axioms that would not hold if all entities outside the module were empty."""
    mentions = [signature([axiom]) for axiom in axioms]
    places: dict[Term, list[int]] = defaultdict(list)
    for place, mentioned in enumerate(mentions):
        for one in mentioned:
            places[one].append(place)
    inside = {entity, THING, *(one for one in places if one.name in BUILT_IN_ROLES)}
    taken: set[int] = set()
    pending = list(range(len(axioms)))
    while pending:
        place = pending.pop()
        if place not in taken and _matters(axioms[place], inside):
            taken.add(place)
            for new in set(mentions[place]) - inside:
                inside.add(new)
                pending += places[new]
    return sorted(taken)


def _matters(axiom: Term, inside: set[Term]) -> bool:
    op, parts = axiom.op, axiom.parts
    if op in ASSERTIONS or op == "key":
        return True
    if op in ("disjoint", "disjoint-properties"):
        return sum(not _is_empty(part, inside) for part in parts) > 1
    if op in ("transitive", "asymmetric", "chain"):
        return not any(_is_empty(part, inside) for part in parts[:-1] or parts)
    inclusions = class_inclusions(axiom) + role_inclusions(axiom)
    return not all(_is_empty(narrower, inside) for narrower, _ in inclusions)


def _is_empty(expression: Term, inside: set[Term]) -> bool:
    op, parts = expression.op, expression.parts
    if op in ("class", "object", "data", "inverse"):
        return expression == NOTHING or named_role(expression) not in inside
    if op in ("and", "some", "min", "self"):
        return any(_is_empty(part, inside) for part in parts)
    return op == "or" and all(_is_empty(part, inside) for part in parts)
