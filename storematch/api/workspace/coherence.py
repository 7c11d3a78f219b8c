"""Reasoning over a stored alignment. `fast` never starts Java; `time_limit` is HermiT's, in seconds."""

from pathlib import Path
from typing import TYPE_CHECKING

from storematch.api.values import TermSpec, term_text
from storematch.api.workspace.base import StoreHolder
from storematch.model.reasoning import TIME_LIMIT

if TYPE_CHECKING:
    import owlready2

    from storematch.api.types import CheckReport, Explanation, MergeReport, RepairReport


class CoherenceMethods(StoreHolder):
    def check(
        self, name: str, *, fast: bool = False, time_limit: float | None = None, accepted: bool = False
    ) -> "CheckReport":
        """Reason over both ontologies and the bridge axioms. A fault raises nothing: see `verdict`."""
        from storematch.workflow.coherence.checking import check

        return check(self._store, name, fast=fast, time_limit=time_limit, accepted=accepted)

    def repair(
        self,
        name: str,
        *,
        weaken: bool = False,
        dry_run: bool = False,
        fast: bool = False,
        time_limit: float = TIME_LIMIT,
    ) -> "RepairReport":
        """Remove the least confident pairs that conflict. `weaken` keeps an equivalence's safe half."""
        from storematch.workflow.coherence.repairing import repair

        return repair(self._store, name, weaken=weaken, dry_run=dry_run, fast=fast, time_limit=time_limit)

    def explain(
        self,
        name: str,
        term: TermSpec | None = None,
        partner: TermSpec | None = None,
        *,
        fast: bool = False,
        time_limit: float = TIME_LIMIT,
    ) -> "Explanation":
        """Why a class is unsatisfiable, or a pair was proposed, removed or passed over; or every conflict."""
        from storematch.workflow.coherence.explaining import explain

        first, second = (None if given is None else term_text(given) for given in (term, partner))
        return explain(self._store, name, first, second, fast=fast, time_limit=time_limit)

    def merge(
        self,
        name: str,
        path: str | Path,
        *,
        collapse: str | None = None,
        iri: str | None = None,
        force: bool = False,
        accepted: bool = False,
        fast: bool = False,
        time_limit: float = TIME_LIMIT,
    ) -> "MergeReport":
        """Write both ontologies and the bridge axioms as one OWL file; if incoherent, only by `force`.

        `collapse` is "source" or "target": equivalent entities become one, with that side's IRI.
        """
        from storematch.workflow.coherence.merging import merge

        return merge(
            self._store,
            name,
            path,
            collapse=collapse,
            ontology_iri=iri,
            force=force,
            accepted=accepted,
            fast=fast,
            time_limit=time_limit,
        )

    def to_owlready(self, name: str) -> "owlready2.World":
        """A new world with both ontologies, their imports and the bridge axioms. Nothing is fetched."""
        from storematch.workflow.coherence.owlready import to_owlready

        return to_owlready(self._store, name)
