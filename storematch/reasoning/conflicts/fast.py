"""All the searches that need no Java."""

from collections.abc import Collection, Container, Iterator
from functools import cached_property

from storematch.features.logic import has_constraints
from storematch.formats.bridge import shared_kind
from storematch.model import Kind, Relation
from storematch.owl.terms import Term, in_use, signature
from storematch.reasoning.conflicts.conflict import Conflict, Search
from storematch.reasoning.conflicts.inherited import passes_on
from storematch.reasoning.conflicts.simplicity import SimplicitySearch
from storematch.reasoning.conflicts.unsatisfiability import Reach, UnsatisfiabilitySearch
from storematch.reasoning.deadline import Deadline
from storematch.reasoning.merged_ontology import AllBut, MergedOntology
from storematch.reasoning.rules.compiling import compiled, idle_links
from storematch.reasoning.tableau.prover import Effort, Prover


class NeedsExcusing(Exception):
    """Something fails that no removal can mend."""


class FastSearch:
    def __init__(
        self,
        merged: MergedOntology,
        fixed: Collection[int] = (),
        *,
        whole: bool = False,
        excusing: bool = True,
        deadline: Deadline | None = None,
        effort: Effort | None = None,
    ) -> None:
        """Unless `whole`, it finds the causes of faults, but not every class that inherits one.

        If `excusing`, what fails with the inputs and the `fixed` pairs alone is reported and then set aside.
        """
        self._merged, self._fixed, self._whole, self._deadline = merged, fixed, whole, deadline
        self._effort, self._to_excuse = effort or Effort(), excusing
        self._structural = structural_searches(merged)
        self._search: UnsatisfiabilitySearch | None = None
        self._idle: dict[int, Term] = {}
        self.inherited: dict[Term, Conflict] = {}  # after a search: what fails without any pair
        self._excused: dict[Term, Conflict] = {}

    @cached_property
    def _prover(self) -> Prover:
        axioms, owners = self._merged.axioms, self._merged.owners
        self._idle = {} if self._whole else idle_links(axioms)
        kept = [number for number in range(len(axioms)) if number not in self._idle]
        return Prover(compiled([axioms[n] for n in kept], [owners[n] for n in kept]), self._effort)

    @cached_property
    def _reasons(self) -> bool:
        return (self._whole or _says_more_than_skos(self._merged)) and _can_contradict(self._merged)

    def __call__(self, removed: set[int]) -> Iterator[Conflict]:
        for search in self._structural:
            yield from search(removed)
        if self._reasons and self.excuse(removed) and self._search:
            yield from dict.fromkeys(self._excused.values())
            yield from self._search(removed)

    def in_hierarchy(self) -> Search:
        """A far cheaper search, by subsumption and disjointness alone. It excuses nothing."""
        if not self._reasons:
            return lambda removed: iter(())
        return UnsatisfiabilitySearch(self._prover, self._prover.order, Reach.HIERARCHY, (), self._deadline)

    def without_excusing(self, removed: set[int]) -> Iterator[Conflict]:
        """For sound inputs, which are spared a search of their own. Others raise `NeedsExcusing`."""
        for search in self._structural:
            yield from search(removed)
        if self._reasons:
            self._search = self._search or self._search_of(self._prover.order)
            for conflict in self._search(removed):
                if all(member in self._fixed for member in conflict.members):
                    raise NeedsExcusing
                yield conflict

    def excuse(self, removed: set[int]) -> bool:
        """Sets aside what no removal can mend, unless that is done. False if there is no fault at all."""
        if not self._reasons:
            return False
        self._search = self._search or self._search_of(self._prover.order)
        if self._to_excuse:
            if next(self._search(removed), None) is None:
                return False
            self._excuse(self._search.suspects())
            if self._idle_links_spread_a_fault():
                self._whole, self._to_excuse, self._search, self._excused = True, True, None, {}
                del self._prover
                return self.excuse(removed)
        return True

    def is_excused(self, conflict: Conflict) -> bool:
        broken = self._excused
        return bool(broken) and (
            conflict.subject in broken or any(passes_on(axiom, broken) for axiom, _ in conflict.axioms)
        )

    def _idle_links_spread_a_fault(self) -> bool:
        if not self._whole and any(entity.op == "individual" for entity in self._excused):
            return True
        axioms = (self._merged.axioms[number] for number in self._idle if self._excused)
        return any(entity in self._excused for entity in signature(axioms))

    def _search_of(self, goals: list[int], lasting: Container[int] = ()) -> UnsatisfiabilitySearch:
        if self._deadline:
            self._deadline.check()
        reach = Reach.ALL if self._whole else Reach.CAUSES
        return UnsatisfiabilitySearch(self._prover, goals, reach, lasting, self._deadline)

    def _excuse(self, suspects: list[int]) -> None:
        goals, self._to_excuse = self._prover.goals, False
        key = "inherited faults", self._whole, sorted(set(self._idle.values())), self._effort
        if (known := self._merged.recall(key)) is not None:
            broken = {Term(op, (), name) for op, name in known}
            self.inherited = self._set_aside([goal for goal in suspects if goals[goal] in broken], ())
        else:
            self.inherited = self._set_aside(suspects, ())
            self._merged.remember(key, [(entity.op, entity.name) for entity in self.inherited])
        if self._fixed:
            self._set_aside([goal for goal in suspects if goals[goal] not in self._excused], self._fixed)

    def _set_aside(self, goals: list[int], pairs: Collection[int]) -> dict[Term, Conflict]:
        """Those of the goals that fail with only these pairs."""
        if not goals:
            return {}
        search, rules = self._search_of(goals, AllBut(pairs)), self._prover.rules
        list(search(set()))
        broken = {self._prover.goals[goal]: conflict for goal, conflict in search.failed.items()}
        if broken and self._search:
            dropped = {number for number, axiom in enumerate(rules.axioms) if passes_on(axiom, broken)}
            self._search.leave_out(search.failed, rules.drop(dropped))
        self._excused |= broken
        return broken

    @property
    def undecided(self) -> list[str]:
        if self._search is None:
            return []
        count = len(self._search.undecided)
        hard = [f"{count:,} term{'s' * (count != 1)} within its limit of steps"] * bool(count)
        return [*sorted(self._prover.rules.undecided), *hard]

    @property
    def gaps(self) -> list[str]:
        undecided = (f"it could not decide {what}" for what in self.undecided)
        return ["the fast reasoner can miss faults", *undecided]

    @property
    def failed(self) -> dict[Term, Conflict]:
        """After a search: each entity that can have no instance, with a cause."""
        found = self._search.failed if self._search else {}
        return self._excused | {self._prover.goals[goal]: conflict for goal, conflict in found.items()}

    def valueless(self, removed: Container[int]) -> Iterator[Term]:
        """The data properties that can take no value."""
        if self._search:
            prover = self._prover
            for role in [role for role in prover.rules.roles if role.op == "data"]:
                if self._deadline:
                    self._deadline.check()
                if prover.refute(prover.rules.concept(in_use(role)), removed, depth=1):
                    yield role


def structural_searches(merged: MergedOntology) -> list[Search]:
    """For the faults that an OWL reasoner does not report."""
    searches: list[Search] = []
    kinds = {shared_kind(pair) for pair in merged.correspondences}
    if Kind.CONCEPT in kinds:
        from storematch.reasoning.conflicts.skos import SkosSearch

        searches.append(SkosSearch(merged))
    if Kind.OBJECT_PROPERTY in kinds and _can_contradict(merged):
        searches.append(SimplicitySearch(merged.axioms, merged.owners))
    return searches


def _says_more_than_skos(merged: MergedOntology) -> bool:
    return any(shared_kind(pair) is not Kind.CONCEPT for pair in merged.correspondences)


def _can_contradict(merged: MergedOntology) -> bool:
    if any(map(has_constraints, merged.ontologies)):
        return True
    return any(pair.relation is Relation.DISJOINT for pair in merged.correspondences)
