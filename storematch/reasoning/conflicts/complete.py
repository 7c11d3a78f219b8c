"""Conflicts that only a complete reasoner sees. HermiT gives no reasons, so they are found by leaving out."""

from collections.abc import Callable, Container, Iterable, Iterator, Sequence

from storematch.owl.datatypes import is_supported
from storematch.owl.modules import module
from storematch.owl.terms import ASSERTIONS, THING, Term, subterms
from storematch.reasoning.conflicts.conflict import Conflict, fault_of
from storematch.reasoning.conflicts.inherited import passes_on
from storematch.reasoning.deadline import Deadline
from storematch.reasoning.hermit.data import datatype_gaps
from storematch.reasoning.hermit.process import Answer, classify
from storematch.reasoning.merged_ontology import AllBut, MergedOntology

TRIALS = 12  # subsets that one Java process tries


class HermitSearch:
    def __init__(self, merged: MergedOntology, fixed: Container[int], deadline: Deadline) -> None:
        self._union, self._fixed, self._deadline = merged, fixed, deadline
        self._owned = list(zip(merged.axioms, merged.owners, strict=True))
        self._inputs: Answer | None = None
        self._inherited: list[Conflict] = []
        self.gaps: list[str] = []
        self.left_out = 0

    def __call__(self, removed: set[int]) -> Iterator[Conflict]:
        yield from self._inherited
        settled = {conflict.subject for conflict in self._inherited}
        answer = self._classify(removed)
        while faults := sorted(_faults(answer) - settled):
            if self._inputs is None:
                self._inputs = self._classify(AllBut())
            if not self._inputs.consistent:
                yield Conflict(fault_of(THING), THING, frozenset())
                if not self._drop_assertions():
                    return
                answer = self._classify(removed)
            elif inherited := [fault for fault in faults if fault in self._inputs.unsatisfiable]:
                self._inherited += [Conflict(fault_of(fault), fault, frozenset()) for fault in inherited]
                yield from self._inherited[-len(inherited) :]
                settled.update(inherited)
                self.set_aside(inherited)
                answer = self._classify(removed)
            else:
                yield (conflict := self.conflict(faults[0], removed))
                if not removed.isdisjoint(conflict.members):
                    answer = self._classify(removed)
                elif answer.consistent:
                    settled |= {
                        faults[0],
                        *self._classify(AllBut(conflict.members)).unsatisfiable & set(faults),
                    }
                    settled -= self._inputs.unsatisfiable
                elif self._drop_assertions():
                    answer = self._classify(removed)
                else:
                    return

    def set_aside(self, broken: Iterable[Term]) -> None:
        """Their faults are known, and must cost no pair."""
        entities = set(broken)
        if any(entity.op == "individual" for entity in entities):
            self.gaps = ["individuals were left out, as a contradiction stays"]
        self._owned = [(axiom, owner) for axiom, owner in self._owned if not passes_on(axiom, entities)]

    def _drop_assertions(self) -> bool:
        """Everything follows from a contradiction that stays, but the classes may be judged without it."""
        kept = [(axiom, owner) for axiom, owner in self._owned if axiom.op not in ASSERTIONS]
        dropped, self._owned, self._inputs = len(kept) < len(self._owned), kept, None
        self.gaps = [
            f"{'individuals were left out' if dropped else 'no more was tested'}, as a contradiction stays"
        ]
        return dropped

    def _classify(self, removed: Container[int]) -> Answer:
        [answer] = classify([[a for a, owner in self._owned if owner not in removed]], self._deadline)
        self.left_out = answer.left_out
        return answer

    def _module(self, subject: Term, removed: Container[int]) -> list[tuple[Term, int]]:
        present = [(axiom, owner) for axiom, owner in self._owned if owner not in removed]
        return [present[place] for place in module([axiom for axiom, _ in present], subject)]

    def conflict(self, subject: Term, removed: Container[int]) -> Conflict:
        """A minimal one, for a subject that fails. It has only fixed members if it can."""
        owned = self._module(subject, removed)
        suspects = sorted(
            {o for _, o in owned if o >= 0}, key=lambda owner: (owner not in self._fixed, owner)
        )

        def theory(members: set[int]) -> list[Term]:
            return [axiom for axiom, owner in owned if owner < 0 or owner in members]

        return Conflict(fault_of(subject), subject, frozenset(self._minimal(subject, suspects, theory)))

    def proof(self, conflict: Conflict) -> tuple[tuple[Term, int], ...]:
        """A minimal set of axioms for the conflict."""
        owned = self._module(conflict.subject, AllBut(conflict.members))
        needed = self._minimal(
            conflict.subject, range(len(owned)), lambda places: [owned[place][0] for place in sorted(places)]
        )
        return tuple(owned[place] for place in sorted(needed))

    def _minimal(
        self, subject: Term, suspects: Sequence[int], theory: Callable[[set[int]], list[Term]]
    ) -> set[int]:
        """The last of the shortest run of suspects that fails is needed. Keep it, and search those before."""
        needed: set[int] = set()
        while suspects:
            holding, failing = -1, len(suspects)  # lengths of runs
            while failing - holding > 1:
                stride = -(-(failing - holding - 1) // TRIALS)
                lengths = range(holding + 1, failing, stride)
                theories = [theory(needed.union(suspects[:length])) for length in lengths]
                for length, answer in zip(
                    lengths, classify(theories, self._deadline, growing=True), strict=True
                ):
                    if not answer.consistent or subject in answer.unsatisfiable:
                        failing = length
                        break
                    holding = length
            needed.update(suspects[max(failing - 1, 0) : failing])
            suspects = suspects[: max(failing - 1, 0)]
        return needed


def _faults(answer: Answer) -> frozenset[Term]:
    return answer.unsatisfiable if answer.consistent else frozenset([THING])


def gaps_in(merged: MergedOntology) -> list[str]:
    """What no reasoner of ours takes into account."""
    datatypes = {part.name for axiom in merged.axioms for part in subterms(axiom) if part.op == "datatype"}
    return [_skipped(count, reason) for reason, count in sorted(merged.skipped.items())] + [
        f"the values of <{iri}> were not compared: it is no datatype of OWL 2"
        for iri in sorted(datatypes)
        if not is_supported(iri)
    ]


def hermit_gaps(merged: MergedOntology, left_out: int) -> list[str]:
    """Why HermiT may have missed a fault. `left_out` is that of its answer."""
    forbidden = [_skipped(left_out, "OWL 2 DL forbids a transitive property or a chain there")]
    return forbidden * bool(left_out) + gaps_in(merged) + datatype_gaps(merged.axioms)


def _skipped(count: int, reason: str) -> str:
    return f"skipped {count:,} axiom{'s' * (count != 1)}: {reason}"
