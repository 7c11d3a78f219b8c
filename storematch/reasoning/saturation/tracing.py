"""From a failed node back to the axioms that made it fail."""

from collections.abc import Container, Iterator
from dataclasses import dataclass
from typing import NamedTuple

from storematch.reasoning.rules.concepts import TOP, Op
from storematch.reasoning.saturation.model import Link, Model, Node
from storematch.reasoning.saturation.paths import Paths, Way

MOST_FACTS = 20_000  # of one trace; shared nodes can unfold exponentially


@dataclass(eq=False)
class Visit:
    """A node as it is reached from the goal. Which link led to it decides why it has its core."""

    node: Node
    link: Link | None = None
    before: "Visit | None" = None


Fact = tuple[Visit, int]  # with an active concept, or the complement of a mark's number


class Trace(NamedTuple):
    axioms: set[int]
    guessed: bool  # it rests on a choice, so it may be no proof
    choices: set[tuple[int, int]]  # unions, each with the member that was chosen


class _Lost(Exception):
    """A pair that the trace needs has been removed."""


class Tracer:
    def __init__(self, model: Model, removed: Container[int]) -> None:
        self._model, self._closure, self._shapes = model, model.closure, model.closure.rules.shapes
        self._paths = Paths(model.closure, removed)
        self._visits: dict[tuple[Visit, Link], Visit] = {}
        self._ways: list[Way] = []
        self._axioms: set[int] = set()
        self._choices: set[tuple[int, int]] = set()
        self._goal, self._guessed = TOP, False

    def trace(self, goal: int) -> Trace | None:
        self._goal, self._guessed, self._axioms, self._visits = goal, False, set(), {}
        self._choices, self._ways = set(), []
        visit, pending = Visit(self._model.node_of(goal)), list[Fact]()
        while link := visit.node.culprit:
            pending.append((visit, link.needs[0]))
            visit = self._follow(visit, link)
        clash = self._closure.clash(visit.node.marks)
        first = (clash & -clash).bit_length() - 1
        # The last is tried first: one that a parent has lost its way to is likely lost here too.
        marks = sorted((~first, ~(first + 1)), key=lambda mark: self._paths.is_lost_above(goal, mark))
        pending += [(visit, mark) for mark in marks]
        seen, measured = set[Fact](), self._paths.measured
        try:
            while pending:
                if (fact := pending.pop()) not in seen:
                    seen.add(fact)
                    pending += self._premises(*fact)
                if len(seen) > MOST_FACTS:
                    return None
        except _Lost:
            self._paths.in_vain += self._paths.measured - measured
            return None
        self._axioms.update(axiom for way in self._ways for axiom in way.axioms())
        return Trace(self._axioms - {-1}, self._guessed or bool(self._choices), self._choices)

    def _follow(self, visit: Visit, link: Link) -> Visit:
        if (visit, link) not in self._visits:
            self._visits[visit, link] = Visit(link.target, link, visit)
        return self._visits[visit, link]

    def _premises(self, visit: Visit, wanted: int) -> Iterator[Fact]:
        """Of the first step that brought it, so that no fact rests on itself."""
        end, node, of = self._paths.end(wanted), visit.node, self._closure.of

        def leads_there(concept: int) -> bool:
            if not end.is_in(of(concept)):
                return False
            if (way := self._paths.way(concept, end)) is None:
                raise _Lost
            self._ways.append(way)
            return True

        if end.is_in(node.core):
            if visit.link is None or visit.before is None:
                if leads_there(self._goal) or leads_there(TOP):
                    return
            else:
                for seed, asking in self._model.seeds(visit.link.needs, visit.link.pushed):
                    if leads_there(seed):
                        yield visit.before, asking
                        yield from self._along(visit.before, visit.link, asking, 0)
                        return
        for step in node.steps:
            match step:
                case (Link() as link, returned):
                    for concept in sorted(returned):
                        if leads_there(self._shapes[concept].filler):
                            yield from self._returning(visit, link, concept)
                            return
                case (int(concept), premises) if leads_there(concept):
                    if len(premises) == 1:
                        self._choices.add((premises[0], concept))
                        yield from self._against_others(visit, premises[0], concept)
                    yield from ((visit, premise) for premise in premises)
                    return
        raise _Lost  # its label overflowed

    def _against_others(self, visit: Visit, union: int, chosen: int) -> Iterator[Fact]:
        """Why the other members of the union do not fit, if none does. With that the trace may be a proof."""
        closure, marks, found = self._closure, visit.node.marks, []
        for option in (option for option in self._shapes[union].options if option != chosen):
            own = closure.of(option)[0]
            if not (clash := closure.clash(own | marks) & (own | own >> 1)):
                return
            first = (clash & -clash).bit_length() - 1
            found += [(option, mark, own >> mark & 1) for mark in (first, first + 1)]
        for option, mark, is_own in found:
            if not is_own:
                yield visit, ~mark
            elif way := self._paths.way(option, self._paths.end(~mark)):
                self._ways.append(way)

    def _returning(self, visit: Visit, link: Link, concept: int) -> Iterator[Fact]:
        yield (successor := self._follow(visit, link)), concept
        if self._shapes[concept].op is Op.AT_LEAST:
            yield successor, (limit := self._model.met_by_predecessor(link)[concept])
            self._climb(self._shapes[concept].role, limit)
            concept, self._guessed = limit, True
        yield from self._along(visit, link, concept, 1)

    def _along(self, visit: Visit, link: Link, concept: int, turn: int) -> Iterator[Fact]:
        """Why the link is there, and why the concept applies along it or, if turned, against it."""
        yield from ((visit, each) for each in (*link.needs, *link.limits))
        self._guessed |= bool(link.limits)
        for role in (self._shapes[need].role for need in link.needs):
            for limit in link.limits:
                self._climb(role, limit)
            if self._shapes[concept].op is not Op.AT_LEAST:
                self._climb(role ^ turn, concept)

    def _climb(self, role: int, restriction: int) -> None:
        for axiom, owner in self._model.index.above(role).get(self._shapes[restriction].role, ()):
            if not self._paths.is_open(owner):
                raise _Lost
            self._axioms.add(axiom)
