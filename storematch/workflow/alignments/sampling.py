"""A random sample of the unreviewed pairs, and what its verdicts say of the others' precision.

A pair is unreviewed while it holds and nobody has judged it singly; a verdict in bulk is no look at it.
"""

import hashlib
import json
import random
from collections.abc import Iterable
from dataclasses import dataclass, replace

from storematch.measures.hypergeometric import count_interval
from storematch.model import Alignment, Correspondence, InputError
from storematch.model.errors import warn
from storematch.model.reprs import short_repr
from storematch.store.protocol import Store
from storematch.store.schema.catalog import AlignmentEntry, read_catalog, remember
from storematch.store.schema.records import read_records

SIZE = 50
LEVEL = 0.95


@dataclass(frozen=True)
class Estimate:
    """The precision of the unreviewed pairs, with an interval that holds it 95 times in 100."""

    precision: float
    low: float
    high: float
    unreviewed: int  # pairs that it speaks of
    right: int  # of the sample
    wrong: int
    unsure: int


@dataclass(frozen=True)
class Sample:
    """Pairs that were drawn at random. The estimate comes once none is waiting for a verdict."""

    pairs: tuple[Correspondence, ...] = ()
    waiting: tuple[Correspondence, ...] = ()
    estimate: Estimate | None = None
    outdated: bool = False  # the pairs that it was drawn from have changed, other than by single verdicts

    __repr__ = short_repr

    def __str__(self) -> str:
        if found := self.estimate:
            unsure = f", {found.unsure:,} unsure" * bool(found.unsure)
            low, high = int(100 * found.low + 1e-9), -int(-100 * found.high // 1)  # rounded outwards
            return (
                f"About {found.precision:.0%} of the {found.unreviewed:,} unreviewed pairs are right "
                f"({LEVEL:.0%} interval: {low}% to {high}%), by a random sample of {len(self.pairs):,}: "
                f"{found.right:,} right, {found.wrong:,} wrong{unsure}."
            )
        if self.outdated:
            return "The pairs have changed since the random sample was drawn, so it gives no estimate."
        if self.waiting:
            return f"{len(self.waiting):,} of {len(self.pairs):,} sampled pairs wait for a single verdict."
        return "The sample leaves nothing to estimate." if self.pairs else "No random sample has been drawn."


def draw(
    store: Store, name: str, count: int | None = None, *, new: bool = False, seed: int | None = None
) -> Sample:
    """The current sample, made larger if `count` asks for more; or a new one."""
    if count is not None and count < 1:
        raise InputError(f"--count must be at least 1, not {count}.")
    entry, alignment = read_catalog(store).alignment(name), read_records(store, name)
    if entry.sample and not new and not sample_of(entry, alignment).outdated:
        plan = json.loads(entry.sample)
        if seed is not None or (count or plan["size"]) < plan["size"]:
            warn("The sample that was drawn before stays. --new draws another.")
        plan["size"] = max(plan["size"], count or 0)
    else:
        population = set(map(_key, filter(_is_unreviewed, alignment.records)))
        if not population:
            raise InputError(f"'{name}' has no unreviewed pairs to draw from.")
        plan = {
            "seed": random.SystemRandom().getrandbits(63) if seed is None else seed,
            "size": count or SIZE,
            "population": _digest(population),
            "others": sorted(set(map(_key, alignment.records)) - population),
        }
    drawn = replace(entry, sample=json.dumps(plan))
    remember(store, entry, drawn)
    return sample_of(drawn, alignment)


def sample_of(entry: AlignmentEntry, alignment: Alignment) -> Sample:
    """The store keeps only what finds the sample again: seed, size, and a digest of the population."""
    if not entry.sample:
        return Sample()
    plan = json.loads(entry.sample)
    others = set(plan["others"])
    unreviewed = {_key(record): record for record in alignment.records if _is_unreviewed(record)}
    judged = {_key(r): r for r in alignment.records if r.verdict and r.verdict.proposed and _is_judged(r)}
    population = {key: record for key, record in judged.items() if key not in others} | unreviewed
    if _digest(population) != plan["population"]:
        return Sample(outdated=True)
    order = sorted(population, key=lambda key: _digest([f"{plan['seed']} {key}"]))
    pairs, rest = (
        [population[key] for key in keys] for keys in (order[: plan["size"]], order[plan["size"] :])
    )
    waiting = tuple(record for record in pairs if not (_is_judged(record) or record.doubt))
    return Sample(tuple(pairs), waiting, None if waiting else _estimate(pairs, rest))


def _estimate(pairs: list[Correspondence], rest: list[Correspondence]) -> Estimate | None:
    """The sample bounds the wrong pairs of the whole population, and those found since are subtracted.

    That holds however the pairs that were judged since were chosen. "Unsure" counts both ways.
    """
    size, everything = len(pairs), pairs + rest
    wrong, unsure = sum(map(_is_wrong, pairs)), sum(not _is_judged(record) for record in pairs)
    left, found = sum(not _is_judged(r) for r in everything), sum(map(_is_wrong, everything))
    if not left or unsure == size:
        return None
    fewest = count_interval(wrong, size, len(everything), LEVEL)[0]
    most = count_interval(wrong + unsure, size, len(everything), LEVEL)[1]
    expected = wrong / (size - unsure) * len(everything)
    precision, low, high = (min(max(1 - (count - found) / left, 0), 1) for count in (expected, most, fewest))
    return Estimate(precision, low, high, left, size - wrong - unsure, wrong, unsure)


def _is_judged(record: Correspondence) -> bool:
    return record.verdict is not None and not record.verdict.bulk


def _is_unreviewed(record: Correspondence) -> bool:
    return record.holds and not _is_judged(record)


def _is_wrong(record: Correspondence) -> bool:
    """Also if its relation had to be changed."""
    verdict = record.verdict
    return bool(
        verdict and not verdict.bulk and not (verdict.accepted and verdict.proposed is record.relation)
    )


def _key(record: Correspondence) -> str:
    """Of the pair as it was proposed."""
    proposed = record.verdict.proposed if record.verdict and not record.verdict.bulk else None
    return _digest([" ".join((*record.pair, proposed or record.relation))])


def _digest(texts: Iterable[str]) -> str:
    return hashlib.sha256("\n".join(sorted(texts)).encode()).hexdigest()[:16]
