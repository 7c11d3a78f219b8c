"""The way from a concept up to what it implies, through as few pairs as can be."""

from collections import deque
from collections.abc import Callable, Container, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from storematch.reasoning.rules.concepts import LOGIC, Origin
from storematch.reasoning.saturation.closure import Closure, Label

NEAR = 300  # concepts; a search that meets more measures all distances to its end, once for all searches
MOST_IN_VAIN = 8  # after that, far ways count as lost: a new closure is the cheaper guide

Arrivals = dict[int, tuple[int, int, int] | None]  # by concept: from where, by which axiom of which owner


class Way(NamedTuple):
    """Ways share their ends, so one costs only the steps that are new."""

    axiom: int
    rest: "Way | None"
    pairs: tuple[int, ...]  # on all of it

    def axioms(self) -> Iterator[int]:
        way: Way | None = self
        while way:
            yield way.axiom
            way = way.rest


@dataclass
class End:
    """An active concept or a mark."""

    is_in: Callable[[Label], object]
    holders: dict[int, Origin]
    distances: dict[int, int] | None = None  # in pairs
    ways: dict[int, Way] = field(default_factory=dict)  # by their starts, once there are distances
    cut_off: set[int] = field(default_factory=set)  # concepts whose ways there have lost a pair


class Paths:
    def __init__(self, closure: Closure, removed: Container[int]) -> None:
        """`removed` may grow beyond what is off in the closure. No way uses a pair of it."""
        self._closure, self._removed = closure, removed
        self._ends: dict[int, End] = {}
        self.measured = self.in_vain = 0  # ends with distances; those that served only a lost trace

    def end(self, wanted: int) -> End:
        """A concept, or the complement of a mark's number."""
        if wanted not in self._ends:
            if wanted >= 0:
                self._ends[wanted] = End(lambda label: wanted in label[1], {wanted: LOGIC})
            else:
                bit = 1 << ~wanted
                self._ends[wanted] = End(lambda label: label[0] & bit, self._closure.holders(~wanted))
        return self._ends[wanted]

    def is_open(self, owner: int) -> bool:
        return owner < 0 or not (owner in self._removed or owner in self._closure.lasting)

    def is_lost_above(self, concept: int, wanted: int) -> bool:
        cut_off = self.end(wanted).cut_off
        return concept in cut_off or any(rule[0] in cut_off for rule in self._closure.rules.implies[concept])

    def way(self, start: int, end: End) -> Way | None:
        implies, closure, distances = self._closure.rules.implies, self._closure, end.distances
        arrivals: Arrivals = {}
        pending: deque[tuple[int, tuple[int, int, int] | None]] = deque([(start, None)])
        while pending:
            concept, arrival = pending.popleft()
            if concept in arrivals or concept in end.cut_off:
                continue
            arrivals[concept] = arrival
            if concept in end.holders and self.is_open(end.holders[concept][1]):
                return _back(arrivals, concept, _before(None, *end.holders[concept]), end)
            if concept in end.ways and all(map(self.is_open, end.ways[concept].pairs)):
                return _back(arrivals, concept, end.ways[concept], end)
            if distances is None and len(arrivals) > NEAR:
                if self.in_vain > MOST_IN_VAIN:
                    break
                end.distances = self._distances(end)
                self.measured += 1
                return self.way(start, end)
            crossings = []
            for above, axiom, owner in implies[concept]:
                if above in arrivals or not (owner < 0 or self.is_open(owner)):
                    continue
                if distances is None:
                    leads_there = end.is_in(closure.of(above))
                else:
                    leads_there = distances.get(above, -2) + (owner >= 0) == distances.get(concept)
                if leads_there and owner < 0:
                    pending.appendleft((above, (concept, axiom, owner)))
                elif leads_there:
                    crossings.append((above, (concept, axiom, owner)))
            if crossings:
                # Of ways as good, the one that crosses first: so conflicts far apart share few pairs.
                pending.extend(crossings) if distances is None else pending.extendleft(crossings)
        end.cut_off.update(arrivals)
        return None

    def _distances(self, end: End) -> dict[int, int]:
        implied_by, distances = self._closure.rules.implied_by, dict[int, int]()
        level, distance = [c for c, (_, owner) in end.holders.items() if self.is_open(owner)], 0
        while level:
            further = []
            for concept in level:
                if concept not in distances:
                    distances[concept] = distance
                    for below, _, owner in implied_by.get(concept, ()):
                        if below in distances:
                            continue
                        if owner < 0:
                            level.append(below)
                        elif self.is_open(owner):
                            further.append(below)
            level, distance = further, distance + 1
        return distances


def _before(rest: Way | None, axiom: int, owner: int) -> Way:
    pairs = rest.pairs if rest else ()
    return Way(axiom, rest, pairs if owner < 0 else (*pairs, owner))


def _back(arrivals: Arrivals, concept: int, way: Way, end: End) -> Way:
    """The whole way, from the rest of it."""
    while arrival := arrivals[concept]:
        concept, axiom, owner = arrival
        way = _before(way, axiom, owner)
        if end.distances:
            end.ways[concept] = way
    return way
