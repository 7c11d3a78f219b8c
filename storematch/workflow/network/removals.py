"""What a network's repair removed stays removed in a new match, which sees only two ontologies."""

from dataclasses import replace

from storematch.model import Alignment, Correspondence, Relation
from storematch.model.correspondence import Removal
from storematch.model.errors import warn


def carry_removals(previous: Alignment, new: Alignment) -> Alignment:
    earlier = {claim: old for old in previous.records if old.conflict_in for claim in _claims(old)}
    if not earlier:
        return new
    records, count = list(new.records), 0
    for place, record in enumerate(records):
        if record.holds and not record.accepted and (old := earlier.get((record.pair, record.relation))):
            records[place] = replace(
                record, removed=old.removed, removal=old.removal, conflict_in=old.conflict_in
            )
            count += 1
    if count:
        warn(
            f"Pairs that stay removed, as they conflicted in a network of alignments: {count:,}. "
            "`storematch repair --all` puts back those that no longer do."
        )
    return new.with_records(records)


def warn_of_returns(previous: Alignment, new: Alignment) -> None:
    """The conflict may be gone, or it may be one that only HermiT sees."""
    removed = {claim for r in previous.records if r.removal is Removal.CONFLICT for claim in _claims(r)}
    if removed and (back := [c for c in new if (c.pair, c.relation) in removed and not c.accepted]):
        warn(
            f"Pairs that a repair had removed and that hold again: {len(back):,}, such as "
            f"{back[0].source.name} and {back[0].target.name}. `storematch check` tells if they conflict."
        )


def _claims(record: Correspondence) -> set[tuple[tuple[str, str], Relation]]:
    """Either way round, as the new match may have swapped the sides."""
    return {(record.pair, record.relation), ((record.target.iri, record.source.iri), record.relation.inverse)}
