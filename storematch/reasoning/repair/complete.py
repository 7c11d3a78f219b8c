"""The complete repair: the fast reasoner, then HermiT; then whatever can come back, whole or weakened."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from storematch.features.ontology import Ontology
from storematch.formats.bridge import shared_kind
from storematch.model import Alignment, Correspondence, Kind, Relation
from storematch.model.correspondence import Removal
from storematch.model.network import alignment_name
from storematch.reasoning.conflicts.complete import HermitSearch, gaps_in, hermit_gaps
from storematch.reasoning.deadline import Deadline
from storematch.reasoning.explain.findings import Finding, findings
from storematch.reasoning.explain.verbaliser import pair_words
from storematch.reasoning.merged_ontology import MergedOntology
from storematch.reasoning.repair.costs import Costs
from storematch.reasoning.repair.diagnosis import in_turn, resolve
from storematch.reasoning.repair.fast import resolve_fast, with_reasons
from storematch.reasoning.tableau.prover import THOROUGH
from storematch.runtime.progress import stage

_HALVES = (Relation.NARROWER, Relation.BROADER)


@dataclass(frozen=True)
class Mended:
    alignment: Alignment
    removed: tuple[Correspondence, ...]
    restored: tuple[Correspondence, ...]  # an earlier repair had removed them
    weakened: tuple[Correspondence, ...]  # the subsumptions that stand for removed equivalences
    unresolved: tuple[Finding, ...]  # of accepted pairs, or of the inputs alone
    gaps: tuple[str, ...]


def mend(
    ontologies: Sequence[Ontology],
    alignment: Alignment,
    weaken: bool,
    deadline: Deadline,
    fast: bool = False,
    may_return: Callable[[Correspondence], bool] = lambda _: True,
) -> Mended:
    """If `fast`, HermiT is not asked. `may_return` chooses among the pairs that were removed earlier."""

    def is_open(record: Correspondence) -> bool:
        return _was_repaired(record) and may_return(record)

    settle = _Settling(ontologies, deadline, fast)
    earlier = [record for record in alignment.records if is_open(record)]
    others = [record for record in alignment.records if not (record.holds or is_open(record))]
    accepted = [pair for pair in alignment if pair.accepted]
    kept, removed = settle(accepted, [pair for pair in alignment if not pair.accepted])
    unresolved, gaps = settle.unresolved, settle.gaps
    kept, restored, weakened = accepted + kept, list[Correspondence](), list[Correspondence]()
    if earlier:
        restored, earlier = settle(kept, [replace(record, removed=None) for record in earlier])
        kept += restored
    stated = {_place(record) for record in (*kept, *others)}
    if weaken and (halves := _halves([r for r in removed + earlier if _place(r) not in stated])):
        weakened, _ = settle(kept, halves)
        kept += weakened
    standing = {_place(pair): pair for pair in kept if pair.relation in _HALVES}
    removed, earlier = (
        [_noting(r, standing.get(_place(r))) for r in records] for records in (removed, earlier)
    )
    mended = alignment.with_records([*kept, *removed, *earlier, *others])
    return Mended(mended, tuple(removed), tuple(restored), tuple(weakened), unresolved, gaps)


class _Settling:
    def __init__(self, ontologies: Sequence[Ontology], deadline: Deadline, fast: bool) -> None:
        self._ontologies, self._deadline, self._fast = ontologies, deadline, fast
        self.unresolved: tuple[Finding, ...] = ()
        self.gaps: tuple[str, ...] = ()

    def __call__(
        self, fixed: Sequence[Correspondence], optional: Sequence[Correspondence]
    ) -> tuple[list[Correspondence], list[Correspondence]]:
        """The optional pairs that can stay, and the others with their reasons."""
        merged = MergedOntology(self._ontologies, [*fixed, *optional])
        removable = range(len(fixed), len(merged.correspondences))
        with stage("fast repair"):
            resolution, fast = resolve_fast(merged, removable, self._deadline, THOROUGH)
        if self._fast:
            self.gaps = (*fast.gaps, *gaps_in(merged))
        else:
            hermit = HermitSearch(merged, range(len(fixed)), self._deadline)
            hermit.set_aside(fast.failed)
            with stage("HermiT"):
                resolution = resolve(in_turn(fast, hermit), Costs(merged, removable), resolution.known)
            self.gaps = (*hermit.gaps, *hermit_gaps(merged, hermit.left_out))
        self.unresolved = findings(merged, resolution.unresolved)
        settled = with_reasons(merged, resolution)[len(fixed) :]
        return [pair for pair in settled if pair.holds], [pair for pair in settled if not pair.holds]


def _place(record: Correspondence) -> tuple[str | None, tuple[str, str]]:
    return alignment_name(record), record.pair


def _was_repaired(record: Correspondence) -> bool:
    return record.removal is Removal.CONFLICT and record.verdict is None and not record.negated


def _halves(records: list[Correspondence]) -> list[Correspondence]:
    equivalences = {
        _place(record): record
        for record in records
        if record.relation is Relation.EQUIVALENT and shared_kind(record) is not Kind.INDIVIDUAL
    }
    return [
        replace(record, relation=relation, removed=None, predicate=None)
        for record in equivalences.values()
        for relation in _HALVES
    ]


def _noting(record: Correspondence, weaker: Correspondence | None) -> Correspondence:
    if weaker is None or record.relation is not Relation.EQUIVALENT:
        return record
    return replace(record, removed=f"{record.removed} Weakened to {pair_words(weaker)}.")
