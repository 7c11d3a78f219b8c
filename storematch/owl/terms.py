"""OWL as nested tuples, which hash and sort quickly. One type serves entities, expressions and axioms.

entities    class, individual, datatype, object, data (the two kinds of property): `name` is the IRI
values      literal: `name` is the text, and its part a datatype or a language
            restricted: a datatype, then facets, each with its IRI as `name` and a literal as its part
properties  inverse
classes     and, or, not, self, some, only, min, max (`name` is the number)
            Where a class or a data range belongs, an individual or a literal is the set of just itself.
axioms      subclass, equivalent, disjoint, key; subproperty, equivalent-properties, inverses, chain,
            disjoint-properties, domain, range and the CHARACTERISTICS; the ASSERTIONS
"""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from storematch.model.vocabulary import OWL, RDFS


class Term(NamedTuple):
    op: str
    parts: tuple["Term", ...] = ()
    name: str = ""


THING, NOTHING = Term("class", (), OWL + "Thing"), Term("class", (), OWL + "Nothing")
ANY_VALUE = Term("datatype", (), RDFS + "Literal")

TOP_ROLES = (OWL + "topObjectProperty", OWL + "topDataProperty")
BUILT_IN_ROLES = (*TOP_ROLES, OWL + "bottomObjectProperty", OWL + "bottomDataProperty")

PROPERTIES = ("object", "data")
ENTITIES = frozenset(("class", "individual", *PROPERTIES))
ASSERTIONS = frozenset(("type", "fact", "no-fact", "same", "different"))
CHARACTERISTICS = {
    "functional": "Functional",
    "inverse-functional": "InverseFunctional",
    "transitive": "Transitive",
    "symmetric": "Symmetric",
    "asymmetric": "Asymmetric",
    "reflexive": "Reflexive",
    "irreflexive": "Irreflexive",
}


def term(op: str, *parts: Term) -> Term:
    return Term(op, parts)


def joined(op: str, parts: Iterable[Term]) -> Term:
    """An "and" or an "or" of at least one part."""
    distinct = tuple(sorted(set(parts)))
    return distinct[0] if len(distinct) == 1 else Term(op, distinct)


def inverse(role: Term) -> Term:
    return role.parts[0] if role.op == "inverse" else term("inverse", role)


def named_role(role: Term) -> Term:
    return role.parts[0] if role.op == "inverse" else role


def anything_for(role: Term) -> Term:
    return ANY_VALUE if role.op == "data" else THING


def in_use(role: Term) -> Term:
    """The class of what has a value for the property."""
    return term("some", role, anything_for(role))


def subterms(whole: Term) -> Iterator[Term]:
    pending = [whole]
    while pending:
        yield (current := pending.pop())
        pending += reversed(current.parts)


def signature(terms: Iterable[Term]) -> list[Term]:
    """The entities, in order of appearance."""
    found = dict.fromkeys(part for whole in terms for part in subterms(whole) if part.op in ENTITIES)
    return [entity for entity in found if entity not in (THING, NOTHING)]
