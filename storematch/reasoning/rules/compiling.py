"""From axioms to finished rules: with what datatypes, transitivity and property chains imply."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import permutations

from storematch.model.vocabulary import XSD
from storematch.owl.datatypes import apart, holds, space_of, value_of, within
from storematch.owl.terms import NOTHING, PROPERTIES, Term, named_role, subterms
from storematch.reasoning.rules.axioms import Rules
from storematch.reasoning.rules.concepts import BOTTOM, TOP, Op, Origin, Shape

CHAIN_UNFOLDINGS = 2  # how often a property chain is followed into itself or another
MAX_DATATYPES = 300  # they are compared in pairs

_BOOLEAN = Term("datatype", (), XSD + "boolean")
_BETWEEN_ROLES = ("subproperty", "equivalent-properties", "inverses", "symmetric", "transitive", "chain")


def compiled(axioms: Sequence[Term], owners: Sequence[int]) -> Rules:
    rules = Rules(axioms, owners)
    _relate_data(rules)
    _follow_chains(rules)
    if not any(entity.op == "individual" for entity in rules.names):
        rules.undecided.discard("keys")
    return rules


def idle_links(axioms: Sequence[Term]) -> dict[int, Term]:
    """The axioms that only link names by a property that nothing constrains, each with that property.

    Such a link passes on a fault that is found without it, and causes none.
    """
    links = [_linking_role(axiom) for axiom in axioms]
    constrained: set[Term] = set()
    kin: dict[Term, list[Term]] = defaultdict(list)
    for axiom, link in zip(axioms, links, strict=True):
        if axiom.op in _BETWEEN_ROLES:
            for role in axiom.parts:
                kin[named_role(role)] += map(named_role, axiom.parts)
        elif link is None and not _between_names(axiom):
            constrained.update(part for part in subterms(axiom) if part.op in PROPERTIES)
    pending = list(constrained)
    while pending:
        reached = set(kin.pop(pending.pop(), ())) - constrained
        constrained |= reached
        pending += reached
    return {number: link for number, link in enumerate(links) if link and link not in constrained}


def _between_names(axiom: Term) -> bool:
    parts = axiom.parts
    return len(parts) == 2 and parts[0].op == parts[1].op == "class"


def _linking_role(axiom: Term) -> Term | None:
    if axiom.op == "fact":
        return axiom.parts[1]
    if axiom.op == "subclass":
        owner, link = axiom.parts
        if link.op == "some" and owner.op == link.parts[1].op == "class" and link.parts[1] != NOTHING:
            return named_role(link.parts[0])
    return None


def _relate_data(rules: Rules) -> None:
    if _BOOLEAN in rules.data:
        truths = [rules.datum(Term("literal", (_BOOLEAN,), text)) for text in ("true", "false")]
        rules.imply(rules.data[_BOOLEAN], rules.either(truths))
    ranges = [(number, datum) for datum, number in rules.data.items() if datum.op != "literal"]
    if any(datum.op == "restricted" for _, datum in ranges):
        rules.undecided.add("datatype facets")
    spaces = [(number, space) for number, datum in ranges if (space := space_of(datum))][:MAX_DATATYPES]
    for number, space in spaces:
        if apart(space, space):
            rules.imply(number, BOTTOM)
    for (first, inner), (second, outer) in permutations(spaces, 2):
        if within(inner, outer):
            rules.imply(first, second)
        elif first < second and apart(inner, outer):
            rules.exclusive((first, second))
    values = [
        (n, value) for datum, n in rules.data.items() if datum.op == "literal" and (value := value_of(datum))
    ]
    rules.exclusive(number for number, value in values if value.key is not None)
    for number, value in values:
        for datatype, space in spaces:
            if (inside := holds(space, value)) is not None:
                rules.imply(number, datatype if inside else rules.negation(datatype))


def _follow_chains(rules: Rules) -> None:
    """No link is ever drawn for a chain. Instead `only` restrictions travel along it."""
    below: dict[int, list[tuple[int, Origin]]] = defaultdict(list)
    pending, composite = list(rules.chains), set(rules.chains)
    while pending:
        role = pending.pop()
        for above, axiom, owner in rules.above.get(role, ()):
            below[above].append((role, (axiom, owner)))
            if above not in composite:
                composite.add(above)
                pending.append(above)
    for role, chains in list(rules.chains.items()):
        if any(links != (role, role) for links, _ in chains):  # so that its domain and range apply
            rules.imply(TOP, rules.shaped(Shape(Op.ONLY, role, rules.has[role ^ 1])))
    queue = [(number, 0) for number, shape in rules.shapes.items() if shape.op is Op.ONLY]
    seen = {number for number, _ in queue}

    def only(role: int, filler: int, unfoldings: int) -> int:
        number = rules.shaped(Shape(Op.ONLY, role, filler))
        if number not in seen:
            seen.add(number)
            queue.append((number, unfoldings))
        return number

    for number, unfoldings in queue:
        _, role, filler, *_ = rules.shapes[number]
        for narrower, origin in below.get(role, ()):
            rules.imply(number, only(narrower, filler, unfoldings), origin)
        for links, origin in rules.chains.get(role, ()):
            if links == (role, role):
                rules.imply(number, rules.shaped(Shape(Op.ONLY, role, number)), origin)
            elif unfoldings == CHAIN_UNFOLDINGS:
                rules.undecided.add("property chains")
            else:
                along = filler
                for link in reversed(links):
                    along = only(link, along, unfoldings + 1)
                rules.imply(number, along, origin)
