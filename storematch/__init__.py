"""Align ontologies where they live: in a triple store. What is exported here is the public API."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from storematch.api.functions import (
        blocks,
        compose,
        convert,
        diagram,
        diff,
        evaluate,
        match,
        match_all,
        methods,
        open,
        read_alignment,
        recipe,
        saved_queries,
        serve,
        set_up_wordnet,
        tune,
        write_alignment,
    )
    from storematch.api.types import (
        Answer,
        Block,
        BlockMatching,
        BulkDecision,
        CheckReport,
        Copied,
        Coverage,
        Decision,
        Difference,
        Dropped,
        Evaluation,
        Explanation,
        Finding,
        Item,
        Listing,
        MergeReport,
        Migration,
        Optimized,
        Outcome,
        Part,
        Question,
        Rematched,
        RepairReport,
        SavedQuery,
        Server,
        Statistics,
        Summary,
        TermDecision,
        Translation,
        Tuned,
    )
    from storematch.api.workspace import Workspace
    from storematch.model import (
        Alignment,
        Candidate,
        Correspondence,
        Doubt,
        Entity,
        Evidence,
        InputError,
        Kind,
        NoMatch,
        Relation,
        ServiceError,
        StorematchError,
        StorematchWarning,
        Verdict,
    )

__all__ = [
    "Alignment",
    "Answer",
    "Block",
    "BlockMatching",
    "BulkDecision",
    "Candidate",
    "CheckReport",
    "Copied",
    "Correspondence",
    "Coverage",
    "Decision",
    "Difference",
    "Doubt",
    "Dropped",
    "Entity",
    "Evaluation",
    "Evidence",
    "Explanation",
    "Finding",
    "InputError",
    "Item",
    "Kind",
    "Listing",
    "MergeReport",
    "Migration",
    "NoMatch",
    "Optimized",
    "Outcome",
    "Part",
    "Question",
    "Relation",
    "Rematched",
    "RepairReport",
    "SavedQuery",
    "Server",
    "ServiceError",
    "Statistics",
    "StorematchError",
    "StorematchWarning",
    "Summary",
    "TermDecision",
    "Translation",
    "Tuned",
    "Verdict",
    "Workspace",
    "blocks",
    "compose",
    "convert",
    "diagram",
    "diff",
    "evaluate",
    "match",
    "match_all",
    "methods",
    "open",
    "read_alignment",
    "recipe",
    "saved_queries",
    "serve",
    "set_up_wordnet",
    "tune",
    "write_alignment",
]


def __getattr__(name: str) -> object:
    """Each name is imported on first use, as the command line passes through here at every start."""
    from importlib import import_module

    if name in __all__:
        for module in ("model", "api.functions", "api.types"):  # the quickest to import first
            found = getattr(import_module(f"storematch.{module}"), name, None)
            if callable(found):  # and not a module of that name
                return found
    raise AttributeError(f"module 'storematch' has no attribute '{name}'")


def __dir__() -> list[str]:
    return __all__
