"""The fast reasoner: conflicts out of an alignment, with no Java."""

from collections.abc import Collection
from contextlib import suppress
from dataclasses import replace

from storematch.features.ontology import Ontology
from storematch.model import Alignment, Correspondence
from storematch.model.correspondence import Removal
from storematch.model.errors import warn
from storematch.reasoning.conflicts.conflict import Conflict
from storematch.reasoning.conflicts.fast import FastSearch, NeedsExcusing
from storematch.reasoning.deadline import Deadline
from storematch.reasoning.explain.verbaliser import Verbaliser, listed
from storematch.reasoning.merged_ontology import MergedOntology
from storematch.reasoning.repair.costs import Costs
from storematch.reasoning.repair.diagnosis import Resolution, resolve
from storematch.reasoning.tableau.prover import Effort
from storematch.runtime.collector import collector_paused

WARNINGS = 5  # of conflicts between accepted pairs


@collector_paused()
def repair_fast(source: Ontology, target: Ontology, alignment: Alignment) -> Alignment:
    """Pairs of least total confidence become records with a reason. An accepted pair always stays."""
    if not len(alignment):
        return alignment
    merged = MergedOntology((source, target), list(alignment))
    removable = {number for number, pair in enumerate(merged.correspondences) if not pair.accepted}
    resolution, search = resolve_fast(merged, removable)
    _warn_of(resolution.unresolved, Verbaliser(merged))
    if search.undecided:
        warn(f"The fast reasoner cannot decide {listed(search.undecided)}. `storematch repair` asks HermiT.")
    if not resolution.removed:
        return alignment
    others = (record for record in alignment.records if not record.holds)
    return alignment.with_records([*with_reasons(merged, resolution), *others])


def resolve_fast(
    merged: MergedOntology,
    removable: Collection[int],
    deadline: Deadline | None = None,
    effort: Effort | None = None,
) -> tuple[Resolution, FastSearch]:
    fixed = set(range(len(merged.correspondences))).difference(removable)
    search, costs = FastSearch(merged, fixed, deadline=deadline, effort=effort), Costs(merged, removable)
    with collector_paused():
        # Most conflicts lie in the hierarchy. With those broken, few classes fail in the full search.
        first = resolve(search.in_hierarchy(), costs)
        if not first.unresolved:
            with suppress(NeedsExcusing):
                return resolve(search.without_excusing, costs, first.known), search
        if first.known:
            search.excuse(set(first.removed))
        return resolve(
            search, costs, [known for known in first.known if not search.is_excused(known)]
        ), search


def with_reasons(merged: MergedOntology, resolution: Resolution) -> list[Correspondence]:
    verbaliser, pairs = Verbaliser(merged), list(merged.correspondences)
    for number, conflict in resolution.removed.items():
        reason = verbaliser.reason(conflict, number)
        pairs[number] = replace(
            pairs[number],
            removed=reason,
            removal=Removal.CONFLICT,
            conflict_in=verbaliser.alignments(conflict),
        )
    return pairs


def _warn_of(unresolved: list[Conflict], verbaliser: Verbaliser) -> None:
    if inherited := [conflict for conflict in unresolved if not conflict.members]:
        warn(f"{verbaliser.summary(inherited[0])} `storematch check` lists such faults.")
    accepted = list({conflict.members: conflict for conflict in unresolved if conflict.members}.values())
    for conflict in accepted[:WARNINGS]:
        warn(f"Accepted pairs conflict, and are kept. {verbaliser.summary(conflict)}")
    if len(accepted) > WARNINGS:
        warn(
            f"Accepted pairs make {len(accepted) - WARNINGS:,} more conflicts. `storematch check` lists them."
        )
