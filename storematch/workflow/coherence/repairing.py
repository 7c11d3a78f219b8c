"""Making a stored alignment coherent, or several together."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import asdict, dataclass
from typing import Any

from storematch.model import Alignment, Correspondence
from storematch.model.errors import warn
from storematch.model.network import alignment_name, on_its_own
from storematch.model.reasoning import TIME_LIMIT
from storematch.model.reprs import short_repr
from storematch.reasoning.deadline import Deadline, OutOfTime
from storematch.reasoning.explain.findings import Finding, Pair
from storematch.reasoning.repair.complete import mend
from storematch.runtime.progress import stage
from storematch.store.protocol import Change, Store
from storematch.store.schema.catalog import read_catalog
from storematch.store.schema.records import put_records
from storematch.store.schema.sizes import count_alignment
from storematch.workflow.coherence.checking import FAST, HERMIT, ontologies_of
from storematch.workflow.network.reading import Names, names_in, pooled, read_all


@dataclass(frozen=True)
class RepairReport:
    """What a repair changed, and the conflicts that it had to leave."""

    alignment: Alignment  # as it is afterwards; of several, all their records, each with its `alignment`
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
    name: Names,
    *,
    weaken: bool = False,
    dry_run: bool = False,
    fast: bool = False,
    time_limit: float = TIME_LIMIT,
) -> RepairReport:
    """The fast reasoner and then, unless `fast`, HermiT. `weaken` keeps an equivalence's safe half."""
    deadline = Deadline(time_limit)
    catalog = read_catalog(store)
    names = names_in(catalog, name)
    ontologies, before = ontologies_of(store, names), read_all(store, names)

    def may_return(record: Correspondence) -> bool:
        """Only a repair that sees the whole of a conflict can tell that it is gone."""
        return set(record.conflict_in) <= before.keys() or len(names) == len(catalog.alignments)

    if held := sum(not may_return(record) for each in before.values() for record in each.records):
        warn(
            f"Pairs that stay removed, as they conflicted with other alignments: {held:,}. "
            "`storematch repair --all` puts back those that no longer do."
        )
    try:
        mended = mend(ontologies, pooled(before), weaken, deadline, fast, may_return)
    except OutOfTime as error:
        advice = " `repair --fast` works without HermiT." * (not fast)
        raise OutOfTime(f"{error} Nothing was changed.{advice}") from None
    changed = _changed(before, mended.alignment.records)
    written = not dry_run and bool(changed)
    if written:
        change = Change()
        for each, alignment in changed.items():
            put_records(change, each, alignment)
            count_alignment(store, change, each)
        with stage("writing"):
            store.write(change)
    changes = mended.removed, mended.restored, mended.weakened
    return RepairReport(
        mended.alignment, *changes, mended.unresolved, FAST if fast else HERMIT, mended.gaps, written
    )


def _changed(before: dict[str, Alignment], records: Iterable[Correspondence]) -> dict[str, Alignment]:
    own: dict[str, list[Correspondence]] = defaultdict(list)
    for record in records:
        own[alignment_name(record) or next(iter(before))].append(on_its_own(record))
    return {name: new for name, old in before.items() if (new := old.with_records(own[name])) != old}
