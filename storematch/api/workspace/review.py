"""Verdicts and reports. A term is an `Entity`, an IRI, a CURIE, or a label that only one term has."""

import os
from pathlib import Path
from typing import TYPE_CHECKING

from storematch.api.values import TermSpec, term_text
from storematch.api.workspace.base import StoreHolder
from storematch.model import Relation

if TYPE_CHECKING:
    from storematch.api.types import Decision

REVIEWER = "STOREMATCH_REVIEWER"


def reviewer(who: str | None) -> str | None:
    return os.environ.get(REVIEWER) or None if who is None else who


class ReviewMethods(StoreHolder):
    def accept(
        self,
        name: str,
        source: TermSpec,
        target: TermSpec,
        *,
        relation: Relation | str | None = None,
        who: str | None = None,
        comment: str | None = None,
    ) -> "Decision":
        """Confirm a pair, add one, or change its relation. Later matches keep it."""
        from storematch.workflow.review.deciding import accept

        return accept(
            self._store,
            name,
            term_text(source),
            term_text(target),
            relation=relation,
            who=reviewer(who),
            comment=comment,
        )

    def reject(
        self,
        name: str,
        source: TermSpec,
        target: TermSpec,
        *,
        who: str | None = None,
        comment: str | None = None,
    ) -> "Decision":
        """Take a pair out. No later match brings it back."""
        from storematch.workflow.review.deciding import reject

        return reject(
            self._store, name, term_text(source), term_text(target), who=reviewer(who), comment=comment
        )

    def undo(self, name: str, source: TermSpec, target: TermSpec) -> "Decision":
        """Take back the last verdict on a pair."""
        from storematch.workflow.review.deciding import undo

        return undo(self._store, name, term_text(source), term_text(target))

    def report(self, name: str, path: str | Path) -> None:
        """Write one self-contained HTML page about an alignment."""
        from storematch.workflow.review.report import write_report

        write_report(self._store, name, path)
