"""Making a stored alignment coherent."""

from dataclasses import asdict, dataclass
from typing import Any

from storematch.model import Alignment, Correspondence
from storematch.model.reasoning import TIME_LIMIT
from storematch.model.reprs import short_repr
from storematch.reasoning.deadline import Deadline, OutOfTime
from storematch.reasoning.explain.findings import Finding, Pair
from storematch.reasoning.repair.complete import mend
from storematch.runtime.progress import stage
from storematch.store.protocol import Change, Store
from storematch.store.schema.records import put_records
from storematch.store.schema.sizes import count_alignment
from storematch.workflow.coherence.checking import FAST, HERMIT, stored_union


@dataclass(frozen=True)
class RepairReport:
    """What a repair changed, and the conflicts that it had to leave."""

    alignment: Alignment  # as it is afterwards
    removed: tuple[Correspondence, ...]  # each with its reason in `removed`
    restored: tuple[Correspondence, ...]  # an earlier repair had removed them
    weakened: tuple[Correspondence, ...]  # the subsumptions that stand for removed equivalences
    unresolved: tuple[Finding, ...]  # conflicts of accepted pairs, and faults of the inputs alone
    reasoner: str
    gaps: tuple[str, ...]
    written: bool

    __repr__ = short_repr

    @property
    def complete(self) -> bool:
        return not self.gaps

    def to_json(self) -> dict[str, Any]:
        return {
            "removed": [asdict(Pair.of(pair)) | {"reason": pair.removed} for pair in self.removed],
            "restored": [asdict(Pair.of(pair)) for pair in self.restored],
            "weakened": [asdict(Pair.of(pair)) for pair in self.weakened],
            "unresolved": [asdict(finding) for finding in self.unresolved],
            "kept": len(self.alignment),
        } | {key: getattr(self, key) for key in ("reasoner", "complete", "gaps", "written")}


def repair(
    store: Store,
    name: str,
    *,
    weaken: bool = False,
    dry_run: bool = False,
    fast: bool = False,
    time_limit: float = TIME_LIMIT,
) -> RepairReport:
    """The fast pass and then, unless `fast`, HermiT. With `weaken`, the safe half of an equivalence stays."""
    deadline = Deadline(time_limit)
    alignment, merged = stored_union(store, name)
    try:
        mended = mend(merged.ontologies, alignment, weaken, deadline, fast)
    except OutOfTime as error:
        advice = " `repair --fast` works without HermiT." * (not fast)
        raise OutOfTime(f"{error} Nothing was changed.{advice}") from None
    written = not dry_run and mended.alignment != alignment
    if written:
        change = Change()
        put_records(change, name, mended.alignment)
        count_alignment(store, change, name)
        with stage("writing"):
            store.write(change)
    changes = mended.removed, mended.restored, mended.weakened
    return RepairReport(
        mended.alignment, *changes, mended.unresolved, FAST if fast else HERMIT, mended.gaps, written
    )
