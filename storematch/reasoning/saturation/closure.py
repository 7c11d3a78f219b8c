"""What each concept implies through the hierarchy alone, kept up to date as pairs are switched on and off.

Disjointness is held in bits, called marks, so that depth costs nothing. A group of exclusive concepts has two
marks for each binary digit of a seat's number, and a member sets one of each two. Two members differ in some
digit, so a clash is two marks side by side.
"""

from collections import defaultdict
from collections.abc import Container, Iterable, Iterator
from functools import cached_property

from storematch.reasoning.rules.axioms import Rules
from storematch.reasoning.rules.concepts import BOTTOM, LOGIC, Op, Origin

# The marks; the concepts that do more than imply others; and a bit for each pair that would have added more.
Label = tuple[int, frozenset[int], int]

EMPTY: Label = (0, frozenset(), 0)
OVERFLOW = -1  # stands for the concepts that a label lost when it outgrew the limit
SMALL = 100  # concepts; such a label never does


class Closure:
    def __init__(self, rules: Rules, limit: int, lasting: Container[int] = (), shallow: bool = False) -> None:
        """The `lasting` pairs are off for good. `limit` bounds the concepts that all labels hold.

        If `shallow`, labels have marks only.
        """
        self.rules, self.lasting, self._limit = rules, lasting, limit
        self.off: frozenset[int] = frozenset()
        self.labels: dict[int, Label] = {}
        self._size = 0
        self._bits: dict[int, int] = {}  # of the pairs that were ever off
        shaped = (number for number, shape in rules.shapes.items() if shape.op not in (Op.NOT, Op.NONE))
        self._active = set() if shallow else {*shaped, *rules.joins}
        self._members: dict[int, list[tuple[int, int, Origin]]] = defaultdict(list)
        for concept, seats in rules.groups.items():
            for group, seat, axiom, owner in seats:
                self._members[group].append((concept, seat, (axiom, owner)))
        self._places: dict[int, range] = {}  # by group, the first mark of each digit
        self._groups = [0]  # by half a mark; the first two marks are those of BOTTOM
        for group, members in sorted(self._members.items()):
            digits, first = max(seat for _, seat, _ in members).bit_length(), 2 * len(self._groups)
            self._places[group] = range(first, first + 2 * digits, 2)
            self._groups += [group] * digits
        self._even: int = (4 ** len(self._groups) - 1) // 3

    def clash(self, marks: int) -> int:
        """Not 0 if the marks exclude each other. Its bits are the first marks of the twos that do."""
        return marks & marks >> 1 & self._even

    def holders(self, mark: int) -> dict[int, Origin]:
        """The concepts that set the mark themselves."""
        if mark < 2:
            return {BOTTOM: LOGIC}
        group = self._groups[mark // 2]
        digit = self._places[group].index(mark & ~1)
        return {c: origin for c, seat, origin in self._members[group] if seat >> digit & 1 == mark & 1}

    def is_on(self, owner: int) -> bool:
        return owner < 0 or not (owner in self.off or owner in self.lasting)

    @cached_property
    def _conditions(self) -> dict[int, list[int]]:
        """By pair, the concepts at which its rules start."""
        found: dict[int, list[int]] = defaultdict(list)
        for concept, implied in enumerate(self.rules.implies):
            for _, _, owner in implied:
                if owner >= 0:
                    found[owner].append(concept)
        for concept, seats in self.rules.groups.items():
            for *_, owner in seats:
                found[owner].append(concept)
        return found

    def switch_off(self, pairs: Iterable[int]) -> int:
        """These, and all others on. Returns the bits of the pairs that come back on."""
        before, self.off, self._size = self.off, frozenset(pairs), 0
        for pair in sorted(self.off - before):
            self._bits.setdefault(pair, 1 << len(self._bits))
        self.forget(concept for pair in self.off ^ before for concept in self._conditions.get(pair, ()))
        return sum(self._bits[pair] for pair in before - self.off)

    def forget(self, concepts: Iterable[int]) -> None:
        """Their labels, and those of all that imply them."""
        pending = list(concepts)
        while pending:
            if self.labels.pop(concept := pending.pop(), None):
                pending += [below for below, _, _ in self.rules.implied_by.get(concept, ())]

    def of(self, concept: int) -> Label:
        if concept not in self.labels:
            for component in self._components(concept):
                self.labels.update(dict.fromkeys(component, self._label(component)))
        return self.labels[concept]

    def _components(self, start: int) -> Iterator[list[int]]:
        """The cycles and single concepts from here up that lack a label, highest first (Gabow's method)."""
        implies, labels, off, lasting = self.rules.implies, self.labels, self.off, self.lasting
        places, unfinished, starts, path = {start: 0}, [start], [0], [(start, iter(implies[start]))]
        while path:
            concept, rules = path[-1]
            for above, _, owner in rules:
                if above in labels or (owner >= 0 and (owner in off or owner in lasting)):
                    continue
                if above not in places:
                    places[above] = len(unfinished)
                    starts.append(len(unfinished))
                    unfinished.append(above)
                    path.append((above, iter(implies[above])))
                    break
                while starts[-1] > places[above]:
                    starts.pop()
            else:
                path.pop()
                if starts[-1] == places[concept]:
                    yield unfinished[starts[-1] :]
                    del unfinished[starts.pop() :]

    def _label(self, component: list[int]) -> Label:
        """A concept that adds nothing to its one parent shares the parent's label."""
        implies, groups, labels, off = self.rules.implies, self.rules.groups, self.labels, self.off
        parts: list[Label] = []
        for concept in component:
            for above, _, owner in implies[concept]:
                if owner in off:
                    parts.append((0, EMPTY[1], self._bits[owner]))
                elif above in labels and (owner < 0 or owner not in self.lasting):
                    parts.append(labels[above])
            if concept in self._active:
                parts.append((0, frozenset([concept]), 0))
            if concept in groups or concept == BOTTOM:
                parts.append(self._marks(concept))
        return parts[0] if len(parts) == 1 else self.union(parts)

    def _marks(self, concept: int) -> Label:
        marks, spared = 3 * (concept == BOTTOM), 0
        for group, seat, _, owner in self.rules.groups.get(concept, ()):
            if self.is_on(owner):
                for digit, place in enumerate(self._places[group]):
                    marks |= 1 << place + (seat >> digit & 1)
            else:
                spared |= self._bits.get(owner, 0)
        return marks, EMPTY[1], spared

    def union(self, labels: Iterable[Label]) -> Label:
        marks, active, spared = EMPTY
        for other_marks, others, other_spared in labels:
            if other_marks is not marks and other_marks:
                marks = marks | other_marks if marks else other_marks
            spared |= other_spared
            if not active:
                active = others
            elif not (others is active or others <= active):
                if self._size < self._limit or max(len(active), len(others)) < SMALL:
                    active = active | others
                else:  # what a class says itself is the smaller part, and is still tested
                    active = min(active, others, key=len) | {OVERFLOW}
                self._size += len(active)
        return marks, active, spared


def covers(label: Label, other: Label) -> bool:
    return label[0] | other[0] == label[0] and label[2] | other[2] == label[2] and other[1] <= label[1]
