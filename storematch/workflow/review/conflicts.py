"""Conflicts for the page: each with its chain of axioms, and what repair would do about it."""

from dataclasses import asdict
from typing import Any

from storematch.model.reasoning import TIME_LIMIT
from storematch.reasoning.conflicts.coherence import all_conflicts
from storematch.reasoning.deadline import Deadline
from storematch.reasoning.explain.explanation import Explainer, Reasoners
from storematch.reasoning.explain.findings import distinct, finding
from storematch.store.protocol import Store
from storematch.workflow.coherence.checking import stored_union
from storematch.workflow.coherence.repairing import RepairReport, repair

MOST_CONFLICTS = 50


def explained_conflicts(store: Store, name: str) -> dict[str, Any]:
    """Those among accepted pairs first, as only a person can settle them."""
    merged, deadline = stored_union(store, name)[1], Deadline(TIME_LIMIT)
    found = [
        (finding(merged, conflict), conflict) for conflict in distinct(all_conflicts(merged, deadline)[0])
    ]
    found.sort(key=lambda item: (not item[0].pairs, not all(pair.accepted for pair in item[0].pairs)))
    explainer = Explainer(merged, Reasoners(deadline, hermit=False))
    shown = [
        asdict(summary)
        | {
            "steps": [
                {"text": s.text, "origin": s.origin}
                for cause in explainer.causes(conflict)
                for s in cause.steps
            ]
        }
        for summary, conflict in found[:MOST_CONFLICTS]
    ]
    can_help = any(not pair.accepted for summary, _ in found for pair in summary.pairs)
    plan = changes(repair(store, name, dry_run=True, fast=True)) if can_help else None
    return {"total": len(found), "conflicts": shown, "repair": plan}


def changes(report: RepairReport) -> dict[str, Any]:
    return {key: report.to_json()[key] for key in ("removed", "restored")}
