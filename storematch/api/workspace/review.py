"""Verdicts and reports. A term is an `Entity`, an IRI, a CURIE, or a label that only one term has."""

import os
from pathlib import Path
from typing import TYPE_CHECKING, overload

from storematch.api.values import TermSpec, term_text
from storematch.api.workspace.base import StoreHolder
from storematch.model import InputError, Relation
from storematch.model.errors import warn_of_unused

if TYPE_CHECKING:
    from storematch.api.types import BulkDecision, Decision, Question, TermDecision

REVIEWER = "STOREMATCH_REVIEWER"


def reviewer(who: str | None) -> str | None:
    return os.environ.get(REVIEWER) or None if who is None else who


class ReviewMethods(StoreHolder):
    @overload
    def accept(
        self,
        name: str,
        source: TermSpec,
        target: TermSpec,
        *,
        relation: Relation | str | None = None,
        who: str | None = None,
        comment: str | None = None,
    ) -> "Decision": ...
    @overload
    def accept(
        self, name: str, *, min_confidence: float, who: str | None = None, comment: str | None = None
    ) -> "BulkDecision": ...
    def accept(
        self,
        name: str,
        source: TermSpec | None = None,
        target: TermSpec | None = None,
        *,
        relation: Relation | str | None = None,
        min_confidence: float | None = None,
        who: str | None = None,
        comment: str | None = None,
    ) -> "Decision | BulkDecision":
        """Confirm a pair, add one, or change its relation. Later matches keep it.

        With `min_confidence` and no terms: every undecided pair from that confidence up, in bulk.
        """
        from storematch.workflow.review.bulk import decide_in_bulk, within
        from storematch.workflow.review.deciding import accept

        if pair := _pair_unless(source, target, "--min-confidence", min_confidence is not None):
            return accept(self._store, name, *pair, relation=relation, who=reviewer(who), comment=comment)
        if relation is not None:
            raise InputError("--relation is for one pair. In bulk, each pair keeps its own.")
        chosen = within(min_confidence, None)
        return decide_in_bulk(self._store, name, True, chosen, who=reviewer(who), comment=comment)

    @overload
    def reject(
        self,
        name: str,
        source: TermSpec,
        target: TermSpec,
        *,
        who: str | None = None,
        comment: str | None = None,
    ) -> "Decision": ...
    @overload
    def reject(
        self, name: str, *, max_confidence: float, who: str | None = None, comment: str | None = None
    ) -> "BulkDecision": ...
    def reject(
        self,
        name: str,
        source: TermSpec | None = None,
        target: TermSpec | None = None,
        *,
        max_confidence: float | None = None,
        who: str | None = None,
        comment: str | None = None,
    ) -> "Decision | BulkDecision":
        """Take a pair out. No later match brings it back.

        With `max_confidence` and no terms: every undecided pair up to that confidence, in bulk.
        """
        from storematch.workflow.review.bulk import decide_in_bulk, within
        from storematch.workflow.review.deciding import reject

        if pair := _pair_unless(source, target, "--max-confidence", max_confidence is not None):
            return reject(self._store, name, *pair, who=reviewer(who), comment=comment)
        chosen = within(None, max_confidence)
        return decide_in_bulk(self._store, name, False, chosen, who=reviewer(who), comment=comment)

    def unsure(
        self,
        name: str,
        source: TermSpec,
        target: TermSpec,
        *,
        who: str | None = None,
        comment: str | None = None,
    ) -> "Decision":
        """Set a pair aside for later. It is asserted only as long as a matcher proposes it."""
        from storematch.workflow.review.deciding import unsure

        return unsure(
            self._store, name, term_text(source), term_text(target), who=reviewer(who), comment=comment
        )

    def no_match(
        self,
        name: str,
        term: TermSpec,
        *,
        side: str | None = None,
        who: str | None = None,
        comment: str | None = None,
    ) -> "TermDecision":
        """Record that the other ontology has no equivalent of a term. `side` is "source" or "target"."""
        from storematch.workflow.review.no_match import no_match

        return no_match(self._store, name, term_text(term), side=side, who=reviewer(who), comment=comment)

    @overload
    def undo(self, name: str, source: TermSpec, target: TermSpec) -> "Decision": ...
    @overload
    def undo(self, name: str, source: TermSpec, *, side: str | None = None) -> "TermDecision": ...
    @overload
    def undo(self, name: str, *, bulk: bool) -> "BulkDecision": ...
    def undo(
        self,
        name: str,
        source: TermSpec | None = None,
        target: TermSpec | None = None,
        *,
        side: str | None = None,
        bulk: bool = False,
    ) -> "Decision | TermDecision | BulkDecision":
        """Take back the last verdict on a pair, one term's `no_match`, or the last step in `bulk`."""
        from storematch.workflow.review.bulk import undo_bulk
        from storematch.workflow.review.deciding import undo
        from storematch.workflow.review.no_match import undo_no_match

        if source is not None and target is None and not bulk:
            return undo_no_match(self._store, name, term_text(source), side=side)
        warn_of_unused({"--side": side}, "unless one term is given")
        pair = _pair_unless(source, target, "--bulk", bulk)
        return undo(self._store, name, *pair) if pair else undo_bulk(self._store, name)

    def questions(self, name: str, *, count: int = 20) -> "list[Question]":
        """The pairs whose verdicts would improve an alignment most, near misses included."""
        from storematch.workflow.review.questions import questions

        return questions(self._store, name, count)

    def report(self, name: str, path: str | Path) -> None:
        """Write one self-contained HTML page about an alignment."""
        from storematch.workflow.review.report import write_report

        write_report(self._store, name, path)


def _pair_unless(
    source: TermSpec | None, target: TermSpec | None, flag: str, in_bulk: bool
) -> tuple[str, str] | None:
    if in_bulk and source is None and target is None:
        return None
    if in_bulk or source is None or target is None:
        raise InputError(f"Give a pair's two terms, or {flag} and no term.")
    return term_text(source), term_text(target)
