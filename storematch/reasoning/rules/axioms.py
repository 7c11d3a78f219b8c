"""Axioms compiled to rules over numbered concepts and roles.

Axioms are absorbed: each becomes a rule that fires when some concept appears, so that a node pays only for
what it is. Each rule names its axiom, for proofs, and the axiom's owner, so that it can be switched off.
"""

from collections import defaultdict
from collections.abc import Container, Sequence
from functools import cached_property
from itertools import combinations

from storematch.owl.normal import class_inclusions, role_inclusions
from storematch.owl.terms import (
    ANY_VALUE,
    ASSERTIONS,
    THING,
    Term,
    in_use,
    subterms,
    term,
)
from storematch.reasoning.rules.concepts import BOTTOM, TOP, Concepts, Op, Origin, Rule, Shape


class Rules(Concepts):
    def __init__(self, axioms: Sequence[Term], owners: Sequence[int]) -> None:
        super().__init__()
        self.axioms, self.owners = axioms, owners
        self.joins: dict[int, list[tuple[int, int]]] = defaultdict(list)  # with this other, that follows
        self.above: dict[int, list[Rule]] = defaultdict(list)  # by role
        self.excludes: dict[int, list[Rule]] = defaultdict(list)  # by role
        self.chains: dict[int, list[tuple[tuple[int, ...], Origin]]] = defaultdict(list)  # by implied role
        self.has_nominals = False  # individuals occur in class expressions
        for number, (axiom, owner) in enumerate(zip(axioms, owners, strict=True)):
            self._compile(axiom, (number, owner))

    @cached_property
    def implied_by(self) -> dict[int, list[Rule]]:
        """`implies` turned round. Ask only once all rules are made."""
        found: dict[int, list[Rule]] = defaultdict(list)
        for concept, implied in enumerate(self.implies):
            for above, axiom, owner in implied:
                found[above].append((concept, axiom, owner))
        return found

    def drop(self, axioms: Container[int]) -> list[int]:
        """Takes out what the axioms of these numbers imply. Returns the concepts that imply less now."""
        lost = [(c, rule[0]) for c, rules in enumerate(self.implies) for rule in rules if rule[1] in axioms]
        lists = [self.implies[below] for below, _ in lost] + [self.implied_by[above] for _, above in lost]
        for rules in {id(rules): rules for rules in (*lists, *self.above.values())}.values():
            rules[:] = [rule for rule in rules if rule[1] not in axioms]
        return [below for below, _ in lost]

    def _compile(self, axiom: Term, origin: Origin) -> None:
        op, parts = axiom.op, axiom.parts
        if op in ("subclass", "equivalent") and parts[0].op == parts[1].op == "class":  # most axioms
            first, second = self.name(parts[0]), self.name(parts[1])
            self.implies[first].append((second, *origin))
            if op == "equivalent":
                self.implies[second].append((first, *origin))
            return
        if op == "fact" and parts[2].op == "individual":  # most axioms of most data
            subject, role, value = self.name(parts[0]), self.role(parts[1]), self.name(parts[2])
            self.imply(subject, self.shaped(Shape(Op.AT_LEAST, role, value, 1)), origin)
            self.imply(value, self.shaped(Shape(Op.AT_LEAST, role ^ 1, subject, 1)), origin)
            return
        if op == "type" and parts[1].op == "class":
            self.imply(self.name(parts[0]), self.name(parts[1]), origin)
            return
        for narrower, broader in class_inclusions(axiom):
            self._include(narrower, self.concept(broader), origin)
        for narrower, broader in role_inclusions(axiom):
            for turn in (0, 1):
                below, above = self.role(narrower) ^ turn, self.role(broader) ^ turn
                self.above[below].append((above, *origin))
                self.imply(self.has[below], self.has[above], origin)
        if op in ("disjoint", "different"):
            self._separate(parts, origin)
        elif op in ("transitive", "chain"):
            *links, whole = map(self.role, parts * 3 if op == "transitive" else parts)
            self.chains[whole].append((tuple(links), origin))
            self.chains[whole ^ 1].append((tuple(link ^ 1 for link in reversed(links)), origin))
        elif op in ("asymmetric", "disjoint-properties"):
            roles = [self.role(part) for part in parts]
            for first, second in combinations(roles, 2) if len(roles) > 1 else [(roles[0], roles[0] ^ 1)]:
                self.excludes[first].append((second, *origin))
                self.excludes[second].append((first, *origin))
        elif op == "key":
            self.undecided.add("keys")
        expressions = parts[1:] if op == "type" else () if op in ASSERTIONS else parts
        if any(
            inner.op == "individual" for part in expressions if part.op != "class" for inner in subterms(part)
        ):
            self.has_nominals = True

    def _include(self, narrower: Term, broader: int, origin: Origin) -> None:
        if narrower.op == "or":
            for part in narrower.parts:
                self._include(part, broader, origin)
            return
        parts = _conjuncts(narrower)
        shown = [part for part in parts if _shows(part)]
        hidden = [part for part in parts if not _shows(part)]
        shown += [in_use(part.parts[0]) for part in hidden if part.op in ("some", "min")]
        if hidden:
            broader = self.either([broader, *(self.concept(part, True) for part in hidden)])
        self.imply(self._sign_of_all(shown), broader, origin)

    def _separate(self, members: Sequence[Term], origin: Origin) -> None:
        if all(map(_shows, members)):
            self.exclusive([self._sign(member) for member in members], origin)
        else:
            for pair in combinations(members, 2):
                self._include(term("and", *pair), BOTTOM, origin)

    def _sign(self, expression: Term) -> int:
        """A concept that is derived wherever the expression holds."""
        op, parts = expression.op, expression.parts
        if op == "and":
            return self._sign_of_all(parts)
        if op not in ("or", "some"):
            return self._atom(expression)
        if op == "some" and parts[1] in (THING, ANY_VALUE):
            role = self.role(parts[0])
            return self.has[role]
        if ("sign", expression) not in self._numbers:
            sign = self._numbers["sign", expression] = self._fresh()
            if op == "some":
                self.imply(self._sign(parts[1]), self.shaped(Shape(Op.ONLY, self.role(parts[0]) ^ 1, sign)))
            for part in parts if op == "or" else ():
                self.imply(self._sign(part), sign)
        return self._numbers["sign", expression]

    def _sign_of_all(self, parts: Sequence[Term]) -> int:
        whole, *others = [self._sign(part) for part in parts] or [TOP]
        for other in others:
            if ("both", whole, other) not in self._numbers:
                both = self._numbers["both", whole, other] = self._fresh()
                self.joins[whole].append((other, both))
                self.joins[other].append((whole, both))
            whole = self._numbers["both", whole, other]
        return whole


def _conjuncts(expression: Term) -> list[Term]:
    if expression.op != "and":
        return [expression]
    return [inner for part in expression.parts for inner in _conjuncts(part)]


def _shows(expression: Term) -> bool:
    """Whether it can be seen to hold without guessing."""
    op, parts = expression.op, expression.parts
    if op in ("and", "or"):
        return all(map(_shows, parts))
    if op == "some":
        return parts[1] == ANY_VALUE or (parts[0].op != "data" and _shows(parts[1]))
    return op in ("class", "individual", "self")
