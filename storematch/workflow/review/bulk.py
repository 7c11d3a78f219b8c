"""One verdict on many pairs, which is marked as such and undone in one step."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from datetime import UTC, datetime

from storematch.model import Correspondence, InputError
from storematch.store.protocol import Store
from storematch.store.schema.verdicts import PairRecord, read_pairs, write_verdicts
from storematch.workflow.review.history import decided, new_verdict, undone


@dataclass(frozen=True)
class BulkDecision:
    """The records that one step changed, as they are now."""

    step: str | None  # as in `Verdict.bulk`; None if there was nothing to decide
    records: tuple[Correspondence, ...]

    def __repr__(self) -> str:
        return f"<BulkDecision on {len(self.records):,} pairs>"


def decide_in_bulk(
    store: Store,
    name: str,
    accepted: bool,
    chosen: Callable[[Correspondence], bool],
    *,
    who: str | None = None,
    comment: str | None = None,
) -> BulkDecision:
    """Of the chosen pairs, those that are proposed and that nobody has judged or is unsure of."""
    step = datetime.now(UTC).isoformat(timespec="microseconds")
    verdict = replace(new_verdict(accepted, who, comment), bulk=step)

    def is_open(record: PairRecord) -> bool:
        return record.correspondence.status == "proposed" and chosen(record.correspondence)

    pairs = {
        pair: [decided(record, verdict) if is_open(record) else record for record in records]
        for pair, records in read_pairs(store, name).items()
        if any(map(is_open, records)) and not any(r.correspondence.verdict for r in records)
    }
    if not pairs:
        return BulkDecision(None, ())
    write_verdicts(store, name, pairs)
    changed = (r.correspondence for records in pairs.values() for r in records if _step(r) == step)
    return BulkDecision(step, tuple(sorted(changed, key=lambda c: c.pair)))


def within(least: float | None, most: float | None) -> Callable[[Correspondence], bool]:
    """A pair whose file stated no confidence is in no range."""
    least, most = 0 if least is None else least, 1 if most is None else most
    for bound in (least, most):
        if not 0 <= bound <= 1:
            raise InputError(f"A confidence is between 0 and 1, and {bound:g} is not.")
    return lambda record: record.confidence_stated and least <= record.confidence <= most


def undo_bulk(store: Store, name: str, step: str | None = None) -> BulkDecision:
    """The latest step, unless one is named. A verdict that was since given on one of its pairs stands."""
    every = read_pairs(store, name)
    steps = {found for records in every.values() for record in records if (found := _step(record))}
    if (step := step or max(steps, default=None)) not in steps:
        raise InputError(
            f"'{name}' has no verdicts in bulk{f' of {step}' * bool(step)}, so none can be undone."
        )
    pairs, restored = {}, []
    for pair, records in sorted(every.items()):
        new = [undone(record) if _step(record) == step else _without(record, step) for record in records]
        if new != records:
            pairs[pair] = list(filter(None, new))
            restored += [
                r.correspondence for r, old in zip(new, records, strict=True) if r and _step(old) == step
            ]
    write_verdicts(store, name, pairs)
    return BulkDecision(step, tuple(restored))


def _step(record: PairRecord) -> str | None:
    verdict = record.correspondence.verdict
    return verdict.bulk if verdict else None


def _without(record: PairRecord, step: str | None) -> PairRecord:
    """So that undoing a later verdict does not bring the step back."""
    kept = tuple(old for old in record.overruled if not (old.verdict and old.verdict.bulk == step))
    return replace(record, overruled=kept)
