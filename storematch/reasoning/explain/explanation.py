"""From a conflict to the few axioms behind it, in an order that can be read."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from storematch.model.network import alignment_name
from storematch.owl.terms import ENTITIES, THING, Term, signature
from storematch.reasoning.conflicts.complete import HermitSearch
from storematch.reasoning.conflicts.conflict import Conflict, Fault, fault_of
from storematch.reasoning.conflicts.fast import FastSearch
from storematch.reasoning.conflicts.unsatisfiability import Reach, UnsatisfiabilitySearch
from storematch.reasoning.deadline import Deadline
from storematch.reasoning.explain.findings import Pair, finding
from storematch.reasoning.explain.verbaliser import RULING_OUT, Verbaliser
from storematch.reasoning.hermit.process import classify
from storematch.reasoning.merged_ontology import SOURCE, TARGET, AllBut, MergedOntology
from storematch.reasoning.rules.compiling import compiled
from storematch.reasoning.tableau.prover import Effort, Prover

Proof = Sequence[tuple[Term, int]]

LONG_PROOF = 200  # axioms; a longer one is shown as it was found

_STRUCTURAL = (Fault.NOT_SIMPLE, Fault.CYCLE, Fault.EXACT, Fault.RELATED)


@dataclass(frozen=True)
class Part:
    """An entity or an expression in an axiom."""

    label: str
    iri: str | None
    mentions: tuple["Part", ...] = ()  # an expression's entities


@dataclass(frozen=True)
class Step:
    text: str
    origin: str  # "source", "target" or "alignment"
    axiom: str  # its kind, such as "subclass"
    parts: tuple[Part, ...]


@dataclass(frozen=True)
class NetworkStep(Step):
    """Its origin is "ontology" or "alignment"."""

    name: str  # of that ontology or alignment


@dataclass(frozen=True)
class Cause:
    fault: str
    subject: str | None
    message: str
    pairs: tuple[Pair, ...]
    steps: tuple[Step, ...]  # without those of the root cause before it
    root: bool  # False where the subject only inherits the fault of the cause before it


@dataclass(frozen=True)
class Reasoners:
    deadline: Deadline
    hermit: bool  # whether it may be asked beside the fast reasoner

    @property
    def fast(self) -> "Reasoners":
        return replace(self, hermit=False)


class Explainer:
    def __init__(self, merged: MergedOntology, reasoners: Reasoners) -> None:
        self._merged, self._wording = merged, Verbaliser(merged)
        self._deadline, self._hermit = reasoners.deadline, reasoners.hermit
        self.left_out = 0  # by HermiT, once it was asked

    @cached_property
    def _prover(self) -> Prover:
        return Prover(compiled(self._merged.axioms, self._merged.owners), Effort())

    def conflict_at(self, entity: Term) -> Conflict | None:
        """With a minimal set of correspondences, and none if the inputs suffice."""
        prover, merged = self._prover, self._merged
        goal = prover.concept(entity)
        if proof := prover.refute(goal, AllBut()) or prover.refute(goal, ()):
            proof = prover.shrunk(goal, proof)
            axioms = tuple((merged.axioms[n], merged.owners[n]) for n in sorted(proof) if n >= 0)
            return Conflict(fault_of(entity), entity, prover.members(proof), axioms)
        prover.goals.setdefault(goal, entity)
        for lasting in (AllBut(), ()):  # for a model that is too large for the tableau
            if found := next(
                UnsatisfiabilitySearch(prover, [goal], Reach.ALL, lasting, self._deadline)(set()), None
            ):
                return found
        if not self._hermit:
            return None
        [answer] = classify([merged.axioms], self._deadline)
        self.left_out = answer.left_out
        if answer.consistent and entity not in answer.unsatisfiable:
            # A contradiction leaves every entity empty, whichever reasoner sees it.
            return next(
                (
                    c
                    for c in FastSearch(merged, deadline=self._deadline)(set())
                    if c.fault is Fault.INCONSISTENCY
                ),
                None,
            )
        return HermitSearch(merged, (), self._deadline).conflict(entity if answer.consistent else THING, ())

    def causes(self, conflict: Conflict) -> list[Cause]:
        """The root cause first."""
        self._deadline.check()
        if not conflict.axioms and self._hermit:
            conflict = replace(
                conflict, axioms=HermitSearch(self._merged, (), self._deadline).proof(conflict)
            )
        if conflict.fault in _STRUCTURAL:
            return [self._cause(conflict, conflict.axioms)]
        conflict, root = _minimal_and_root(conflict)
        if root is None:
            return [self._cause(conflict, _in_order(conflict.subject, conflict.axioms))]
        rest = [owned for owned in conflict.axioms if owned not in root.axioms]
        inheriting = self._cause(conflict, _in_order(conflict.subject, rest))
        return [self._cause(root, _in_order(root.subject, root.axioms)), replace(inheriting, root=False)]

    def _cause(self, conflict: Conflict, proof: Proof) -> Cause:
        found = finding(self._merged, conflict)
        steps = tuple(self._step(_narrowed(axiom, conflict.axioms), owner) for axiom, owner in proof)
        return Cause(found.fault, found.subject, found.message, found.pairs, steps, root=True)

    def _step(self, axiom: Term, owner: int) -> Step:
        text, parts = self._wording.words(axiom), tuple(map(self._part, axiom.parts))
        if not self._merged.is_network:
            return Step(text, {SOURCE: "source", TARGET: "target"}.get(owner, "alignment"), axiom.op, parts)
        if owner < 0:
            return NetworkStep(text, "ontology", axiom.op, parts, self._merged.ontologies[~owner].title)
        name = alignment_name(self._merged.correspondences[owner])
        return NetworkStep(text, "alignment", axiom.op, parts, name or "alignment")

    def _part(self, part: Term) -> Part:
        if part.op in ENTITIES:
            label = self._wording.prefix(part) + self._wording.name(part)
            return Part(label, None if part.name.startswith("_:") else part.name)
        return Part(self._wording.words(part), None, tuple(map(self._part, signature([part]))))


def _minimal_and_root(conflict: Conflict) -> tuple[Conflict, Conflict | None]:
    """The conflict with no needless axiom, and that of the entity which fails on the fewest of them."""
    owned = conflict.axioms
    prover = Prover(compiled([axiom for axiom, _ in owned], range(len(owned))), Effort())

    def proved(subject: Term, proof: set[int]) -> Conflict:
        axioms = tuple(owned[place] for place in sorted(prover.members(proof)))
        return Conflict(fault_of(subject), subject, frozenset(o for _, o in axioms if o >= 0), axioms)

    goal = prover.concept(conflict.subject)
    if len(owned) > LONG_PROOF or not (proof := prover.refute(goal, ())):
        return conflict, None
    proof = prover.shrunk(goal, proof)
    needed = prover.members(proof)
    others = [
        (len(prover.members(found)), entity, other, found)
        for other, entity in prover.goals.items()
        if entity.op != "individual" and (found := prover.refute(other, AllBut(needed)))
    ]
    size, entity, other, found = min(others, default=(len(needed), THING, goal, proof))
    root = proved(entity, prover.shrunk(other, found)) if size < len(needed) else None
    return proved(conflict.subject, proof), root


def _in_order(subject: Term, proof: Proof) -> Proof:
    """Each axiom follows one that it shares an entity with, and what is ruled out comes last."""
    mentions: dict[Term, list[int]] = {}
    for place, (axiom, _) in enumerate(proof):
        for entity in signature([axiom]):
            mentions.setdefault(entity, []).append(place)
    order: dict[int, None] = {}
    pending = mentions.pop(subject, [])[::-1]
    while pending:
        if (place := pending.pop()) not in order and proof[place][0].op not in RULING_OUT:
            order[place] = None
            pending += [later for e in signature([proof[place][0]]) for later in mentions.pop(e, ())][::-1]
    rest = sorted(set(range(len(proof))) - set(order), key=lambda p: (proof[p][0].op in RULING_OUT, p))
    return [proof[place] for place in (*order, *rest)]


def _narrowed(axiom: Term, proof: Proof) -> Term:
    """Of a long list of disjoint things, those that the proof speaks of."""
    if axiom.op not in RULING_OUT or len(axiom.parts) <= 2:
        return axiom
    used = set(signature(other for other, _ in proof if other != axiom))
    parts = tuple(part for part in axiom.parts if part in used or part.op not in ENTITIES)
    return axiom._replace(parts=parts) if len(parts) > 1 else axiom
