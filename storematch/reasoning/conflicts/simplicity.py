"""OWL 2 DL forbids counting along a property that is transitive, ends a chain, or has such a subproperty.

Reasoners refuse an ontology that does, and one pair of properties can bring that about.
"""

from collections import defaultdict, deque
from collections.abc import Container, Iterator, Sequence

from storematch.owl.normal import role_inclusions
from storematch.owl.terms import Term, named_role, subterms
from storematch.reasoning.conflicts.conflict import Conflict, Fault
from storematch.reasoning.merged_ontology import AllBut

_COMPOSING = ("transitive", "chain")
_NEEDING_SIMPLE = ("functional", "inverse-functional", "irreflexive", "asymmetric", "disjoint-properties")
_BETWEEN = ("subproperty", "equivalent-properties", "inverses")


class SimplicitySearch:
    def __init__(self, axioms: Sequence[Term], owners: Sequence[int]) -> None:
        self._axioms, self._owners = axioms, owners
        self.composing = [number for number, axiom in enumerate(axioms) if axiom.op in _COMPOSING]
        self._above: dict[Term, list[tuple[Term, int]]] = defaultdict(list)
        self._counting: dict[Term, list[int]] = defaultdict(list)
        for number, axiom in enumerate(axioms if self.composing else ()):
            if axiom.op in _BETWEEN:
                for narrower, broader in role_inclusions(axiom):
                    self._above[named_role(narrower)].append((named_role(broader), number))
            elif axiom.op != "subclass" or axiom.parts[0].parts or axiom.parts[1].parts:
                for role in _simple_roles(axiom):
                    self._counting[named_role(role)].append(number)

    def __call__(self, removed: set[int]) -> Iterator[Conflict]:
        for start in self.composing:
            if self.violation(start, AllBut()):  # the input's own affair
                continue
            while conflict := self.violation(start, removed):
                yield conflict
                if removed.isdisjoint(conflict.members):
                    break

    def violation(self, start: int, removed: Container[int]) -> Conflict | None:
        """The way from a composing axiom up to a property that must be simple."""
        first = named_role(self._axioms[start].parts[-1])
        paths: dict[Term, tuple[int, ...]] = {first: (start,)}
        queue = deque([first])
        while queue:
            role = queue.popleft()
            for counting in (n for n in self._counting.get(role, ()) if self._owners[n] not in removed):
                proof = tuple((self._axioms[n], self._owners[n]) for n in (*paths[role], counting))
                return Conflict(Fault.NOT_SIMPLE, role, frozenset(o for _, o in proof if o >= 0), proof)
            for above, number in self._above.get(role, ()):
                if above not in paths and self._owners[number] not in removed:
                    paths[above] = (*paths[role], number)
                    queue.append(above)
        return None


def without_forbidden_composition(axioms: Sequence[Term]) -> list[Term]:
    search = SimplicitySearch(axioms, [-1] * len(axioms))
    forbidden = {start for start in search.composing if search.violation(start, ())}
    return [axiom for number, axiom in enumerate(axioms) if number not in forbidden]


def _simple_roles(axiom: Term) -> Sequence[Term]:
    if axiom.op in _NEEDING_SIMPLE:
        return axiom.parts
    return [
        part.parts[0] for part in subterms(axiom) if part.op in ("min", "max", "self") and part.name != "0"
    ]
