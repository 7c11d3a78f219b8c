"""What was added, removed and changed between two alignments."""

from collections import defaultdict
from dataclasses import dataclass, replace
from itertools import zip_longest

from storematch.model import Alignment, Correspondence, Entity, InputError, Relation
from storematch.model.correspondence import TOLERANCE
from storematch.model.errors import warn
from storematch.model.reprs import short_repr
from storematch.store.protocol import Store
from storematch.workflow.alignments.direction import runs_against
from storematch.workflow.alignments.evaluation import named_or_read
from storematch.workflow.alignments.exchange import AlignmentSpec, known_entities, open_sides
from storematch.workflow.ontologies.sides import OntologySpec


@dataclass(frozen=True)
class Difference:
    """`old` and `new` are the pair's records, also where one does not hold, as that tells why."""

    change: str  # "added", "removed" or "changed"
    source: Entity
    target: Entity
    old: Correspondence | None
    new: Correspondence | None

    __repr__ = short_repr


def diff(
    old: AlignmentSpec,
    new: AlignmentSpec,
    source: OntologySpec | None = None,
    target: OntologySpec | None = None,
    *,
    store: Store | None = None,
    tolerance: float = TOLERANCE,
) -> list[Difference]:
    """Either may be a file or a name in the store. The ontologies, if given, supply labels."""
    if old == new == "-":
        raise InputError("Only one of the two alignments can come from standard input.")
    before, after = named_or_read(store, old), named_or_read(store, new)
    if runs_against(after.records, before.records):
        warn("The new alignment runs from target to source, the reverse of the old one. It was turned round.")
        after = after.reversed()
    found = _compared(before, _each_as_in(before, after), tolerance)
    known = {e.iri: e for c in (*before.records, *after.records) for e in (c.source, c.target) if e.label}
    for side in open_sides(store, source, target) or ():
        known |= known_entities(side, sorted({end.iri for d in found for end in (d.source, d.target)}))
    return [
        replace(d, source=known.get(d.source.iri, d.source), target=known.get(d.target.iri, d.target))
        for d in found
    ]


def _compared(before: Alignment, after: Alignment, tolerance: float) -> list[Difference]:
    records: dict[tuple[str, str], tuple[list[Correspondence], ...]] = defaultdict(lambda: ([], []))
    for place, alignment in enumerate((before, after)):
        for record in alignment.records:
            records[record.pair][place].append(record)
    found = []
    for pair in sorted(records):
        for old, new in _lined_up(*records[pair]):
            if (change := _change(old, new, tolerance)) and (either := new or old):
                found.append(Difference(change, either.source, either.target, old, new))
    return sorted(found, key=lambda difference: ("added", "removed", "changed").index(difference.change))


def _lined_up(
    olds: list[Correspondence], news: list[Correspondence]
) -> list[tuple[Correspondence | None, Correspondence | None]]:
    """A pair may have several relations. Equal ones are compared with each other, and then the rest."""
    first, second = ({c.relation: c for c in sorted(side, key=lambda c: c.holds)} for side in (olds, news))
    same = [(first.pop(relation), second.pop(relation)) for relation in sorted(first.keys() & second.keys())]
    return [*same, *zip_longest(first.values(), second.values())]


def _change(old: Correspondence | None, new: Correspondence | None, tolerance: float) -> str | None:
    if not (old and old.holds):
        return "added" if new and new.holds else None
    if not (new and new.holds):
        return "removed"
    stated = old.confidence_stated and new.confidence_stated
    moved = stated and round(abs(old.confidence - new.confidence), 9) > tolerance
    respelled = old.relation is Relation.OTHER and old.predicate != new.predicate
    return (
        "changed"
        if moved or respelled or (old.relation, old.accepted) != (new.relation, new.accepted)
        else None
    )


def _each_as_in(before: Alignment, after: Alignment) -> Alignment:
    """A file may run both ways, and a pair that only changed its direction is no difference."""
    known = {record.pair for record in before.records}
    return after.with_records(
        record.reversed() if record.pair not in known and record.pair[::-1] in known else record
        for record in after.records
    )
