"""All the searches that need no Java."""

from collections.abc import Container, Iterator

from storematch.features.logic import has_constraints
from storematch.formats.bridge import shared_kind
from storematch.model import Kind, Relation
from storematch.owl.terms import Term, in_use
from storematch.reasoning.conflicts.conflict import Conflict, Search
from storematch.reasoning.conflicts.simplicity import SimplicitySearch
from storematch.reasoning.merged_ontology import MergedOntology
from storematch.reasoning.tableau.compiling import without_idle_links
from storematch.reasoning.tableau.search import TableauSearch


class FastSearch:
    def __init__(
        self, merged: MergedOntology, fixed: Container[int] = (), whole: bool = False, owl: bool = True
    ) -> None:
        """Unless `whole`, it finds the causes of faults, but not every class that inherits one."""
        self.tableau: TableauSearch | None = None
        self.is_whole = True
        self._searches: list[Search] = structural_searches(merged)
        if owl and _can_contradict(merged):
            axioms, owners = merged.axioms, merged.owners
            if not whole:
                axioms, owners = without_idle_links(axioms, owners)
                self.is_whole = len(axioms) == len(merged.axioms)
            self.tableau = TableauSearch(axioms, owners, fixed)
            self._searches.append(self.tableau)

    def __call__(self, removed: set[int]) -> Iterator[Conflict]:
        for search in self._searches:
            yield from search(removed)

    @property
    def undecided(self) -> list[str]:
        return sorted(self.tableau.undecided) if self.tableau else []

    @property
    def gaps(self) -> list[str]:
        undecided = (f"it could not decide {what}" for what in self.undecided)
        return ["the fast pass is not a complete reasoner", *undecided]

    @property
    def failed(self) -> dict[Term, Conflict]:
        """After a search: each entity that can have no instance, with a cause."""
        if self.tableau is None:
            return {}
        return {self.tableau.prover.goals[goal]: conflict for goal, conflict in self.tableau.failed.items()}

    def valueless(self, removed: set[int]) -> Iterator[Term]:
        """The data properties that can take no value."""
        if prover := self.tableau and self.tableau.prover:
            for role in [role for role in prover.rules.roles if role.op == "data"]:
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


def _can_contradict(merged: MergedOntology) -> bool:
    if has_constraints(merged.source) or has_constraints(merged.target):
        return True
    return any(pair.relation is Relation.DISJOINT for pair in merged.correspondences)
