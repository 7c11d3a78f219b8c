"""Subsumptions between one ontology's own classes that follow only with the alignment."""

from collections import defaultdict, deque
from collections.abc import Container, Iterable, Iterator, Mapping, Sequence

from storematch.owl.normal import class_inclusions
from storematch.owl.terms import THING, Term

Parents = Mapping[str, Sequence[str]]

STEPS, STEPS_PER_CLASS = 5_000_000, 200


def stated_parents(axioms: Iterable[Term]) -> Parents:
    parents: dict[str, list[str]] = defaultdict(list)
    for axiom in axioms:
        if axiom.op == "subclass" and axiom.parts[0].op == axiom.parts[1].op == "class":  # most axioms
            parents[axiom.parts[0].name].append(axiom.parts[1].name)
            continue
        for narrower, broader in class_inclusions(axiom) if axiom.op in ("subclass", "equivalent") else ():
            above = [
                p.name for p in (broader.parts if broader.op == "and" else (broader,)) if p.op == "class"
            ]
            for part in narrower.parts if narrower.op == "or" else (narrower,):
                if part.op == "class":
                    parents[part.name] += above
    return parents


class NewSubsumptions:
    """Only the direct ones: those that pass through no other class of the same ontology."""

    def __init__(self, before: Parents, after: Parents, unsatisfiable: Container[str]) -> None:
        self._before, self._after, self._unsatisfiable = before, after, unsatisfiable
        self._steps = STEPS + STEPS_PER_CLASS * len(after)
        self._universal = {THING.name, *self._ancestors(before, THING.name, ())}

    @property
    def cut_short(self) -> bool:
        return self._steps < 0

    def within(self, own: set[str]) -> Iterator[tuple[str, str]]:
        for narrower in sorted(own.intersection(self._after)):
            if narrower in self._unsatisfiable or self.cut_short:
                continue
            nearest = own.intersection(self._ancestors(self._after, narrower, own))
            new = nearest - self._universal
            for known in self._ancestors(self._before, narrower, ()) if new else ():
                new.discard(known)
                if not new:
                    break
            if new and len(nearest) > 1:
                new -= self._indirect(narrower, nearest)
            yield from ((narrower, broader) for broader in sorted(new))

    def _indirect(self, narrower: str, nearest: set[str]) -> set[str]:
        """Those that lie strictly above another, which lies strictly above the narrower one."""
        ends = nearest | {narrower}
        above = {one: ends.intersection(self._ancestors(self._after, one, ())) for one in nearest}
        between = [one for one in nearest if narrower not in above[one]]
        return {high for low in between for high in above[low] if low not in above[high]}

    def _ancestors(self, parents: Parents, start: str, ends: Container[str]) -> Iterator[str]:
        seen, queue = {start}, deque([start])
        while queue:
            for parent in parents.get(queue.popleft(), ()):
                self._steps -= 1
                if parent not in seen:
                    seen.add(parent)
                    yield parent
                    if parent not in ends:
                        queue.append(parent)
