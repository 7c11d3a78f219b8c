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


def _contracted(parents: Parents) -> tuple[Parents, dict[str, str]]:
    """Equivalent classes get one hub as their only parent, and it gets their parents. Also each one's hub."""
    import numpy as np
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import connected_components

    numbers = {iri: number for number, iri in enumerate(parents)}
    edges = [(numbers[low], numbers[high]) for low in parents for high in parents[low] if high in numbers]
    if not edges:
        return parents, {}
    graph = csr_array((np.ones(len(edges)), tuple(np.array(edges).T)), (len(numbers), len(numbers)))
    groups = connected_components(graph, connection="strong")[1]
    sizes = np.bincount(groups)
    hubs = {
        iri: f"hub {group}" for iri, group in zip(numbers, groups.tolist(), strict=True) if sizes[group] > 1
    }
    above: dict[str, set[str]] = defaultdict(set)
    for iri, hub in hubs.items():
        above[hub].update(hubs.get(parent, parent) for parent in parents[iri])
    members = {iri: [hub] for iri, hub in hubs.items()}
    return {**parents, **members, **{hub: sorted(others) for hub, others in above.items()}}, hubs


class NewSubsumptions:
    """Only the direct ones: those that pass through no other class of the same ontology."""

    def __init__(
        self, before: Parents, after: Parents, unsatisfiable: Container[str], contract: bool = False
    ) -> None:
        """With `contract`, equivalent classes are walked as one, and not once for each ontology."""
        self._before, self._after, self._unsatisfiable = before, after, unsatisfiable
        self._shared, self._hubs = _contracted(after) if contract else (after, {})
        self._steps = STEPS + STEPS_PER_CLASS * len(after)
        self._universal = {THING.name, *self._ancestors(before, THING.name, ())}

    @property
    def cut_short(self) -> bool:
        return self._steps < 0

    def within(self, own: set[str]) -> Iterator[tuple[str, str]]:
        if self._hubs:
            self._after = after = dict(self._shared)
            for member in sorted(own.intersection(self._hubs)):
                after[self._hubs[member]] = [*after[self._hubs[member]], member]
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
